"""The dashboard's pages and files. They are for browsers, and no part of the public API."""

from fastapi import FastAPI
from fastapi.middleware.gzip import GZipMiddleware

from limnopulse.api.pages import (
    alerts,
    analysis,
    files,
    fitting,
    footprint,
    manual,
    methods,
    people,
    readings,
    results,
    sediment,
    sign_in,
    sites,
)
from limnopulse.api.pages.common import unknown_address
from limnopulse.views.templates import STATIC_DIR


def install(app: FastAPI) -> None:
    app.add_middleware(GZipMiddleware, compresslevel=4)
    about_sites = (sites, readings, fitting, results, analysis, methods, alerts, sediment)
    for pages in (*about_sites, footprint, manual, people, sign_in, files):
        app.include_router(pages.router)
    app.mount("/static", files.FreshFiles(directory=STATIC_DIR))
    app.exception_handler(404)(unknown_address)
