"""Results with known values, for charts to draw."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from limnopulse.science.days import day_start
from limnopulse.science.results import DAY_COLUMNS, LAYER_COLUMNS, Metabolism, Profiles
from limnopulse.science.site import Site

SITE = Site(name="Test Lake", latitude=46, longitude=-90, max_depth_m=10)
FIRST = date(2021, 6, 1)


def known_results(days, layers=10, doubtful=(), none=(), reason="Weak signal."):
    """GPP is 2 and ER 1 on good days; 8 and 5 on doubtful ones. Days are named by number."""
    dates = [FIRST + timedelta(days=number) for number in range(days)]
    daily = pd.DataFrame({"date": dates, "gpp": 2.0, "er": 1.0, "verdict": "good", "reason": ""})
    daily.loc[list(doubtful), ["gpp", "er", "verdict", "reason"]] = [8, 5, "doubtful", reason]
    daily.loc[list(none), ["gpp", "er", "verdict", "reason"]] = [np.nan, np.nan, "none", "No data."]
    daily = daily.assign(nep=daily.gpp - daily.er, gpp_low=daily.gpp - 1, gpp_high=daily.gpp + 1)

    thickness = SITE.max_depth_m / layers
    depths = (np.arange(layers) + 0.5) * thickness
    by_layer = daily.merge(pd.DataFrame({"depth_m": depths}), how="cross")
    by_layer["depth_from_m"] = by_layer.depth_m - thickness / 2
    by_layer["depth_to_m"] = by_layer.depth_m + thickness / 2

    by_layer["volume_m3"] = 1000 * thickness
    by_layer["zone"] = np.where(by_layer.depth_m < 3, "epilimnion", "hypolimnion")

    times = pd.date_range(day_start(FIRST, SITE.longitude), periods=48 * days, freq="30min")
    present = np.where(np.repeat(daily.verdict == "none", 48), np.nan, 1.0)
    oxygen = np.outer(present, 10 - depths / 2)
    return Metabolism(
        daily.reindex(columns=DAY_COLUMNS).assign(
            gpp_volumetric=daily.gpp / 5,
            er_volumetric=daily.er / 5,
            er_low=daily.er - 0.5,
            er_high=daily.er + 0.5,
            weather_source="site+era5-preliminary",
            provisional=True,
            depth_from_m=0.0,
            depth_to_m=10.0,
            weather_lacking=[()] * days,
            assumptions=[("Wind was assumed.",)] * days,
        ),
        by_layer.reindex(columns=LAYER_COLUMNS),
        Profiles(
            times,
            depths,
            3 * present,
            5 * present,
            2 * oxygen,
            oxygen,
            oxygen,
            oxygen,
            oxygen_saturation=10 * oxygen,
            par=500 * present,
            wind_10m=3 * present,
            pressure_hpa=1000 * present,
        ),
    )
