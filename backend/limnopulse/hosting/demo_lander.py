"""The demo lake's eddy-covariance deployment: three simulated days of its latest summer."""

from datetime import date
from typing import Any

import numpy as np

from limnopulse.science.days import day_start
from limnopulse.science.site import Site
from limnopulse.science.synthetic.lander import LanderScenario, simulate_lander

DAYS = 3
WATER_DEPTH_M = 3.0
# A slow instrument that rests half of the time keeps the demo's start short.
RATE_HZ, BURST_S, CYCLE_S = 2, 900, 1800

_HEADER = "seconds,u (m/s),v (m/s),w (m/s),O2 (mg/L),PAR (µmol/m²/s)\n"
_ROW = "%.1f,%.4f,%.4f,%.4f,%.5f,%.0f\n"


def demo_deployment(site: Site, last_day: date) -> tuple[bytes, dict[str, Any]]:
    """A table, and the keys to send it with."""
    year = last_day.year if last_day >= date(last_day.year, 7, DAYS) else last_day.year - 1
    scenario = LanderScenario(
        start=day_start(date(year, 7, 1), site.longitude),
        days=DAYS,
        rate_hz=RATE_HZ,
        latitude=site.latitude,
        longitude=site.longitude,
    )
    record = simulate_lander(scenario)
    rows = np.column_stack([record.seconds, record.velocity, record.oxygen, record.par])
    rows = rows[record.seconds % CYCLE_S < BURST_S]
    table = _HEADER + _ROW * len(rows) % tuple(rows.ravel().tolist())
    keys = {
        "name": "Lander at 3 m (simulated)",
        "height_m": scenario.height_m,
        "water_depth_m": WATER_DEPTH_M,
        "start_time": scenario.start.isoformat(),
    }
    return table.encode(), keys
