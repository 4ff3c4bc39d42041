"""Errors as replies: a status and one plain `detail`."""

import json
import logging
from typing import Any, cast

import psycopg
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field, ValidationError
from sqlalchemy import exc
from starlette.requests import ClientDisconnect

from limnopulse.errors import Busy, Clash, InputError, NotFound
from limnopulse.formats.errors import NeedsMapping
from limnopulse.formats.sites import explain
from limnopulse.services.access import NotAllowed, NotAuthenticated
from limnopulse.services.people.sign_in import TooManyAttempts

logger = logging.getLogger(__name__)

_STATUS: dict[type[Exception], int] = {
    NotAuthenticated: 401,
    NotAllowed: 403,
    NotFound: 404,
    Clash: 409,
    Busy: 429,
}


class Problem(BaseModel):
    detail: str
    suggestion: dict[str, Any] | None = Field(
        None, description="Keys to check, and then to send to the site with PATCH"
    )


RESPONSES: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Problem, "description": "What is wrong, and how to mend it"}
}


def install(app: FastAPI) -> None:
    app.exception_handler(InputError)(_bad_input)
    app.exception_handler(RequestValidationError)(_bad_request)
    app.exception_handler(ClientDisconnect)(_cut_off)
    for outage in (exc.OperationalError, exc.TimeoutError, psycopg.OperationalError):
        app.exception_handler(outage)(_database_down)


def _reply(
    status: int, detail: str, headers: dict[str, str] | None = None, **more: Any
) -> Response:
    # A reply can quote input that is not valid Unicode.
    body = json.dumps({"detail": detail, **more}, ensure_ascii=False).encode(errors="replace")
    return Response(body, status, headers, "application/json")


async def _bad_input(request: Request, error: InputError) -> Response:
    status = _STATUS.get(type(error), 422)
    if isinstance(error, NeedsMapping):
        return _reply(status, str(error), suggestion=error.suggestion)
    if isinstance(error, TooManyAttempts):
        return _reply(429, str(error), {"Retry-After": str(error.seconds)})
    asks = getattr(request.state, "asks_for_password", False)
    challenge = {"WWW-Authenticate": 'Basic realm="Limnopulse"' if asks else "Bearer"}
    return _reply(status, str(error), challenge if status == 401 else None)


async def _bad_request(request: Request, error: RequestValidationError) -> Response:
    # A fault's place starts with the part of the request: body, query or path.
    faults = [fault | {"loc": fault["loc"][1:]} for fault in error.errors()]
    for fault in faults:
        if "password" in str(fault["loc"]):
            fault["input"] = "(hidden)"
    if faults[0]["type"] == "json_invalid":
        cause = f"{faults[0]['ctx']['error']} at character {faults[0]['loc'][0]}"
        return _reply(422, f"The body is not valid JSON: {cause}.")
    if not faults[0]["loc"] and faults[0]["type"] != "value_error":
        return _reply(422, "Send a JSON object, with the header `Content-Type: application/json`.")
    return _reply(422, explain(cast(ValidationError, RequestValidationError(faults))))


async def _cut_off(request: Request, error: ClientDisconnect) -> Response:
    return _reply(400, "The request was cut off, and nothing was stored. Send it again.")


async def _database_down(request: Request, error: Exception) -> Response:
    logger.warning("The database does not answer: %s", str(error).partition("\n")[0])
    detail = "The database does not answer. Try again shortly; an upload is safe to resend."
    return _reply(503, detail, {"Retry-After": "10"})
