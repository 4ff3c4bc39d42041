"""The pages for uploads and readings."""

from limnopulse.api.pages.common import page_router

router = page_router()
