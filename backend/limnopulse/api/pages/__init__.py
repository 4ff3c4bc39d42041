"""The dashboard's pages and files. They are for browsers, and no part of the public API."""

from fastapi import FastAPI
from fastapi.middleware.gzip import GZipMiddleware

from limnopulse.api.pages import (
    analysis,
    data,
    files,
    footprint,
    methods,
    overview,
    sediment,
    setup,
    sign_in,
    site,
)
from limnopulse.api.pages.common import unknown_address
from limnopulse.charts.templates import STATIC_DIR


def install(app: FastAPI) -> None:
    app.add_middleware(GZipMiddleware, compresslevel=4)
    for pages in (
        overview,
        footprint,
        sign_in,
        setup,
        site,
        analysis,
        methods,
        sediment,
        data,
        files,
    ):
        app.include_router(pages.router)
    app.mount("/static", files.FreshFiles(directory=STATIC_DIR))
    app.exception_handler(404)(unknown_address)
