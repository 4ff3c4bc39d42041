"""Fitted days put straight into a database, for pages that need years of them."""

import numpy as np
import pandas as pd
from sqlalchemy import insert

from limnopulse.science.results import STEPS_PER_DAY
from limnopulse.services.sites import registry
from limnopulse.store import tables

DEPTHS_M = np.arange(20) + 0.5


def site_with_rates(db, slug, first, last, gpp_slope=0.0, **keys):
    """ER is always 2. June to August are stratified, and in August the bottom is hypoxic."""
    keys = {"name": slug, "latitude": 55, "longitude": 0, "max_depth_m": 20, "public": True} | keys
    site = registry.create_site(db, registry.NewSite(slug=slug, **keys))
    dates = pd.date_range(first, last)
    noise = np.random.default_rng(0).normal(0, 0.3, len(dates))
    gpp = 3 + gpp_slope * np.arange(len(dates)) / 365.25 + noise
    days = [{"site_id": site.id, "method": "layers", "date": day} for day in dates.date]
    rates = (
        insert(tables.daily_rates)
        .values(er=2, depth_from_m=0, depth_to_m=20)
        .values(
            verdict="good", assumptions=[], revision=1, program_version="1", weather_source="site"
        )
    )
    profiles = {month: _profiles(month) for month in range(1, 13)}
    span = {"first_reading_at": dates[0], "last_reading_at": dates[-1]}
    with db.begin() as connection:
        rows = [day | {"gpp": rate, "nep": rate - 2} for day, rate in zip(days, gpp, strict=True)]
        connection.execute(rates, rows)
        rows = [day | profiles[day["date"].month] for day in days]
        connection.execute(insert(tables.day_profiles), rows)
        connection.execute(tables.sites.update().filter_by(id=site.id).values(span))
    return site


def _profiles(month):
    def all_day(values):
        return np.tile(values, STEPS_PER_DAY).astype("<f4").tobytes()

    return {
        "depths_m": DEPTHS_M.astype("<f8").tobytes(),
        "metalimnion_bottom_m": all_day(8) if month in (6, 7, 8) else None,
        "temperature": all_day(20 - DEPTHS_M / 2),
        "oxygen": all_day(np.where((DEPTHS_M > 19) & (month == 8), 1, 9)),
    }
