"""How large a request's body may be."""

from fastapi import HTTPException, Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_BODY_BYTES = 2 * 2**20
_LIMIT = "limnopulse.most_bytes"


def allow_body(request: Request, most_bytes: int) -> None:
    """Raise the limit for this request. Call it once the caller is known, before reading."""
    request.scope[_LIMIT]["bytes"] = most_bytes


class BodyLimit:
    """Refuses by the declared length before reading, and by the bytes so far while reading.

    Starlette's own limit gives a reply that does not say what the limit is.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        # Held in a dictionary of its own, which survives copies of the scope.
        limit = scope[_LIMIT] = {"bytes": MOST_BODY_BYTES}
        received = 0

        def check(size: int) -> None:
            if size > limit["bytes"]:
                most = f"{limit['bytes'] / 2**20:.0f} MiB"
                raise HTTPException(413, f"The request is over {most}. Send it in smaller parts.")

        async def receive_within_limit() -> Message:
            nonlocal received
            check(int(Headers(scope=scope).get("content-length", 0)))
            message = await receive()
            received += len(message.get("body", b""))
            check(received)
            return message

        await self._app(scope, receive_within_limit, send)
