"""Which addresses a webhook may reach. No message here quotes a URL's path, which is a secret."""

import socket
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import NamedTuple

import httpx

from limnopulse.errors import InputError
from limnopulse.settings.alerts import LAST_PORT, Allowed

Address = IPv4Address | IPv6Address

_PORTS = {"http": 80, "https": 443}
# NAT64, 6to4 and the like count as global, yet can lead to a private IPv4 address.
_TUNNELS = [ip_network(net) for net in ("64:ff9b::/32", "2002::/16", "::/8", "fec0::/10")]
_CURE = "The server's operator can add it to LIMNOPULSE_WEBHOOK_ALLOW."


class Target(NamedTuple):
    url: httpx.URL
    host: str
    port: int


def parse_target(text: str) -> Target:
    problem = InputError(
        "Write a webhook as https://host/path or http://host/path, with no user name or spaces."
    )
    try:
        url = httpx.URL(text)
        host = url.raw_host.decode("ascii").lower().removesuffix(".")
    except (httpx.InvalidURL, ValueError):
        raise problem from None
    if url.scheme not in _PORTS or not host or url.userinfo or " " in text or "%" in host:
        raise problem
    port = _PORTS[url.scheme] if url.port is None else url.port
    if not 0 < port <= LAST_PORT:
        raise problem
    return Target(url, host, port)


def check_webhook(text: str, allowed: Sequence[Allowed]) -> None:
    """For saving. A listed name need not resolve yet: sending checks its address."""
    target = parse_target(text)
    if Allowed(target.host, None) not in allowed and (target.host, target.port) not in allowed:
        resolve(target, allowed)


def resolve(target: Target, allowed: Sequence[Allowed]) -> list[Address]:
    """The host's addresses that may be reached. Connect to these, and never to the name."""
    places = [entry.place for entry in allowed if entry.port in (None, target.port)]
    refusal = f"Webhooks may not reach {target.host} on port {target.port}."
    if target.host in places:
        refusal += " The name is allowed, but its address is private and is not."
    elif all(isinstance(place, str) for place in places):
        raise InputError(f"{refusal} {_CURE}")
    try:
        found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"The host {target.host} was not found. Check its spelling.") from None
    addresses = dict.fromkeys(ip_address(entry[4][0]) for entry in found)
    if permitted := [address for address in addresses if permits(allowed, target, address)]:
        return permitted
    raise InputError(f"{refusal} {_CURE}")


def permits(allowed: Sequence[Allowed], target: Target, address: Address) -> bool:
    """A listed name vouches for public addresses only: its owner could point it anywhere."""
    if isinstance(address, IPv6Address):
        address = address.ipv4_mapped or address
    tunnelled = any(address in tunnel for tunnel in _TUNNELS)
    public = address.is_global and not address.is_multicast and not tunnelled
    return any(
        (public and place == target.host) if isinstance(place, str) else address in place
        for place, port in allowed
        if port in (None, target.port)
    )
