"""The web application, put together."""

from anyio import CapacityLimiter
from fastapi import FastAPI
from fastapi_swagger import patch_fastapi

from limnopulse import __version__
from limnopulse.api import (
    alerts,
    exports,
    fitting,
    methods,
    operations,
    pages,
    results,
    sites,
    weather,
)
from limnopulse.api.common import errors, guards
from limnopulse.api.common.intake import UPLOADS_AT_ONCE
from limnopulse.api.common.limits import BodyLimit
from limnopulse.api.people import accounts, tokens
from limnopulse.api.readings import edits, new_uploads, past_uploads, references, streams
from limnopulse.api.readings.rush import Rush
from limnopulse.api.sediment import deployments, footprint
from limnopulse.services.queue import Waker
from limnopulse.settings import Settings, load_settings
from limnopulse.store.database import connect


def create_app(settings: Settings | None = None, *, post_processes: int = 0) -> FastAPI:
    settings = settings or load_settings()
    app = FastAPI(
        title="Limnopulse",
        version=__version__,
        summary="Daily production and respiration of lakes and fjords, by depth.",
        docs_url=None,
        redoc_url=None,
        swagger_ui_oauth2_redirect_url=None,
    )
    app.state.settings = settings
    app.state.db = connect(settings.database)
    app.state.waker = Waker(settings)
    app.state.upload_slots = CapacityLimiter(UPLOADS_AT_ONCE)
    app.state.rush = Rush(settings.database, post_processes) if post_processes else None
    app.add_middleware(BodyLimit)
    errors.install(app)
    for routes in (
        sites,
        new_uploads,
        past_uploads,
        edits,
        references,
        results,
        methods,
        exports,
        footprint,
        weather,
        fitting,
        deployments,
        alerts,
        tokens,
        accounts,
    ):
        app.include_router(routes.router, prefix="/api/v1", responses=errors.RESPONSES)
    app.include_router(streams.router, responses=errors.RESPONSES)
    operations.install(app)
    # Swagger UI from the installed package; its validator would call another host.
    patch_fastapi(
        app, redirect_from_root_to_docs=False, swagger_ui_parameters={"validatorUrl": None}
    )
    pages.install(app)
    guards.install(app, settings)
    return app
