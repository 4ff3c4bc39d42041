"""The dashboard's pages and files. They are for browsers, and no part of the public API."""

from fastapi import FastAPI
from fastapi.middleware.gzip import GZipMiddleware

from limnopulse.api.pages import (
    alerts,
    files,
    fitting,
    manual,
    methods,
    people,
    readings,
    results,
    sediment,
    sites,
)
from limnopulse.api.pages.common import unknown_address
from limnopulse.views.templates import STATIC_DIR


def install(app: FastAPI) -> None:
    app.add_middleware(GZipMiddleware, compresslevel=4)
    about_sites = (sites, readings, fitting, results, methods, alerts, sediment)
    for pages in (*about_sites, manual, people, files):
        app.include_router(pages.router)
    app.mount("/static", files.FreshFiles(directory=STATIC_DIR))
    app.exception_handler(404)(unknown_address)
