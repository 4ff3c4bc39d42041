import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from sqlalchemy import select, text
from typer.testing import CliRunner

from limnopulse.api.common import guards
from limnopulse.cli.main import app as commands
from limnopulse.errors import InputError
from limnopulse.hosting import parts
from limnopulse.services import access
from limnopulse.services.access import OPERATOR, Role
from limnopulse.services.people import sign_in, users
from limnopulse.store.tables import metadata
from tests.support.callers import PASSWORD, app_on, client, signed_in, try_sign_in
from tests.support.server import TOKEN
from tests.support.tables import buoy_table

API = "/api/v1"
LAKE = f"{API}/sites/lake"
OTHER_PASSWORD = "blåbær under the ice"


@pytest.fixture
def app(db, site):
    """Has the private site `lake`, whose editor is `eve`."""
    users.create_user(db, "eve", PASSWORD)
    users.set_role(db, OPERATOR, site, "eve", Role.EDITOR)
    made = app_on(db)
    yield made
    made.state.db.dispose()


def own_token(app, browser):
    return client(app, browser.post(f"{API}/me/tokens", json={"name": "script"}).json()["token"])


def statuses(path, *callers):
    return [caller.get(path).status_code for caller in callers]


def test_a_session_writes_only_with_its_own_csrf_token(app):
    browser, other = signed_in(app, " Eve"), signed_in(app, "eve")
    upload = {"url": f"{LAKE}/readings", "content": buoy_table("2024-06-01", 1)}
    assert browser.post(**upload).json()["sender"] == "eve"
    assert browser.patch(LAKE, json={"secchi_m": 2}).status_code == 200
    assert browser.patch(LAKE, json={"public": True}).status_code == 403
    for wrong in ("", other.headers["X-CSRF-Token"]):
        browser.headers["X-CSRF-Token"] = wrong
        for reply in (browser.post(**upload), browser.patch(LAKE, json={"secchi_m": 3})):
            assert reply.status_code == 403
            assert "X-CSRF-Token" in reply.text
    assert browser.get(LAKE).json()["secchi_m"] == 2


def test_another_web_site_can_sign_nobody_in_or_out(app):
    browser = signed_in(app, "eve")
    for headers in ({"Origin": "http://elsewhere.invalid"}, {"Sec-Fetch-Site": "same-site"}):
        assert try_sign_in(client(app), "eve", headers=headers).status_code == 403
        assert browser.post("/sign-out", headers=headers).status_code == 403
    assert statuses(LAKE, browser) == [200]
    assert browser.post("/sign-out", headers={"Origin": "http://testserver"}).status_code == 303


def test_roles_and_disabling_hold_at_once(app):
    admin, browser = client(app, TOKEN), signed_in(app, "eve")
    script = own_token(app, browser)
    assert script.get(f"{API}/me").json()["roles"] == {"lake": "editor"}
    admin.delete(f"{LAKE}/members/eve")
    assert statuses(LAKE, browser, script) == [404, 404]
    assert browser.get(f"{API}/sites").json() == []
    admin.put(f"{LAKE}/members/eve", json={"role": "viewer"})
    assert statuses(LAKE, browser, script) == [200, 200]
    admin.patch(f"{API}/users/eve", json={"disabled": True})
    assert statuses(LAKE, browser, script) == [401, 401]
    assert try_sign_in(client(app), "eve").status_code == 403
    admin.patch(f"{API}/users/eve", json={"disabled": False})
    assert statuses(LAKE, browser, script) == [401, 200]


def test_a_token_is_revoked_only_by_its_owner_or_a_server_admin(app, db):
    users.create_user(db, "max", PASSWORD)
    admin, script = client(app, TOKEN), own_token(app, signed_in(app, "eve"))
    (token,) = admin.get(f"{API}/users/eve/tokens").json()
    assert signed_in(app, "max").delete(f"{API}/me/tokens/{token['id']}").status_code == 404
    assert admin.delete(f"{LAKE}/tokens/{token['id']}").status_code == 404
    assert admin.delete(f"{API}/users/eve/tokens/{token['id']}").status_code == 204
    assert statuses(LAKE, script) == [401]


def test_only_the_admin_token_opens_an_admin_session(app):
    tokens = [
        signed_in(app, "eve").post(f"{API}/me/tokens", json={"name": "admin"}).json()["token"],
        client(app, TOKEN).post(f"{LAKE}/tokens", json={"name": "buoy"}).json()["token"],
        TOKEN,
    ]
    replies = [client(app).post("/sign-in", data={"token": token}) for token in tokens]
    assert [reply.status_code for reply in replies] == [403, 403, 303]
    assert {"HttpOnly", "SameSite=lax"} <= set(replies[2].headers["set-cookie"].split("; "))
    assert statuses(f"{API}/users", *(client(app, token) for token in tokens)) == [403, 403, 200]


def test_a_new_password_signs_the_other_browsers_out(app):
    here, there = signed_in(app, "eve"), signed_in(app, "eve")
    for current, status in (("a wrong guess", 403), (PASSWORD, 204)):
        change = {"current_password": current, "new_password": OTHER_PASSWORD}
        assert here.put(f"{API}/me/password", json=change).status_code == status
    assert statuses(LAKE, here, there) == [200, 401]
    assert try_sign_in(there, "eve").status_code == 403
    assert try_sign_in(there, "eve", OTHER_PASSWORD.replace("å", "a\u030a")).status_code == 303
    client(app, TOKEN).patch(f"{API}/users/eve", json={"password": PASSWORD})
    assert statuses(LAKE, here, there) == [401, 401]


def test_the_last_admin_cannot_be_lost(app, db, site):
    admin = client(app, TOKEN)
    users.set_role(db, OPERATOR, site, "eve", Role.ADMIN)
    assert signed_in(app, "eve").delete(f"{LAKE}/members/eve").status_code == 409
    assert admin.get(f"{LAKE}/members").json()[0]["role"] == "admin"
    users.change_user(db, "eve", server_admin=True)
    users.create_user(db, "max", PASSWORD, server_admin=True)
    changes = {"eve": {"disabled": True}, "max": {"server_admin": False}}
    with ThreadPoolExecutor() as pool:
        replies = pool.map(lambda n: admin.patch(f"{API}/users/{n}", json=changes[n]), changes)
    assert sorted(reply.status_code for reply in replies) == [200, 409]


def test_guessing_is_limited_and_does_not_lock_the_owner_out(app, db, monkeypatch):
    monkeypatch.setattr(sign_in, "MOST_BY_NAME", 6)
    monkeypatch.setattr(sign_in, "MOST_BY_ADDRESS", 6)
    home, first, second, new = (client(app, address=f"192.0.2.{n}") for n in range(1, 5))
    assert try_sign_in(home, "eve").status_code == 303
    with ThreadPoolExecutor(8) as pool:
        guesses = pool.map(lambda _: try_sign_in(first, "eve", "guess").status_code, range(8))
    assert sorted(guesses) == [403] * 5 + [429] * 3
    assert 0 < int(try_sign_in(first, "eve").headers["Retry-After"]) <= 15 * 60
    assert [try_sign_in(first, name).status_code for name in ("a", "b")] == [403, 429]
    assert [try_sign_in(second, "eve", "guess").status_code for _ in range(2)] == [403, 429]
    assert [try_sign_in(place, "eve").status_code for place in (home, new)] == [303, 429]
    with db.begin() as connection:
        connection.execute(text("UPDATE sign_in_attempts SET made_at = now() - interval '15 min'"))
    assert try_sign_in(first, "eve").status_code == 303


def test_the_rate_is_limited_by_the_address_that_a_trusted_proxy_names(db, monkeypatch):
    app = app_on(db, requests_per_minute=2, trusted_proxies="198.51.100.0/24")

    def ask(peer, named):
        return client(app, address=peer).get(f"{API}/me", headers={"X-Forwarded-For": named})

    visitors = ["2001:db8::1", "2001:db8::2", "192.0.2.7", "2001:db8::3"]
    assert [ask("198.51.100.9", one).status_code for one in visitors] == [401, 401, 401, 429]
    assert [ask("192.0.2.1", f"203.0.113.{n}").status_code for n in range(3)] == [401, 401, 429]
    refused = ask("192.0.2.1", "")
    assert 0 < int(refused.headers["Retry-After"]) <= 60
    assert refused.headers["X-Frame-Options"] == "DENY"
    assert statuses("/healthz", client(app)) == [200]
    later = guards.time.monotonic() + 60
    monkeypatch.setattr(guards, "time", type("Clock", (), {"monotonic": lambda: later}))
    assert ask("192.0.2.1", "").status_code == 401


def test_no_secret_is_stored_echoed_or_logged(app, db, caplog):
    caplog.set_level("DEBUG")
    admin, browser = client(app, TOKEN), signed_in(app, "eve")
    token = browser.post(f"{API}/me/tokens", json={"name": "script"}).json()["token"]
    try_sign_in(client(app), OTHER_PASSWORD, "eve")
    seen = [admin.get(f"{API}/users").text, try_sign_in(client(app), "max").text]
    assert "argon2" not in seen[0]
    for password in (20240601123456, [PASSWORD], "hunter2", PASSWORD * 100):
        reply = admin.post(f"{API}/users", json={"name": "max", "password": password})
        assert reply.status_code == 422
        seen.append(reply.text)
    with db.connect() as connection:
        seen += [str(connection.execute(select(one)).all()) for one in metadata.tables.values()]
    everything = " ".join([*seen, caplog.text])
    assert "$argon2id$" in everything
    secrets = [PASSWORD, OTHER_PASSWORD, "20240601123456", "hunter2", TOKEN, token]
    assert [one for one in (*secrets, *browser.cookies.values()) if one in everything] == []


def test_awkward_text_is_refused_plainly(app):
    admin = client(app, TOKEN)
    admin.headers["Content-Type"] = "application/json"
    for odd in ("a\0b", "\ud800", " ", "<b>", "a/b"):
        person = json.dumps({"name": odd, "password": PASSWORD})
        assert admin.post(f"{API}/users", content=person).status_code == 422
    for odd in ("a\0b", "\ud800", " "):
        assert admin.post(f"{LAKE}/tokens", content=json.dumps({"name": odd})).status_code == 422
        assert admin.patch(LAKE, content=json.dumps({"name": odd, odd: 1})).status_code == 422
    assert admin.delete(f"{LAKE}/members/a%00b").status_code == 404
    assert try_sign_in(client(app), "a\0b", "\0").status_code == 403
    assert "<b>" not in try_sign_in(client(app), '"><b>').text


def test_the_commands_manage_people_and_tokens(db, site, monkeypatch):
    monkeypatch.setattr(parts, "open_database", lambda _: nullcontext(db))

    def run(line, typed=None):
        result = CliRunner().invoke(commands, line, input=typed, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout.strip()

    run("users add Ada --server-admin", f"{PASSWORD}\n")
    run("users add ben", f"{PASSWORD}\n")
    run("users password ben", f"{OTHER_PASSWORD}\r\n")
    assert sign_in.with_password(db, "ben", OTHER_PASSWORD, "192.0.2.1")
    run("users role ben lake editor")
    assert access.identify(db, run("tokens add script --user ben"), None).name == "ben"
    run("users change ben --disable")
    assert run("users list") == "ada\tserver admin\nben\tdisabled, editor of lake"
    token = run("tokens add buoy --site lake")
    assert access.identify(db, token, None).uploads_to == site.id
    run(f"tokens revoke {run('tokens list --site lake').split()[0]} --site lake")
    assert run("tokens list --site lake") == ""
    for line, named in (
        ("users add cy", "10 to"),
        ("users change ada --no-server-admin", "last server admin"),
        ("users role cy lake viewer", "Nobody"),
        ("tokens add Ada --site lake", "taken"),
        ("tokens add script", "--user"),
    ):
        with pytest.raises(InputError, match=named):
            run(line)
