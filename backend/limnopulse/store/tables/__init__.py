"""The tables. Each change here needs a migration."""

from limnopulse.store.tables import alerts, deployments, edits, runs, weather
from limnopulse.store.tables.access import passes, tokens
from limnopulse.store.tables.columns import metadata
from limnopulse.store.tables.rate import (
    DAY_KEY,
    PROFILE_COLUMNS,
    daily_rates,
    day_profiles,
    layer_rates,
    stale_days,
)
from limnopulse.store.tables.site import site_revisions, sites
from limnopulse.store.tables.upload import channels, originals, readings, upload_files, uploads
