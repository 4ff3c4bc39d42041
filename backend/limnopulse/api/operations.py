"""Routes for monitoring. They need no token, and name no site."""

import logging
import time

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, Histogram
from prometheus_client.exposition import generate_latest
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from limnopulse.api.common.dependencies import Database
from limnopulse.services.operations import health

logger = logging.getLogger(__name__)
router = APIRouter(tags=["Operations"])

_GAUGES = {
    "sites": "Sites",
    "days_waiting": "Days that wait to be fitted",
    "days_failed": "Days whose fit failed and is no longer retried",
    "longest_wait_seconds": "How long the oldest waiting day has waited",
    "notices_undelivered": "Emails and webhooks of the last day that have failed so far",
    "weather_requests_failing": "Open requests for weather whose last attempt failed",
    "workers": "Workers that were connected to the queue within the last minute",
    "schedules": "Schedules that sent a task within the last minute",
}
_POLLED = ("is_alive", "is_ready", "metrics")


def install(app: FastAPI) -> None:
    registry = app.state.metrics = CollectorRegistry()
    app.state.gauges = {
        name: Gauge(f"limnopulse_{name}", meaning, registry=registry)
        for name, meaning in _GAUGES.items()
    }
    seconds = Histogram(
        "limnopulse_request_seconds", "Time to answer", ["route", "status"], registry=registry
    )
    app.add_middleware(_Timing, seconds)
    app.include_router(router)


@router.get("/healthz")
async def is_alive() -> dict[str, str]:
    """The API's process answers."""
    return {"status": "ok"}


@router.get("/readyz")
def is_ready(db: Database) -> dict[str, str]:
    """The database answers, so uploads and reads work; 503 if not."""
    health.check_database(db)
    return {"status": "ok"}


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request, db: Database) -> Response:
    """Metrics for Prometheus."""
    for name, value in health.totals(db).items():
        request.app.state.gauges[name].set(value)
    return Response(generate_latest(request.app.state.metrics), media_type=CONTENT_TYPE_LATEST)


class _Timing:
    def __init__(self, app: ASGIApp, seconds: Histogram) -> None:
        self._app = app
        self._seconds = seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started, status = time.perf_counter(), 500

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, note_status)
        finally:
            if scope["type"] == "http":
                self._record(scope, status, time.perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # The route's name, never its address, which can hold a secret or a private site's name.
        route = getattr(scope.get("route"), "name", "other")
        self._seconds.labels(route, status).observe(seconds)
        if status >= 400 or route not in _POLLED:
            fields = {"route": route, "status": status, "seconds": round(seconds, 4)}
            logger.info("%s answered %s", route, status, extra={"fields": fields})
