"""The fingerprint and trend pages."""

from limnopulse.api.pages.common import page_router

router = page_router()
