"""What a deployment gives: a flux and turbulence for each burst, and rates for each day."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from datetime import datetime
from math import nan

import numpy as np
import pandas as pd

from limnopulse.science.arrays import FloatArray
from limnopulse.science.results import RATE_COLUMNS, Verdict

MMOL_PER_GRAM = 1000 / 31.998  # of O₂
CURVE_POINTS = 100


def _no_curve() -> FloatArray:
    return np.empty(0)


@dataclass(frozen=True, kw_only=True)
class BurstResult:
    """NaN is a figure that the burst does not give.

    Fluxes are g O₂ m⁻² d⁻¹ of bed, positive out of the sediment. The verdict is on the flux,
    or on the turbulence if there is no oxygen channel. x runs along the current and y across it.
    """

    start: datetime  # UTC
    duration_s: float
    verdict: Verdict
    reason: str  # fixed sentences; empty when the verdict is good

    flux: float = nan
    flux_error: float = nan  # one standard error
    lag_s: float = nan  # by which oxygen trails the velocity

    current_m_s: float = nan
    # Whither the water flows, clockwise from north, or from the instrument's X axis if
    # `heading_deg` is NaN. The footprint lies the opposite way.
    direction_deg: float = nan
    heading_deg: float = nan
    tilt_deg: float = nan  # of the mean current, above the instrument's level
    friction_velocity_m_s: float = nan
    roughness_m: float = nan
    time_scale_x_s: float = nan
    time_scale_y_s: float = nan
    time_scale_z_s: float = nan
    anisotropy_x: float = nan  # Ex/Ez
    anisotropy_y: float = nan  # Ey/Ez

    footprint_length_m: float = nan
    footprint_width_m: float = nan
    footprint_peak_m: float = nan
    footprint_note: str = ""  # why the footprint is missing or uncertain

    oxygen: float = nan  # mean, mg/L
    par: float = nan
    temperature: float = nan
    pressure_m: float = nan
    spike_share: float = nan  # of the samples, 0 to 1
    gap_share: float = nan  # missing, or of low beam correlation

    # Each pair has one length, at most CURVE_POINTS, and is empty without a flux.
    cumulative_time_s: FloatArray = field(default_factory=_no_curve)
    cumulative_flux: FloatArray = field(default_factory=_no_curve)  # g O₂ m⁻² since the start
    cospectrum_hz: FloatArray = field(default_factory=_no_curve)
    cospectrum: FloatArray = field(default_factory=_no_curve)  # each band's flux; sums to `flux`


CURVES = ("cumulative_time_s", "cumulative_flux", "cospectrum_hz", "cospectrum")

# Every column but `start` and the texts is a float.
BURST_TEXT_COLUMNS = frozenset({"verdict", "reason", "footprint_note"})
_LAST = ("verdict", "reason")
BURST_COLUMNS = (
    *(one.name for one in fields(BurstResult) if one.name not in CURVES + _LAST),
    *_LAST,
)

# Rates are g O₂ m⁻² d⁻¹ of bed, with 95 % intervals. `date` is a `datetime.date`; `light_source`
# ("par" or "sun"), `verdict` and `reason` are texts; the rest are floats, NaN without a value.
BENTHIC_COLUMNS = (
    "date",
    *RATE_COLUMNS,
    "light_hours",  # of the day
    "light_hours_measured",  # covered by the bursts that were used
    "dark_hours_measured",
    "light_source",
    "verdict",
    "reason",
)


def burst_table(results: Iterable[BurstResult]) -> pd.DataFrame:
    """A row of BURST_COLUMNS for each burst."""
    rows = [[getattr(result, name) for name in BURST_COLUMNS] for result in results]
    return pd.DataFrame(rows, columns=list(BURST_COLUMNS)).astype({"verdict": str})
