"""Setting a server up in the browser alone."""

import shlex
from functools import partial

import pytest
from playwright.sync_api import expect

from limnopulse.science.layers.settings import ModelSettings
from limnopulse.science.quality.settings import QualitySettings
from limnopulse.services.sites.registry import NewSite
from limnopulse.views.sites import form_fields
from limnopulse.views.sites.form_words import REMEMBERED
from tests.browser.checks import HTML_NAME, assert_accessible, fill, press
from tests.support.server import PATIENCE_S

PASSWORD = "reed beds in winter"
READINGS = b"datetime,wtr_1\n2023-06-01T12:00Z,18\n2023-06-03T13:00Z,19\n"

press_like = partial(press, exact=False)


@pytest.fixture
def page(browser, server):
    """Signed in with the admin token. Refusals are expected here; faults of scripts are not."""
    faults = []
    with browser.new_context(base_url=server.url) as context:
        context.set_default_timeout(PATIENCE_S * 1000)
        context.request.post("/sign-in", form={"token": server.token}, max_redirects=0)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: dialog.accept())
        yield page
    assert faults == []


def fault(page, key):
    return page.locator(f'[data-key="{key}"] .fault')


def choose_hypsograph(page, content):
    file = {"name": "basin.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("Hypsograph file").set_input_files(file)


def save(page):
    """The patch that was sent."""
    with page.expect_event("load"), page.expect_request("**/api/v1/sites/*") as sent:
        press_like(page, "Save changes")
    expect(page.locator("#saved")).to_be_visible()
    return sent.value.post_data_json


@pytest.mark.parametrize(
    ("make", "model", "elsewhere"),
    [
        (form_fields.site_fields, NewSite, {"model", "quality", *REMEMBERED}),
        (form_fields.model_fields, ModelSettings, set()),
        (form_fields.quality_fields, QualitySettings, set()),
    ],
)
def test_every_key_has_a_field_with_an_explanation(make, model, elsewhere):
    fields = [field for group in make({}).values() for field in group]
    assert {field.key.split(".")[-1] for field in fields} | elsewhere == set(model.model_fields)
    for field in fields:
        assert field.explanation.endswith("."), field.key
        assert field.default or field.required or field.kind in ("choice", "flag", "ice", "checks")


def test_defaults_are_those_of_the_manual():
    groups = form_fields.model_fields({}) | form_fields.quality_fields({})
    defaults = {field.key: field.default for group in groups.values() for field in group}
    assert defaults["model.r20_bounds"] == "0 to 10 (recommended), 0.001 to 1.75 (published)"
    assert defaults["model.share_days"] == "On (recommended), Off (published)"
    assert defaults["model.least_buoyancy_squared"] == "0.000075"
    assert defaults["quality.temperature.minimum"] == "−2.5"


def test_a_new_site_ends_with_a_command_that_can_upload(page, server):
    page.goto("/new-site")
    press_like(page, "Create the site")
    expect(fault(page, "latitude")).not_to_be_empty()
    page.get_by_label("Name", exact=True).fill("Setup Søndersø")
    expect(page.get_by_label("Short name")).to_have_value("setup-soendersoe")
    place = {"Latitude (°)": "56.1", "Longitude (°)": "-9.5", "Greatest depth (m)": "12"}
    fill(page, {"Name": HTML_NAME, "Short name in addresses": "setup-new", **place})
    choose_hypsograph(page, b"a,b,c\nx,y,z\n")
    press_like(page, "Create the site")
    expect(fault(page, "hypsograph")).to_contain_text("basin.csv")
    choose_hypsograph(page, b"depth,area (ha)\n0,50\n12,1\n")
    fill(page, {"Time zone of the logger": "Europe/Kopenhagen"})
    press_like(page, "Create the site")
    expect(fault(page, "timezone")).to_contain_text("Europe/Copenhagen")
    assert_accessible(page)
    fill(page, {"Time zone of the logger": "+01:00"})
    press_like(page, "Create the site")

    expect(page.get_by_role("heading", level=1)).to_have_text(f"{HTML_NAME} is ready")
    expect(page.get_by_role("link", name="Drag in files")).to_have_attribute(
        "href", "/sites/setup-new/data"
    )
    site = server.get("setup-new")
    assert (site["hypsograph"], site["timezone"]) == ([[0, 500_000], [12, 10_000]], "+01:00")
    assert "secchi_m" not in site
    _, _, header, _, _, address = shlex.split(page.locator("#command").inner_text())
    with server.client_with(header.removeprefix("Authorization: Bearer ")) as logger:
        assert logger.post(address, files={"file": READINGS}).status_code == 201


def test_settings_send_only_what_changed_and_name_the_refit(page, server):
    columns = {"T.1 <b>": {"variable": "temperature", "depth_m": 1}, "Batt": {"variable": "ignore"}}
    server.create_site("setup-keys", secchi_m=2, columns=columns, model={"seeds": 2})
    server.upload("setup-keys", READINGS)
    page.goto("/sites/setup-keys/settings")
    page.get_by_label("Public").check()
    page.get_by_label("Forget T.1 <b>").check()
    expect(page.locator("#consequence")).to_have_text("2 changes. Nothing will be refitted.")
    assert save(page) == {"public": True, "columns": {"T.1 <b>": None}}

    for title in ("Light and ice", "Fitting", "Oxygen (mg/L)"):
        page.locator("summary", has_text=title).click()
    fill(page, {"Usual Secchi depth (m)": "", "Time step (h)": "0.3"})
    page.get_by_label("Share between days").select_option("Off")
    page.get_by_label("Ice cover").select_option("On these dates")
    fill(page, {"First day": "2023-01-05", "Last day": "2023-02-01"})
    expect(page.locator("#consequence")).to_contain_text("whole record, 1 Jun 2023 to 3 Jun 2023")
    codes = page.locator('[id="quality.oxygen.error_codes"]')
    codes.fill("0,5")
    press_like(page, "Save changes")
    expect(fault(page, "quality.oxygen.error_codes")).to_contain_text("not a number")
    codes.fill("0.5 −88")
    press_like(page, "Save changes")
    expect(fault(page, "model.step_h")).to_contain_text("must divide half an hour")
    assert_accessible(page)
    fill(page, {"Time step (h)": "0.25"})
    save(page)
    site = server.get("setup-keys")
    ice = [["2023-01-05", "2023-02-01"]]
    assert site["model"] == {"seeds": 2, "step_h": 0.25, "share_days": False, "ice_periods": ice}
    assert site["quality"] == {"oxygen": {"error_codes": [0.5, -88]}}
    assert ("secchi_m" in site, list(site["columns"])) == (False, ["Batt"])


def test_settings_show_and_send_only_the_keys_of_the_chosen_method(page, server):
    server.create_site("setup-method", model={"gas_model": "cole"})
    page.goto("/sites/setup-method/settings")
    page.get_by_label("Preset").select_option("Published")
    expect(page.locator("summary", has_text="One sensor")).to_be_hidden()
    page.get_by_label("Method", exact=True).select_option("Bayesian")
    expect(page.get_by_label("Preset")).to_be_hidden()
    expect(page.locator("summary", has_text="Fitting")).to_be_hidden()
    for title in ("One sensor", "Exchange with the air"):
        page.locator("summary", has_text=title).click()
    expect(page.get_by_label("Source of the misfit")).to_be_hidden()
    for box, value in (("Mean", "2"), ("Standard deviation", "0.5")):
        page.get_by_role("group", name="Prior of GPP").get_by_label(box).fill(value)
    page.get_by_label("Heiskanen").check()
    model = {"method": "bayesian", "gpp_prior": [2, 0.5], "gas_model": ["cole", "heiskanen"]}
    assert save(page) == {"model": model}
    assert server.get("setup-method")["model"] == model


def test_runs_are_asked_for_repeated_and_followed(page, server):
    server.create_site("setup-runs")
    server.upload("setup-runs", READINGS)
    page.goto("/sites/setup-runs/runs")
    fill(page, {"First day": "2023-06-02", "Last day": "2023-06-01"})
    press_like(page, "Refit")
    expect(fault(page, "start")).to_contain_text("Swap them")
    fill(page, {"Last day": "2023-06-03"})
    press_like(page, "Refit")
    newest = page.locator("#runs li").first
    expect(newest).to_contain_text("2 Jun 2023 to 3 Jun 2023")
    expect(newest).to_contain_text("2 of 2 days in")
    press_like(page, "Repeat: run 2")
    expect(newest).to_contain_text("Run 3 · Repeat")
    assert_accessible(page)


def test_alert_rules_are_saved_and_a_refused_recipient_is_named(page, server):
    server.create_site("setup-alerts")
    page.goto("/sites/setup-alerts/alerts")
    fill(page, {"Oxygen limit (mg/L)": "5.5", "Email addresses": "warden@example.org"})
    page.get_by_label("Failed run").uncheck()
    press_like(page, "Save rules")
    expect(fault(page, "emails")).to_contain_text("sends no email")
    assert_accessible(page)
    fill(page, {"Email addresses": ""})
    press_like(page, "Save rules")
    expect(page.get_by_role("status")).to_contain_text("Saved")
    rules = server.get("setup-alerts/alerts/settings")
    assert (rules["low_oxygen"]["below_mg_l"], rules["low_oxygen"]["depth_to_m"]) == (5.5, 3)
    assert rules["failed_run"] == {"enabled": False}


def test_the_first_account_adds_people_roles_and_tokens(page, server):
    server.create_site("setup-people")
    page.goto("/welcome")
    fill(page, {"Name": "setup-first", "Password": PASSWORD})
    press_like(page, "Create my account")
    expect(page.locator(".masthead")).to_contain_text("setup-first")

    page.goto("/people")
    fill(page, {"Name": "setup-second", "First password": PASSWORD})
    press_like(page, "Add the person")
    page.get_by_text("Manage setup-second").click()
    press_like(page, "Disable: setup-second")
    press_like(page, "Enable: setup-second")
    expect(page.get_by_role("button", name="Disable: setup-second")).to_be_visible()
    assert_accessible(page)

    page.goto("/sites/setup-people/people")
    fill(page, {"Person": "setup-second"})
    press_like(page, "Give the role")
    press_like(page, "Make editor")
    expect(page.locator("#members .badge")).to_have_text("Editor")
    fill(page, {"Name of a new token": HTML_NAME})
    press_like(page, "Make a token")
    expect(page.locator("#tokens b")).to_have_text(HTML_NAME)
    assert_accessible(page)
    press_like(page, "Revoke")
    expect(page.locator("#tokens")).to_have_text("No tokens.")

    page.context.clear_cookies()
    page.context.request.post("/sign-in", form={"name": "setup-second", "password": PASSWORD})
    page.goto("/sites/setup-people/settings")
    expect(page.get_by_label("Simulated")).to_be_visible()
    expect(page.get_by_label("Public")).to_have_count(0)
    page.goto("/sites/setup-people/alerts")
    expect(page.get_by_role("heading", level=2)).to_have_text(["Open alerts", "Past alerts"])
    page.goto("/account")
    fill(page, {"Current password": PASSWORD, "New password": PASSWORD[::-1]})
    press_like(page, "Change the password")
    expect(page.get_by_role("status")).to_contain_text("changed")
    fill(page, {"Name of a new token": "laptop"})
    press_like(page, "Make a token")
    expect(page.locator("#token")).not_to_be_empty()
    with server.client_with(page.locator("#token").inner_text()) as script:
        assert script.get("/api/v1/me").json()["roles"] == {"setup-people": "editor"}
