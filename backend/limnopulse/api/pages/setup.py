"""The pages for new sites, settings, runs, alerts and people."""

from limnopulse.api.pages.common import page_router

router = page_router()
