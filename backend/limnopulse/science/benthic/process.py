"""One burst, from raw samples to its flux, turbulence, footprint and verdict."""

from dataclasses import dataclass, replace

import numpy as np

from limnopulse.errors import InputError
from limnopulse.science.arrays import BoolArray, FloatArray
from limnopulse.science.benthic import series
from limnopulse.science.benthic.burst import Burst
from limnopulse.science.benthic.flux import STEADINESS_PARTS, advance, eddy_flux, find_lag
from limnopulse.science.benthic.footprint import footprint
from limnopulse.science.benthic.reasons import BurstReason
from limnopulse.science.benthic.results import BurstResult
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.science.benthic.turbulence import describe_turbulence
from limnopulse.science.results import Verdict

# Short of the round figures, so that a burst may lack a few samples of 1 or 5 minutes.
LEAST_S, SHORT_S = 50, 290
LEAST_SAMPLES = 50
LEAST_RATE_HZ = 2
MOST_GAPS, MANY_GAPS, MANY_SPIKES = 0.5, 0.1, 0.03
STEEP_DEG = 20
IN_AIR_M = 0.5  # what a pressure sensor's offset and the weather can add up to
CURRENT_CHANGE = 0.5  # of the mean speed
OXYGEN_RANGE = (-0.5, 30)  # anoxic water may read a little under zero
# Past these, a number is an error code.
FASTEST_M_S, LARGEST_OXYGEN = 20, 1e9
ROUNDING = 1e-10

NO_DRAG = "The flow does not drag on the bed, so the roughness and the footprint are doubtful."
NO_ROUGHNESS = "The stress is less than any bed gives, so there is no roughness and no footprint."
NO_DEPTH = "The footprint needs the water depth."
NO_ANISOTROPY = "The width is that of isotropic turbulence."


@dataclass(frozen=True)
class _Cleaned:
    velocity: FloatArray  # axis by sample; the axes have the same gaps
    oxygen: FloatArray | None
    gap_share: float
    spike_share: float


def process_burst(
    burst: Burst, settings: DeploymentSettings, water_depth_m: float | None = None
) -> BurstResult:
    """Poor data give a verdict, not an error. A water depth in the settings goes first."""
    _check_shapes(burst)
    cleaned = _clean(burst, settings)
    result = BurstResult(
        start=burst.start,
        duration_s=len(burst.velocity) / burst.rate_hz,
        verdict=Verdict.GOOD,
        reason="",
        heading_deg=_number(burst.heading_deg),
        par=_number(burst.par),
        temperature=_number(burst.temperature),
        pressure_m=_number(burst.pressure_m),
        gap_share=cleaned.gap_share,
        spike_share=cleaned.spike_share,
    )
    if result.duration_s < LEAST_S or len(burst.velocity) < LEAST_SAMPLES:
        return _refuse(result, BurstReason.TOO_SHORT)
    if _mostly_missing(cleaned.velocity[0]):
        # Pressure alone could be a shallow stream's, and exactly zero a dead sensor's.
        in_air = 0 < abs(result.pressure_m) < IN_AIR_M
        return _refuse(result, BurstReason.OUT_OF_WATER if in_air else BurstReason.NO_VELOCITY)
    if any(_is_stuck(axis) for axis in cleaned.velocity):
        return _refuse(result, BurstReason.STUCK_VELOCITY)

    result = _doubt(
        result,
        {
            BurstReason.SHORT: result.duration_s < SHORT_S,
            BurstReason.SLOW: burst.rate_hz < LEAST_RATE_HZ,
            BurstReason.GAPS: cleaned.gap_share > MANY_GAPS,
            BurstReason.SPIKES: cleaned.spike_share > MANY_SPIKES,
        },
    )
    result, velocity = _with_current(result, cleaned.velocity, settings)
    eddies = np.stack([_detrend(axis, settings, burst.rate_hz) for axis in velocity])
    depth_m = settings.water_depth_m or water_depth_m
    result = _with_turbulence(result, eddies, burst.rate_hz, settings.height_m, depth_m)
    if cleaned.oxygen is None:
        return result
    return _with_flux(result, eddies[2], cleaned.oxygen, burst.rate_hz, settings)


def _check_shapes(burst: Burst) -> None:
    shape = np.shape(burst.velocity)
    if len(shape) != 2 or shape[1] != 3:
        raise InputError(f"velocity has the shape {shape}: give a row of three for each sample.")
    for name, values in (("oxygen", burst.oxygen), ("quality", burst.quality)):
        if values is not None and np.shape(values) != shape[:1]:
            raise InputError(f"{name} needs one value for each of the {shape[0]} velocities.")
    if not 0 < burst.rate_hz < np.inf:
        raise InputError(f"rate_hz is {burst.rate_hz}: give the number of samples in a second.")


def _clean(burst: Burst, settings: DeploymentSettings) -> _Cleaned:
    def spikes_of(values: FloatArray) -> BoolArray:
        return series.find_spikes(values, burst.rate_hz, settings.spike_threshold)

    velocity = np.array(np.transpose(burst.velocity), dtype=float, order="C")
    gaps = ~np.all(np.abs(velocity) < FASTEST_M_S, axis=0)
    if burst.quality is not None:
        gaps |= np.less(burst.quality, settings.min_correlation)
    velocity[:, gaps] = np.nan
    # Each beam enters all three axes, so a spike in one spoils the others.
    spikes = np.any([spikes_of(axis) for axis in velocity], axis=0)
    velocity[:, spikes] = np.nan

    oxygen = None
    if burst.oxygen is not None:
        oxygen = np.where(np.abs(burst.oxygen) < LARGEST_OXYGEN, burst.oxygen, np.nan).astype(float)
        knocks = spikes_of(oxygen)
        gaps, spikes = gaps | np.isnan(oxygen), spikes | knocks
        oxygen[knocks] = np.nan
    count = max(len(gaps), 1)
    return _Cleaned(velocity, oxygen, float(gaps.sum() / count), float(spikes.sum() / count))


def _with_current(
    result: BurstResult, velocity: FloatArray, settings: DeploymentSettings
) -> tuple[BurstResult, FloatArray]:
    rotated, yaw, pitch = series.rotate(velocity, remove_tilt=settings.rotation == "double")
    speed, tilt = float(np.nanmean(rotated[0])), float(np.degrees(pitch))
    # Yaw runs anticlockwise, and bearings clockwise.
    direction = float(np.nan_to_num(result.heading_deg) - np.degrees(yaw)) % 360
    along, across = (series.part_means(axis, STEADINESS_PARTS) for axis in rotated[:2])
    weak = speed < settings.min_current_m_s
    changed = np.hypot(along - speed, across).max() > CURRENT_CHANGE * speed
    doubts = {
        BurstReason.WEAK_CURRENT: weak,
        BurstReason.UNSTEADY_CURRENT: changed and not weak,
        BurstReason.TILT: abs(tilt) > STEEP_DEG and not weak,
    }
    result = replace(result, current_m_s=speed, direction_deg=direction, tilt_deg=tilt)
    return _doubt(result, doubts), rotated


def _with_turbulence(
    result: BurstResult, eddies: FloatArray, rate_hz: float, height_m: float, depth_m: float | None
) -> BurstResult:
    turbulence = describe_turbulence(eddies, rate_hz, result.current_m_s, height_m)
    scale_x, scale_y, scale_z = turbulence.time_scales_s.tolist()
    result = replace(
        _doubt(result, {BurstReason.WAVES: turbulence.waves}),
        friction_velocity_m_s=turbulence.friction_velocity_m_s,
        roughness_m=turbulence.roughness_m,
        time_scale_x_s=scale_x,
        time_scale_y_s=scale_y,
        time_scale_z_s=scale_z,
        anisotropy_x=float(turbulence.anisotropy[0]),
        anisotropy_y=float(turbulence.anisotropy[1]),
    )
    if depth_m is None:
        return replace(result, footprint_note=NO_DEPTH)
    if np.isnan(result.roughness_m):
        return replace(result, footprint_note=NO_ROUGHNESS)
    notes = [] if turbulence.drags_on_bed else [NO_DRAG]
    anisotropy = result.anisotropy_y
    if np.isnan(anisotropy):
        anisotropy = 1.0
        notes.append(NO_ANISOTROPY)
    try:
        found = footprint(height_m, result.roughness_m, depth_m, anisotropy=anisotropy)
    except InputError as error:
        return replace(result, footprint_note=" ".join([*notes, str(error)]))
    return replace(
        result,
        footprint_length_m=found.length_m,
        footprint_width_m=found.width_m,
        footprint_peak_m=found.peak_distance_m,
        footprint_note=" ".join([*notes, *found.warnings]),
    )


def _with_flux(
    result: BurstResult,
    up: FloatArray,
    oxygen: FloatArray,
    rate_hz: float,
    settings: DeploymentSettings,
) -> BurstResult:
    if _mostly_missing(oxygen):
        return _refuse(result, BurstReason.NO_OXYGEN)
    result = replace(result, oxygen=float(np.nanmean(oxygen)))
    if _is_stuck(oxygen):
        return _refuse(result, BurstReason.STUCK_OXYGEN)

    swirls = _detrend(oxygen, settings, rate_hz)
    lag, beyond = _choose_lag(up, swirls, rate_hz, settings)
    swirls = advance(swirls, lag or 0)
    unpaired = np.isnan(up + swirls)
    if unpaired.mean() > MOST_GAPS:
        return _refuse(result, BurstReason.NO_OXYGEN)
    up, swirls = (series.remove_mean(np.where(unpaired, np.nan, one)) for one in (up, swirls))
    flux = eddy_flux(up, swirls, rate_hz)
    doubts = {
        BurstReason.UNSTEADY_FLUX: not flux.steady,
        BurstReason.LONG_LAG: beyond,
        BurstReason.ODD_OXYGEN: not OXYGEN_RANGE[0] <= result.oxygen <= OXYGEN_RANGE[1],
    }
    return replace(
        _doubt(result, doubts),
        flux=flux.value,
        flux_error=flux.error,
        lag_s=np.nan if lag is None else lag / rate_hz,
        cumulative_time_s=flux.cumulative_time_s,
        cumulative_flux=flux.cumulative,
        cospectrum_hz=flux.cospectrum_hz,
        cospectrum=flux.cospectrum,
    )


def _choose_lag(
    up: FloatArray, swirls: FloatArray, rate_hz: float, settings: DeploymentSettings
) -> tuple[int | None, bool]:
    """The lag in samples, and whether the bound held it back."""
    if settings.lag_s is not None:
        return round(settings.lag_s * rate_hz), False
    lag = find_lag(up, swirls, rate_hz, settings.max_lag_s)
    bound = round(settings.max_lag_s * rate_hz)
    if lag is None or abs(lag) <= bound:
        return lag, False
    return (bound if lag > 0 else -bound), True


def _detrend(values: FloatArray, settings: DeploymentSettings, rate_hz: float) -> FloatArray:
    if settings.detrending == "running":
        return series.remove_running_mean(values, settings.running_mean_s * rate_hz)
    return (
        series.remove_mean(values) if settings.detrending == "mean" else series.remove_line(values)
    )


def _mostly_missing(values: FloatArray) -> bool:
    return bool(np.isnan(values).mean() > MOST_GAPS)


def _is_stuck(values: FloatArray) -> bool:
    return bool(np.nanmax(np.abs(series.remove_line(values))) < ROUNDING)


def _number(value: float | None) -> float:
    return np.nan if value is None else float(value)


def _refuse(result: BurstResult, reason: BurstReason) -> BurstResult:
    return replace(result, verdict=Verdict.NONE, reason=reason.value)


def _doubt(result: BurstResult, doubts: dict[BurstReason, bool]) -> BurstResult:
    raised = [reason.value for reason, holds in doubts.items() if holds]
    if not raised:
        return result
    reason = " ".join([result.reason, *raised]).strip()
    return replace(result, verdict=Verdict.DOUBTFUL, reason=reason)
