from playwright.sync_api import expect

from tests.support.tables import buoy_table


def test_the_parts_load_and_an_editor_changes_the_method(open_page, server):
    server.create_site("compared", public=True)
    server.upload("compared", buoy_table("2023-06-01", 5))
    assert "data-method" not in server.client_with().get("/sites/compared/methods/advice").text

    page = open_page(f"{server.url}/sign-in", home=f"{server.url}/")
    page.request.post(f"{server.url}/sign-in", form={"token": server.token}, max_redirects=0)
    page.goto(f"{server.url}/sites/compared/methods")
    expect(page.locator("#best .value")).to_have_text("Depth layers")
    expect(page.locator("#method-fourier")).to_contain_text("Does not apply")
    expect(page.locator("#spectrum .legendtext")).to_have_text(["Oxygen", "Daily cycle", "Tides"])
    expect(page.locator("#methods-er .legendtext")).to_have_count(6)
    expect(page.locator("#gas-models tbody tr").first).to_contain_text("In use")

    page.get_by_role("button", name="Use Least squares").click()
    page.get_by_role("button", name="Change the method").click()
    expect(page.locator("#method-ols")).to_contain_text("In use")
    assert server.get("compared")["model"] == {"method": "ols"}
