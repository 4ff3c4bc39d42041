"""Clients of an API that runs in the test's own process."""

import re

from starlette.testclient import TestClient

from limnopulse.api.app import create_app
from limnopulse.services import access
from limnopulse.settings import Settings
from tests.support.server import TOKEN

PASSWORD = "seiche at the thermocline"


def app_on(db, **settings):
    access.set_admin_token(db, TOKEN)
    url = db.url.render_as_string()
    return create_app(Settings(database_url=url, redis_url=None, weather="none", **settings))


def client(app, token=None, address="192.0.2.1"):
    """The address is only a label: no socket is opened."""
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return TestClient(app, headers=headers, client=(address, 1), follow_redirects=False)


def try_sign_in(browser, name, password=PASSWORD, **request):
    return browser.post("/sign-in", data={"name": name, "password": password}, **request)


def signed_in(app, name, password=PASSWORD):
    """A browser that sends the CSRF header, as the dashboard does."""
    browser = client(app)
    assert try_sign_in(browser, name, password).status_code == 303
    page = browser.get("/").text
    browser.headers["X-CSRF-Token"] = re.search(r'"csrf-token" content="(\w+)"', page)[1]
    return browser
