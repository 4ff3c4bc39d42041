"""Sending notices by email and webhook, side by side and each within one deadline."""

import asyncio
import ssl
from collections.abc import Sequence
from contextlib import closing, suppress
from datetime import datetime
from email.message import EmailMessage
from email.policy import SMTP

import aiosmtplib
import httpx

from limnopulse import __version__
from limnopulse.errors import InputError
from limnopulse.services.alerts.listing import NO_MAIL_SERVER
from limnopulse.services.alerts.notices import Channel, Outgoing
from limnopulse.services.alerts.webhooks import Address, Target, parse_target, resolve
from limnopulse.settings.alerts import AlertsSettings, parse_allowed

DEADLINE_S = 10.0
CONNECT_S = 4.0  # leaves time for a host's next address
MAILS_AT_ONCE = 3  # mail servers limit the connections from one client
_SMTP_PORTS = {"starttls": 587, "tls": 465, "none": 25}
# A chat service reads these in `text` as links and mentions.
_MARKUP = str.maketrans("<>[]@", "‹›()＠")


class Undelivered(Exception):
    """Says why, in words that hold no secret and nothing that the receiver wrote."""


def send_all(settings: AlertsSettings, notices: Sequence[Outgoing]) -> list[str | None]:
    """For each notice, None if it arrived and otherwise why not."""
    tls, mail_slots = ssl.create_default_context(), asyncio.Semaphore(MAILS_AT_ONCE)

    async def send(notice: Outgoing) -> str | None:
        try:
            async with asyncio.timeout(DEADLINE_S):
                if notice.channel == Channel.WEBHOOK:
                    await _post(settings, notice, tls)
                else:
                    async with mail_slots:
                        await _mail(settings, notice, tls)
        except Exception as error:
            return _explain(error)
        return None

    async def together() -> list[str | None]:
        return await asyncio.gather(*map(send, notices))

    # Not asyncio.run, which would wait for a name lookup that has outlived its deadline.
    with closing(asyncio.new_event_loop()) as loop:
        return loop.run_until_complete(together())


def _explain(error: Exception) -> str:
    cause: BaseException | None = error
    while cause:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return f"The receiver's certificate is not trusted: {cause.verify_message}"
        cause = cause.__cause__ or cause.__context__
    match error:
        case Undelivered() | InputError():
            return str(error)
        case TimeoutError() | httpx.TimeoutException():
            return "The receiver did not answer in time."
        case aiosmtplib.SMTPAuthenticationError():
            return "The mail server refused LIMNOPULSE_SMTP_USER or LIMNOPULSE_SMTP_PASSWORD."
        case aiosmtplib.SMTPRecipientsRefused():
            return f"The mail server refused the address with code {error.recipients[0].code}."
        case aiosmtplib.SMTPResponseException():
            return f"The mail server refused the message with code {error.code}."
        case OSError() | httpx.NetworkError():
            return "The receiver could not be reached, or broke off."
        case aiosmtplib.SMTPException():
            return "The mail server lacks the encryption or sign-in that the settings ask for."
    return f"The receiver's answer was not understood ({type(error).__name__})."


async def _mail(settings: AlertsSettings, notice: Outgoing, tls: ssl.SSLContext) -> None:
    if not settings.smtp_host or not settings.smtp_from:
        raise Undelivered(NO_MAIL_SERVER)
    client = aiosmtplib.SMTP(
        hostname=settings.smtp_host,
        port=settings.smtp_port or _SMTP_PORTS[settings.smtp_security],
        username=settings.smtp_user,
        password=settings.smtp_password.get_secret_value() if settings.smtp_password else "",
        use_tls=settings.smtp_security == "tls",
        start_tls=settings.smtp_security == "starttls",
        tls_context=tls,
    )
    message = _email(settings.smtp_from, notice).as_bytes()
    with closing(client):
        await client.connect()
        await client.sendmail(settings.smtp_from, [notice.recipient], message)
        # The message has been taken, whatever becomes of the goodbye.
        with suppress(aiosmtplib.SMTPException):
            await client.quit(timeout=1)


def _email(sender: str, notice: Outgoing) -> EmailMessage:
    content, message = notice.content, EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"] = f"Limnopulse <{sender}>"
    message["To"] = notice.recipient
    # The library decodes encoded words, and one in a site's name could hold a line break.
    message["Subject"] = content["title"].replace("=?", "= ?")
    message["Date"] = datetime.fromisoformat(content["time"])
    message["Message-ID"] = f"<{notice.key}@{sender.partition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(
        f"{content['title']}\n\n{content['message']}\n\n"
        f"An admin of the site {content['site']} in Limnopulse can change who gets these notices.\n"
    )
    return message


async def _post(settings: AlertsSettings, notice: Outgoing, tls: ssl.SSLContext) -> None:
    target, allowed = parse_target(notice.recipient), parse_allowed(settings.webhook_allow)
    *others, last = await asyncio.to_thread(resolve, target, allowed)
    for address in others:
        with suppress(httpx.ConnectError, httpx.ConnectTimeout):
            return await _post_to(target, address, notice, tls)
    return await _post_to(target, last, notice, tls)


async def _post_to(target: Target, address: Address, notice: Outgoing, tls: ssl.SSLContext) -> None:
    text = f"{notice.content['title']}. {notice.content['message']}".translate(_MARKUP)
    request = httpx.Request(
        "POST",
        target.url.copy_with(host=str(address)),
        headers={"Host": target.url.netloc.decode(), "User-Agent": f"Limnopulse/{__version__}"},
        json={"id": str(notice.key), **notice.content, "text": text},
        extensions={"sni_hostname": target.host, "timeout": {"connect": CONNECT_S}},
    )
    # A bare transport follows no redirect, knows no proxy, logs no URL and reads no body.
    async with httpx.AsyncHTTPTransport(verify=tls) as transport:
        response = await transport.handle_async_request(request)
        await response.aclose()
    if not response.is_success:
        hint = " Redirects are not followed: give the final address." * response.is_redirect
        raise Undelivered(f"The receiver answered {response.status_code}.{hint}")
