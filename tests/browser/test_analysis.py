from playwright.sync_api import expect

from limnopulse.formats.exports.gleon_table import write_table
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from tests.browser.checks import HTML_NAME, assert_accessible


def test_an_overlaid_sites_name_stays_text_and_the_view_is_in_the_address(open_page, server):
    lake = simulate_lake(Scenario(days=4))
    keys = lake.site.model_dump(mode="json", exclude_unset=True) | {"public": True}
    for slug, name in (("analysed", "Analysed"), ("overlaid", HTML_NAME)):
        server.create_site(slug, **keys | {"name": name})
        server.upload(slug, write_table(lake.record))
    for slug in ("analysed", "overlaid"):
        server.wait_until_fitted(slug)

    page = open_page(f"{server.url}/sites/analysed/fingerprint", home=f"{server.url}/")
    page.get_by_text("Overlay other sites").click()
    page.locator("input[value=overlaid]").check()
    page.get_by_label("Split").select_option("By year")
    page.get_by_role("button", name="Show").click()
    expect(page.locator("#overlay .legendtext")).to_have_count(2)
    expect(page.locator("#overlay .legend")).to_contain_text("<b>Sø</b>")
    expect(page.locator("#groups")).to_contain_text(HTML_NAME)
    expect(page.locator("main img")).to_have_count(0)
    assert "by=year" in page.url
    assert "site=overlaid" in page.url
    assert_accessible(page)

    page.get_by_role("link", name="Trends").click()
    page.get_by_role("link", name="NEP").click()
    expect(page.locator("#cumulative h3")).to_have_text("Cumulative NEP")
    expect(page.locator(".js-plotly-plot:not([aria-busy])")).to_have_count(3)
    expect(page.locator("#too-short")).to_be_visible()
    assert_accessible(page)
