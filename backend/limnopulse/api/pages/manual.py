"""The manual and its search, open to anyone."""

from typing import Annotated

from fastapi import Depends, Request, Response
from fastapi.responses import FileResponse
from sqlalchemy import exc

from limnopulse.api.common.dependencies import SESSION_COOKIE, Database
from limnopulse.api.pages.common import page_router, render_page
from limnopulse.errors import NotFound
from limnopulse.services import access
from limnopulse.views.manual.pages import FILE_TYPES, HOME, load_manual
from limnopulse.views.manual.search import MOST_CHARACTERS, search

router = page_router()


def _reader(request: Request, db: Database) -> access.Caller:
    """Only the masthead needs to know, and the manual says what to do about a dead database."""
    try:
        return access.identify(db, None, request.cookies.get(SESSION_COOKIE))
    except (exc.OperationalError, exc.TimeoutError):
        return access.Caller()


Reader = Annotated[access.Caller, Depends(_reader)]


@router.get(f"{HOME}/search")
def search_page(request: Request, caller: Reader, q: str = "") -> Response:
    return _render("manual/search.html", request, caller, query=q.strip(), found=search(q))


@router.get(HOME)
@router.get(HOME + "/{name:path}")
def manual_page(request: Request, caller: Reader) -> Response:
    manual, address = load_manual(), request.url.path.removesuffix("/")
    if file := manual.files.get(address):
        saved_as = file.name if file.suffix == ".csv" else None
        return FileResponse(file, media_type=FILE_TYPES[file.suffix], filename=saved_as)
    if page := manual.pages.get(address):
        return _render("manual/page.html", request, caller, query="", page=page)
    raise NotFound("The manual has no such page. Follow Manual, above, to its contents and search.")


def _render(template: str, request: Request, caller: access.Caller, **context: object) -> Response:
    shared = {"contents": load_manual().contents, "most_characters": MOST_CHARACTERS}
    return render_page(template, request, caller, **shared, **context)
