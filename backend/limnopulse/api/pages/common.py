"""What all pages share: rendering, and refusals as pages."""

from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.exception_handlers import http_exception_handler
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, RedirectResponse
from fastapi.routing import APIRoute
from sqlalchemy import exc
from starlette.exceptions import HTTPException

from limnopulse.api.common import csrf
from limnopulse.api.common.dependencies import CurrentCaller
from limnopulse.errors import InputError, NotFound
from limnopulse.services import access
from limnopulse.services.access import NotAllowed, NotAuthenticated
from limnopulse.services.sites.registry import StoredSite
from limnopulse.views.templates import render

PAGE_ROWS = 25
PageNumber = Annotated[int, Query(ge=1, lt=2**24)]


class Paged(list[Any]):
    """One page of a list. `fetch` takes a limit and an offset, and gives the newest first."""

    def __init__(self, fetch: Callable[[int, int], Sequence[Any]], number: int, size: int) -> None:
        rows = fetch(size + 1, (number - 1) * size)
        super().__init__(rows[:size])
        self.number, self.has_older = number, len(rows) > size


class _PageRoute(APIRoute):
    """Answers refusals with a page instead of JSON."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_page(request: Request) -> Response:
            try:
                response = await handle(request)
            except NotAuthenticated:
                response = redirect(f"/sign-in?{urlencode({'next': _address(request)})}")
            except NotAllowed as error:
                response = problem_page(403, "Not allowed", str(error))
            except NotFound as error:
                response = problem_page(404, "Not found", str(error))
            except InputError as error:
                response = problem_page(422, "This cannot be shown", str(error))
            except RequestValidationError as error:
                first = error.errors()[0]
                problem = f"{first['loc'][-1]}: {first['msg']}."
                response = problem_page(422, "This address has a mistake", problem)
            except (exc.OperationalError, exc.TimeoutError):
                if not wants_page(request):
                    raise
                problem = "The database does not answer. Reload this page in a moment."
                response = problem_page(503, "Back shortly", problem)
            return response

        return handle_page


def page_router() -> APIRouter:
    return APIRouter(route_class=_PageRoute, include_in_schema=False)


def render_page(template: str, request: Request, caller: access.Caller, **context: Any) -> Response:
    shared = {
        "caller": caller,
        "Role": access.Role,
        "csrf_token": csrf.token_for(caller.session) if caller.session else None,
        "server": request.base_url,
        "current_path": request.url.path,
        "current_address": _address(request),
        "now": datetime.now(UTC),
    }
    return HTMLResponse(render(template, **shared | context))


@dataclass(frozen=True)
class _Browser:
    request: Request
    caller: CurrentCaller

    def show(
        self, template: str, site: StoredSite | None = None, status: int = 200, **context: Any
    ) -> Response:
        of_site = {"stored": site, "zone": site.display_zone} if site else {}
        response = render_page(template, self.request, self.caller, **of_site | context)
        response.status_code = status
        return response


# Whoever asked for a page.
Browser = Annotated[_Browser, Depends()]


def problem_page(status: int, title: str, problem: str) -> Response:
    return HTMLResponse(render("problem.html", title=title, problem=problem), status)


def wants_page(request: Request) -> bool:
    """True of a browser that opens an address, and not of a script or a program."""
    return "text/html" in request.headers.get("accept", "")


async def unknown_address(request: Request, error: HTTPException) -> Response:
    if request.url.path.startswith("/api/") or not wants_page(request):
        return await http_exception_handler(request, error)
    return problem_page(
        404, "No such page", "Nothing has this address. Check it for a typing slip."
    )


def redirect(address: str) -> Response:
    return RedirectResponse(address, 303)


def _address(request: Request) -> str:
    return f"{request.url.path}?{request.url.query}".removesuffix("?")
