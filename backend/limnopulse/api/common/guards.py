"""What every request passes: trusted proxies, the limit on its rate, and security headers."""

import math
import time
from collections import Counter
from ipaddress import IPv6Address, ip_address, ip_network

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from limnopulse.settings import Settings

WINDOW_S = 60
_NEVER_LIMITED = ("/healthz", "/readyz")
# Plotly writes style elements and attributes; scripts come from this server alone.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; connect-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)


def install(app: FastAPI, settings: Settings) -> None:
    """Call it last, so that these wrap all other middleware."""
    app.add_middleware(_RateLimit, settings.requests_per_minute)
    app.add_middleware(_SecurityHeaders)
    proxies = ["127.0.0.1", "::1", *filter(None, settings.trusted_proxies.split(","))]
    app.add_middleware(ProxyHeadersMiddleware, proxies)
    app.exception_handler(Exception)(_fault)


def address_of(scope: Scope) -> str:
    """Who a request counts against. One IPv6 subscriber has a whole /64."""
    try:
        address = ip_address((scope.get("client") or [""])[0])
    except ValueError:
        return "unknown"
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return str(address)


def _headers(scope: Scope) -> dict[str, str]:
    headers = {
        "Content-Security-Policy": _POLICY,
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
        "Referrer-Policy": "same-origin",
    }
    if scope["path"] == "/docs":  # Swagger UI starts from a script in its page
        headers["Content-Security-Policy"] = _POLICY.replace("'self'", "'self' 'unsafe-inline'", 1)
    if not scope["path"].startswith(("/static/", "/swagger/")):
        headers["Cache-Control"] = "no-store"
    if scope["scheme"] == "https":
        headers["Strict-Transport-Security"] = "max-age=31536000"
    return headers


async def _fault(request: Request, error: Exception) -> Response:
    """Starlette sends this reply from outside all middleware, and then logs the error."""
    detail = "Something went wrong in the server. Its log says what."
    return JSONResponse({"detail": detail}, 500, _headers(request.scope))


class _SecurityHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _headers(scope).items():
                    headers.setdefault(name, value)
            await send(message)

        await self._app(scope, receive, send_with_headers)


class _RateLimit:
    """Counts in this process's memory, so a flood costs the database nothing."""

    def __init__(self, app: ASGIApp, most: int) -> None:
        self._app, self._most = app, most
        self._counts: Counter[str] = Counter()
        self._window_ends = -math.inf

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        is_counted = scope["type"] == "http" and scope["path"] not in _NEVER_LIMITED
        if is_counted and (wait := self._count(address_of(scope))):
            detail = f"Over {self._most:,} requests came in a minute. Try again in {wait} s."
            answer = JSONResponse({"detail": detail}, 429, {"Retry-After": str(wait)})
        await answer(scope, receive, send)

    def _count(self, address: str) -> int:
        """The seconds that this request must wait."""
        now = time.monotonic()
        if now >= self._window_ends:
            self._counts.clear()
            self._window_ends = now + WINDOW_S
        self._counts[address] += 1
        return math.ceil(self._window_ends - now) if self._counts[address] > self._most else 0
