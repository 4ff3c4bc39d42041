"""A site's days by the Fourier or the light-response method, each from the window around it."""

from dataclasses import dataclass

import numpy as np

from limnopulse.science.arrays import FloatArray, IntArray
from limnopulse.science.concerns import Concern, Missing
from limnopulse.science.conditions import Conditions
from limnopulse.science.days import DAY_S, HOUR_S
from limnopulse.science.estimates import Estimate
from limnopulse.science.notes import Topic
from limnopulse.science.physics.gas import oxygen_transfer_velocity
from limnopulse.science.results import STEPS_PER_DAY, Z_95
from limnopulse.science.tables import SENSOR_REACH_M, assumptions
from limnopulse.science.tidal import fourier, light_response
from limnopulse.science.tidal.samples import Samples
from limnopulse.science.tidal.sensors import Sensor, Window, oxygen_sensors, tracers
from limnopulse.science.tidal.verdict import window_concerns
from limnopulse.science.tidal.waves import Waves, mean_waves

CURVE_ERROR = 0.2  # of a day's GPP: mixing follows the light too, and the algae change
MOST_ASSUMED_LIGHT = 0.25
# A miss is Kd times the distance from the best depth; at 0.7 the light is off by a factor of two.
MOST_OPTICAL_MISS, MISS_ERROR = 0.7, 0.5
SHALLOWEST_MIXING_M = 2.0
SCHMIDT_600_C = 17.5  # stands in for a missing temperature
_FOURIER_TOPICS = {Topic.OXYGEN, Topic.ICE}
_LIGHT_TOPICS = {Topic.OXYGEN, Topic.LIGHT, Topic.CLARITY}


@dataclass(frozen=True)
class _Seen:
    """What the sensors saw in the window around a day."""

    window: Window
    index: int
    sensors: list[Sensor]
    waves: list[Waves]
    tracers: list[Sensor]
    daylight: float


def estimate_days(conditions: Conditions, indices: range) -> list[Estimate | str]:
    sensors, carried = oxygen_sensors(conditions), tracers(conditions)
    by_fourier = conditions.site.model.method == "fourier"
    estimate = _fourier if by_fourier else _light_response
    days = (_look(conditions, index, sensors, carried, by_fourier) for index in indices)
    return [day if isinstance(day, Missing) else estimate(day) for day in days]


def _look(
    conditions: Conditions, index: int, sensors: list[Sensor], carried: list[Sensor], chain: bool
) -> _Seen | Missing:
    site = conditions.site
    reach, chosen = site.model.window_days // 2, site.model.sensor_depth_m is not None
    window = Window.of(conditions, index - reach, index + reach)
    if not (present := window.fullest(sensors)):
        return Missing.SENSOR if chosen else Missing.WINDOW
    if not (wet := [sensor for sensor in present if sensor.depth_m < window.bed_m]):
        return Missing.LAYERS
    used = wet if chain and not chosen else wet[:1]
    fits = [(sensor, waves) for sensor in used if (waves := window.waves(sensor))]
    if not fits:
        return Missing.WINDOW
    daylight = fourier.daylight_between(window.start_s, window.end_s, site.latitude)
    if daylight < fourier.LEAST_DAYLIGHT:
        return Missing.NO_DAY_AND_NIGHT
    return _Seen(
        window, index, [one for one, _ in fits], [one for _, one in fits], carried, daylight
    )


def _fourier(seen: _Seen) -> Estimate:
    window, conditions = seen.window, seen.window.conditions
    depths, places, replicates = np.unique(
        [sensor.depth_m for sensor in seen.sensors], return_inverse=True, return_counts=True
    )
    mixed_m, guessed = window.mixed_depth()
    edges = _edges(depths, max(mixed_m, depths[0]) if guessed else mixed_m, window.bed_m)
    volumes, surface = window.volumes(edges)
    shares = (volumes / replicates)[places] / volumes.sum()
    mean_depth = float(volumes.sum()) / surface
    waves, remove = mean_waves(seen.waves, shares), conditions.site.model.remove_tides
    carried = window.advection(waves, seen.tracers)
    if not remove:
        plain = zip(seen.sensors, seen.waves, strict=True)
        waves = mean_waves([window.waves(one, tides=False) or fit for one, fit in plain], shares)
    waves, tide = carried.taken_from(waves, remove)

    exchange = _transfer_velocity(window) / mean_depth if edges[0] == 0 else 0.0
    rate = fourier.fourier_rate(waves, seen.daylight, exchange, tide)
    concerns = window_concerns(
        window, seen.index, seen.sensors[0], waves, tide, rate.gpp, rate.error
    )
    concerns |= {Concern.BELOW_MIXING} if edges[0] > 0 else set()
    concerns |= {Concern.MIDNIGHT_SUN} if seen.daylight > 0.99 else set()
    notes = list(assumptions(conditions, seen.index, _FOURIER_TOPICS))
    low, high = own_low, own_high = rate.interval
    if guessed:
        # The areal interval reaches from a shallow mixed layer to one that touches the bed.
        least_m = min(max(2 * depths[-1], SHALLOWEST_MIXING_M), edges[-1])
        possible = np.cumsum(window.volumes(np.array([0, least_m, window.bed_m]))[0])
        low, high = np.array(rate.interval) * possible / volumes.sum()
        notes.append(
            "No temperature profile: the water is taken as mixed to "
            f"{'the bed' if mixed_m == window.bed_m else f'{mixed_m:.1f} m'}. "
            "Set mixed_depth_m under [model] if you know better."
        )
    return Estimate(
        gpp=rate.gpp,
        gpp_low=low,
        gpp_high=high,
        sensor_depth_m=float(depths[0]),
        depth_from_m=float(edges[0]),
        depth_to_m=float(edges[-1]),
        mean_depth_m=mean_depth,
        concerns=concerns,
        assumptions=notes,
        details={"volume_m3": float(volumes.sum()), "gpp_low": own_low, "gpp_high": own_high},
        observed=_observed(seen),
    )


def _edges(depths_m: FloatArray, mixed_m: float, bed_m: float) -> FloatArray:
    """Each sensor speaks for the water nearest to it, and for the mixed layer if it lies in it."""
    reach = max(np.diff(depths_m)[-1:].sum(), SENSOR_REACH_M) / 2
    top = 0.0 if depths_m[0] <= mixed_m else max(mixed_m, depths_m[0] - SENSOR_REACH_M / 2)
    alone_in_it = len(depths_m) == 1 and top == 0
    bottom = mixed_m if alone_in_it else max(mixed_m, depths_m[-1] + reach)
    return np.array([top, *(depths_m[1:] + depths_m[:-1]) / 2, min(bottom, bed_m)])


def _transfer_velocity(window: Window) -> float:
    """The window's mean for oxygen [m/d]."""
    conditions, steps = window.conditions, window.steps
    water = conditions.water
    surface = water.temperature.complete(steps).values[:, :1]
    temperature = surface[:, 0] if surface.size else np.array(SCHMIDT_600_C)
    velocity = oxygen_transfer_velocity(np.nan_to_num(conditions.k600[steps]), temperature)
    open_water = ~water.ice[window.days].repeat(STEPS_PER_DAY)
    return float(np.mean(velocity * open_water)) * DAY_S / HOUR_S


def _light_response(seen: _Seen) -> Estimate | str:
    window, index, (sensor,), (waves,) = seen.window, seen.index, seen.sensors, seen.waves
    conditions, weather = window.conditions, window.conditions.weather
    oxygen = sensor.samples.between(window.start_s, window.end_s)
    carried, remove = window.advection(waves, seen.tracers), conditions.site.model.remove_tides
    oxygen = waves.without_tides(oxygen, carried.wave) if remove else oxygen
    waves, tide = carried.taken_from(waves, remove)
    # A light sensor's offset, or a lamp, must not turn night into day.
    par = (weather.par * (weather.clear_sky_par > 0))[window.steps]
    seconds = window.start_s + np.arange(len(par)) * DAY_S / STEPS_PER_DAY
    if not (curve := light_response.fit_curve(oxygen, Samples(seconds, par))):
        return Missing.NO_DAY_AND_NIGHT

    today = par.reshape(-1, STEPS_PER_DAY)[index - window.days.start]
    gpp, usual = (24 * float(curve.production(light).mean()) for light in (today, par))
    kd = float(weather.attenuation[index])
    edges = light_response.lit_slices(kd, window.bed_m)
    volumes, surface = window.volumes(edges)
    areal = 24 * float(curve.column(today, kd, sensor.depth_m, edges).mean(axis=0) @ volumes)

    error = fourier.fourier_rate(waves, seen.daylight, 0, tide).error
    mixed_m, guessed = window.mixed_depth()
    best_m = light_response.best_depth(
        kd, min(window.bed_m, light_response.EUPHOTIC / kd) if guessed else mixed_m
    )
    miss = kd * abs(sensor.depth_m - best_m)
    relative = np.hypot(CURVE_ERROR, MISS_ERROR * min(miss, light_response.EUPHOTIC))
    half = Z_95 * float(np.hypot(error * gpp / usual if usual else error, relative * gpp))
    found = {
        Concern.NEGATIVE: gpp < 0,
        Concern.SENSOR_DEPTH: miss > MOST_OPTICAL_MISS,
        Concern.ASSUMED_LIGHT: max(
            weather.light_assumed[index], weather.light_assumed[window.days][_read(seen)].mean()
        )
        > MOST_ASSUMED_LIGHT,
    }
    advice = (
        "The light response at the sensor is taken to hold at every depth. That is truest with "
        f"the sensor about {max(round(2 * best_m) / 2, 0.5):g} m down."
    )
    return Estimate(
        gpp=gpp,
        gpp_low=max(gpp - half, 0.0) if gpp >= 0 else gpp - half,
        gpp_high=gpp + half,
        sensor_depth_m=sensor.depth_m,
        depth_from_m=0.0,
        depth_to_m=window.bed_m,
        mean_depth_m=areal / surface / gpp if gpp else 0.0,
        concerns=window_concerns(window, index, sensor, waves, tide, usual, error)
        | {concern for concern, holds in found.items() if holds},
        assumptions=[*assumptions(conditions, index, _LIGHT_TOPICS), advice],
        details={"pmax": curve.pmax, "alpha": curve.alpha(kd * sensor.depth_m), "r2": curve.r2},
        observed=_observed(seen),
    )


def _read(seen: _Seen) -> IntArray:
    """The days of the window that have oxygen, counted from its first."""
    window = seen.window
    seconds = seen.sensors[0].samples.between(window.start_s, window.end_s).seconds
    return np.unique((seconds - window.start_s) // DAY_S).astype(int)


def _observed(seen: _Seen) -> FloatArray:
    chain, first = seen.window.conditions.water.oxygen, seen.index * STEPS_PER_DAY
    columns = chain.values[first : first + STEPS_PER_DAY, chain.depths_m == seen.sensors[0].depth_m]
    return np.asarray(columns[:, np.isnan(columns).sum(axis=0).argmin()])
