"""Keeping other web sites from acting through a visitor's browser."""

import hmac

from fastapi import Request

from limnopulse.services.access import NotAllowed

HEADER = "X-CSRF-Token"


def token_for(session: str) -> str:
    """Only a page served to this session can know it, and it does not give the session away."""
    return hmac.digest(session.encode(), b"csrf", "sha256").hex()


def check_token(request: Request, session: str) -> None:
    if request.method in ("GET", "HEAD"):
        return
    sent = request.headers.get(HEADER, "")
    if not hmac.compare_digest(sent.encode(), token_for(session).encode()):
        raise NotAllowed(
            f"A signed-in browser must send its page's csrf-token in the header {HEADER}. "
            "Reload the page, or use a token."
        )


async def check_origin(request: Request) -> None:
    """For the forms that sign in and out. Browsers say where a form is; programs need not."""
    if site := request.headers.get("sec-fetch-site"):
        is_ours = site in ("same-origin", "none")
    else:
        origin = request.headers.get("origin")
        is_ours = origin is None or origin.partition("://")[2] == request.headers.get("host")
    if not is_ours:
        raise NotAllowed("This form came from another web site. Open Limnopulse, and try there.")
