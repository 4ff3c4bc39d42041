"""Alerts as a site's people see them, with the worker's own tasks doing the rest."""

from datetime import UTC, datetime, timedelta

from limnopulse_worker.tasks import alerts as tasks
from tests.support.callers import PASSWORD, app_on, client, signed_in
from tests.support.receivers import Receiver, mail_server
from tests.support.server import TOKEN
from tests.support.tables import column

ALERTS = "/api/v1/sites/lake/alerts"


def test_an_admin_sets_up_alerts_and_a_viewer_reads_them(db, site, new_site, monkeypatch):
    new_site("other")
    now = datetime.now(UTC).replace(microsecond=0)
    low = [((now - timedelta(minutes=30 * n)).isoformat(), 2 + n / 20) for n in range(6, 0, -1)]
    with Receiver() as receiver, mail_server() as mailbox:
        settings = mailbox.settings | {"webhook_allow": receiver.address}
        settings["database_url"] = db.url.render_as_string()
        for name, value in settings.items():
            monkeypatch.setenv(f"LIMNOPULSE_{name.upper()}", value)
        monkeypatch.setattr(tasks, "database", lambda: db)
        app = app_on(db)
        admin = client(app, TOKEN)
        assert admin.post(f"{ALERTS}/test").status_code == 409
        chosen = admin.get(f"{ALERTS}/settings").json()
        chosen |= {"emails": ["a@example.org"], "webhooks": [receiver.url]}
        assert admin.put(f"{ALERTS}/settings", json=chosen).json() == chosen
        assert [admin.post(f"{ALERTS}/test").status_code for _ in range(2)] == [202, 409]
        for slug in ("lake", "other"):
            admin.post(f"/api/v1/sites/{slug}/readings", content=column("doobs_1", *low))
        tasks.check_alerts.run()
        tasks.send_notices.run()
    assert sorted(post["event"] for post in receiver.posts) == ["opened", "test"]
    assert len(mailbox.mails) == 2
    assert [notice["state"] for notice in admin.get(f"{ALERTS}/notices").json()] == ["sent"] * 4
    assert len(admin.get("/api/v1/alerts?open=true").json()) == 2
    assert admin.get("/api/v1/alerts?open=false").json() == []

    admin.post("/api/v1/users", json={"name": "viewer", "password": PASSWORD})
    admin.put("/api/v1/sites/lake/members/viewer", json={"role": "viewer"})
    viewer = signed_in(app, "viewer")
    seen = viewer.get("/api/v1/alerts")
    [alert] = viewer.get(ALERTS).json()
    assert seen.json() == [alert]
    assert (alert["site"], alert["kind"], alert["notices"]["sent"]) == ("lake", "low_oxygen", 2)
    assert "example.org" not in seen.text
    assert "secret-path" not in seen.text
    assert [viewer.get(f"{ALERTS}/{p}").status_code for p in ("settings", "notices")] == [403, 403]
    assert client(app).get("/api/v1/alerts").status_code == 401


def test_settings_that_cannot_work_are_refused_with_their_cure(db, site):
    admin = client(app_on(db), TOKEN)
    for settings, cure in [
        ({"emails": ["a@example.org"]}, "LIMNOPULSE_SMTP_HOST"),
        ({"webhooks": ["https://hooks.example/a"]}, "LIMNOPULSE_WEBHOOK_ALLOW"),
        ({"low_oxygen": {"depth_from_m": 5, "depth_to_m": 1}}, "swap"),
        ({"low_oxygen": {"below": 3}}, "below"),
        ({"silent_buoy": {"after_hours": True}}, "after_hours"),
    ]:
        reply = admin.put(f"{ALERTS}/settings", json=settings)
        assert (reply.status_code, cure in reply.text) == (422, True), reply.text
