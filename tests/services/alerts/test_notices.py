"""The outbox, the senders and the webhook guard, against receivers on loopback."""

import logging
import socket
import ssl
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial
from ipaddress import ip_address
from uuid import uuid4

import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from limnopulse.errors import InputError
from limnopulse.services.alerts import listing, notices
from limnopulse.services.alerts.notices import Channel, Event, News, Outgoing, queue_notices
from limnopulse.services.alerts.rules import Kind, SiteAlertSettings
from limnopulse.services.alerts.webhooks import parse_target, permits
from limnopulse.services.sites import registry
from limnopulse.settings.alerts import AlertsSettings, parse_allowed
from limnopulse.store.alerts import events
from limnopulse_worker import senders
from tests.support.receivers import Receiver, mail_server

NOW = datetime(2024, 7, 15, 12, tzinfo=UTC)
CONTENT = {"title": "Title", "message": "Text", "site": "lake", "time": "2024-07-15T12:00:00Z"}


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture
def tls(tmp_path, monkeypatch):
    """Makes a server's context for a name, from an authority that the senders trust."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))

    def context_for(name):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert(name).configure_cert(context)
        return context

    return context_for


def send(recipient, **settings):
    channel = Channel.EMAIL if "@" in recipient else Channel.WEBHOOK
    notice = Outgoing(uuid4(), channel, recipient, CONTENT)
    return senders.send_all(AlertsSettings(**settings), [notice])[0]


def queue_event(db, site, server, **recipients):
    """An alert's two notices. Returns what delivers those due some minutes later."""
    settings = SiteAlertSettings(**recipients)
    listing.save_settings(db, site, settings, server)
    with db.begin() as connection:
        values = {"site_id": site.id, "kind": Kind.LOW_OXYGEN, "opened_at": NOW, "message": "Low"}
        alert_id = events.add(connection, **values)
        for event in (Event.OPENED, Event.CLOSED):
            queue_notices(
                connection, site, settings, News(event, "O₂", Kind.LOW_OXYGEN, alert_id), NOW
            )
    sender = partial(senders.send_all, server)
    return lambda minutes: notices.deliver_due(db, sender, NOW + timedelta(minutes=minutes))


def states(db, site):
    return [(one.state, one.attempts) for one in reversed(listing.list_notices(db, site, 99, 0))]


def test_a_notice_is_retried_with_backoff_and_arrives_once_and_in_order(db, site, receiver, caplog):
    caplog.set_level(logging.DEBUG)
    server = AlertsSettings(webhook_allow=receiver.address)
    deliver = queue_event(db, site, server, webhooks=[receiver.url])
    receiver.status = 503
    for minutes, posts in ((0, 1), (0.9, 1), (1, 2), (2.9, 2), (3, 3)):
        deliver(minutes)
        assert len(receiver.posts) == posts
    assert states(db, site) == [("waiting", 3), ("waiting", 0)]
    receiver.status = 204
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(deliver, [7] * 3))
    deliver(99)
    assert [post["event"] for post in receiver.posts] == ["opened"] * 4 + ["closed"]
    assert len({post["id"] for post in receiver.posts}) == 2
    assert states(db, site) == [("sent", 4), ("sent", 1)]
    assert "answered 503" in caplog.text
    assert "secret-path" not in caplog.text
    for days, kept in ((400, 2), (401, 0)):
        notices.drop_old_notices(db, NOW + timedelta(days=days))
        assert len(states(db, site)) == kept


def test_retries_end_and_a_dropped_recipient_gets_no_more(db, site, receiver):
    server = AlertsSettings(webhook_allow=receiver.address)
    deliver = queue_event(db, site, server, webhooks=[receiver.url])
    receiver.status = 500
    for turn in range(13):
        deliver(360 * turn)
    listing.save_settings(db, site, SiteAlertSettings(), server)
    posts = len(receiver.posts)
    deliver(99_999)
    assert len(receiver.posts) == posts
    notices.drop_old_notices(db, NOW + timedelta(days=9999))
    assert states(db, site) == [("failed", 12), ("cancelled", posts - 12)]


def test_a_sites_name_adds_no_header(db, site):
    name = "Søen =?utf-8?q?x=0D=0ABcc:_b@example.org?="
    site = registry.change_site(db, site, {"name": name})
    with mail_server() as mailbox:
        deliver = queue_event(
            db, site, AlertsSettings(**mailbox.settings), emails=["a@example.org"]
        )
        deliver(0)
        deliver(0)
    (to, opened), (_, closed) = mailbox.mails
    assert to == ["a@example.org"]
    assert "Bcc" not in opened
    assert opened["Subject"].startswith("Alert at Søen")
    assert opened["Subject"].endswith("oxygen is low")
    assert closed["Subject"].startswith("Alert over")
    assert "O₂" in opened.get_content()


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize("certified", ["127.0.0.1", "other.example"])
def test_mail_goes_only_to_a_verified_server(tls, security, certified):
    passwords = []

    def sign_in(_server, _session, _envelope, _mechanism, login):
        passwords.append(login.password)
        return AuthResult(success=True)

    context = {"tls_context" if security == "starttls" else "ssl_context": tls(certified)}
    with mail_server(authenticator=sign_in, auth_require_tls=False, **context) as mailbox:
        account = {"smtp_security": security, "smtp_user": "lake", "smtp_password": "word"}
        error = send("a@example.org", **mailbox.settings | account)
    if certified == "127.0.0.1":
        assert (error, passwords, len(mailbox.mails)) == (None, [b"word"], 1)
    else:
        assert "certificate" in error
        assert passwords == mailbox.mails == []


def test_mail_is_not_sent_in_the_clear_when_starttls_is_missing():
    with mail_server() as mailbox:
        error = send("a@example.org", **mailbox.settings | {"smtp_security": "starttls"})
    assert "encryption" in error
    assert mailbox.mails == []


@pytest.mark.parametrize("allow", ["", "127.0.0.2", "127.0.0.1:1", "127.0.1.0/24"])
def test_a_receiver_that_is_not_allowed_is_never_connected_to(db, site, receiver, allow):
    new = SiteAlertSettings(webhooks=[receiver.url])
    with pytest.raises(InputError, match="LIMNOPULSE_WEBHOOK_ALLOW"):
        listing.save_settings(db, site, new, AlertsSettings(webhook_allow=allow))
    assert "may not reach" in send(receiver.url, webhook_allow=allow)
    assert receiver.connections == 0


def test_a_name_is_looked_up_once_and_its_certificate_checked(tls, monkeypatch):
    real, asked = socket.getaddrinfo, []

    def look_up(host, *rest, **options):
        asked.append(host)
        return real("127.0.0.1", *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with Receiver(tls("hooks.example")) as receiver:
        host = f"hooks.example:{receiver.server_port}"
        assert "private" in send(f"https://{host}/a", webhook_allow="hooks.example")
        assert receiver.connections == 0
        asked.clear()
        assert send(f"https://{host}/a?b=c", webhook_allow=receiver.address) is None
        assert [name for name in asked if name != "127.0.0.1"] == ["hooks.example"]
        other = f"https://other.example:{receiver.server_port}/"
        assert "certificate" in send(other, webhook_allow=receiver.address)
    assert [(post["host"], post["path"]) for post in receiver.posts] == [(host, "/a?b=c")]


def test_neither_a_redirect_nor_a_proxy_is_followed(receiver, monkeypatch):
    with Receiver() as elsewhere:
        for name in ("http_proxy", "all_proxy"):
            monkeypatch.setenv(name, f"http://{elsewhere.address}")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        receiver.status, receiver.location = 307, elsewhere.url
        assert "Redirects" in send(receiver.url, webhook_allow=receiver.address)
    assert (len(receiver.posts), elsewhere.connections) == (1, 0)


def test_a_reply_without_end_is_left(receiver, monkeypatch):
    receiver.endless = "body"
    assert send(receiver.url, webhook_allow=receiver.address) is None
    receiver.endless = "headers"
    monkeypatch.setattr(senders, "DEADLINE_S", 0.5)
    assert "in time" in send(receiver.url, webhook_allow=receiver.address)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        server = {"smtp_host": "127.0.0.1", "smtp_port": mute.getsockname()[1]}
        assert "in time" in send("a@example.org", smtp_from="b@example.org", **server)


@pytest.mark.parametrize(
    ("allow", "address", "expected"),
    [
        ("hooks.example", "93.184.215.14", True),
        ("hooks.example:443", "2606:2800::1", True),
        ("hooks.example:80", "93.184.215.14", False),
        ("example", "93.184.215.14", False),
        ("hooks.example", "10.0.0.1", False),
        ("hooks.example", "169.254.1.1", False),
        ("hooks.example", "100.64.0.1", False),
        ("hooks.example", "224.0.0.1", False),
        ("hooks.example", "::ffff:127.0.0.1", False),
        ("hooks.example", "64:ff9b::a00:1", False),
        ("::/0", "::ffff:10.0.0.1", False),
        ("hooks.example, 10.0.0.0/24", "10.0.0.1", True),
        ("[fd00::/8]:443", "fd00::1", True),
    ],
)
def test_the_allow_list_judges_an_address_without_connecting(allow, address, expected):
    target = parse_target("https://Hooks.Example./a")
    assert permits(parse_allowed(allow), target, ip_address(address)) is expected


@pytest.mark.parametrize(
    "url", ["", "ftp://a/", "http://", "http://a@b/", "http://a:0/", "http://a/\r\nb", "http://[/"]
)
def test_a_malformed_webhook_is_refused(url):
    with pytest.raises(InputError, match="https://host/path"):
        parse_target(url)


@pytest.mark.parametrize("address", ["a", "a@b.org\n", "a@b.org,c@d.org", "A <a@b.org>", "ø@b.org"])
def test_only_a_bare_address_is_a_recipient(address):
    with pytest.raises(ValueError, match="one plain address"):
        SiteAlertSettings(emails=[address])
