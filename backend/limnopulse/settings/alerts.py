"""Settings for alerts: the mail server, and where webhooks may go."""

import re
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field, SecretStr, ValidationInfo, field_validator

_LABEL = r"[a-z0-9](?:[a-z0-9_-]{0,61}[a-z0-9])?"
_HOST_NAME = re.compile(rf"(?:{_LABEL}\.)*(?=[a-z]){_LABEL}")
_WORD = r"[A-Za-z0-9#$&'*+/^_`{|}~-]+"
_EMAIL_ADDRESS = re.compile(rf"{_WORD}(?:\.{_WORD})*@(?ai:{_HOST_NAME.pattern})")
_WITH_PORT = re.compile(r"(?:\[(.+)\]|([^:]+)):([0-9]{1,5})")
_LONGEST_ADDRESS = 254
LAST_PORT = 65535


class Allowed(NamedTuple):
    """A host name or a network that webhooks may reach, on one port or on any."""

    place: str | IPv4Network | IPv6Network
    port: int | None


def parse_allowed(entries: str) -> list[Allowed]:
    return [_entry(entry) for entry in entries.lower().replace(",", " ").split()]


def _entry(entry: str) -> Allowed:
    place, port = entry, None
    if parts := _WITH_PORT.fullmatch(entry):
        place, port = parts[1] or parts[2], int(parts[3])
    try:
        return Allowed(place if _HOST_NAME.fullmatch(place) else ip_network(place), port)
    except ValueError:
        raise ValueError(
            "list host names, addresses or networks, each with or without a port, "
            "such as hooks.example.org,10.1.0.0/16,192.0.2.7:8443"
        ) from None


def check_email_address(address: str) -> str:
    """Only a bare address passes, so that none can add a header or a second recipient."""
    if len(address) > _LONGEST_ADDRESS or not _EMAIL_ADDRESS.fullmatch(address):
        raise ValueError("give one plain address in ASCII, such as lake@example.org")
    return address


class AlertsSettings(BaseModel):
    smtp_host: str | None = None
    smtp_port: int | None = Field(None, ge=1, le=LAST_PORT)
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    smtp_from: str | None = Field(None, validate_default=True)
    smtp_user: str | None = None
    smtp_password: SecretStr | None = None
    webhook_allow: str = ""

    @field_validator("smtp_from")
    @classmethod
    def _check_sender(cls, address: str | None, info: ValidationInfo) -> str | None:
        if address is None and info.data.get("smtp_host"):
            raise ValueError("a mail server needs a sender, such as limnopulse@example.org")
        return address and check_email_address(address)

    @field_validator("smtp_user")
    @classmethod
    def _keep_password_secret(cls, user: str | None, info: ValidationInfo) -> str | None:
        if user and info.data.get("smtp_security") == "none":
            raise ValueError("signing in needs LIMNOPULSE_SMTP_SECURITY=starttls or tls")
        return user

    @field_validator("webhook_allow")
    @classmethod
    def _check_allowed(cls, entries: str) -> str:
        parse_allowed(entries)
        return entries
