"""Which methods suit a record, which is best, and whether tides make daily rates unsafe."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from limnopulse.science.conditions import Conditions
from limnopulse.science.inventory import Inventory, take_inventory
from limnopulse.science.methods import METHODS, SURFACE_METHODS, TIDAL_METHODS, Method
from limnopulse.science.site import Site
from limnopulse.science.surface import saturation
from limnopulse.science.surface.sensor import sensor_days
from limnopulse.science.tidal import verdict, waves
from limnopulse.science.tidal.signs import TideSigns, tide_signs

USUAL_DAYS = 30
ENOUGH_DAYS = 20  # with oxygen, of the usual number
FEWEST_DAYS_TO_SHARE = 4

_NO_OXYGEN = "No finished day of this period has good oxygen readings."
_STRENGTHS: dict[Method, str] = {
    "layers": "Fits every depth that the sensors reach, and lets each day learn from its weeks.",
    "bookkeeping": "Adds up the changes by day and by night. It needs no light, but takes all "
    "noise for metabolism.",
    "ols": "Regresses each change in oxygen on light and temperature. Simple, but easily swayed "
    "by noise.",
    "mle": "Fits the day's curve, and blames the misfit on either the sensor or the water.",
    "kalman": "Fits the day's curve, and tells the sensor's noise from the water's own.",
    "bayesian": "Like the Kalman filter, with uncertain gas exchange and priors that you can set.",
    "fourier": "Takes a window's mean GPP from the daily wave of oxygen. It needs no light or "
    "temperature, and gives no ER.",
    "light-response": "Fits production against light over a window, and gives each day's GPP "
    "down to the bed, but no ER.",
}


@dataclass(frozen=True)
class Suitability:
    """A method applies if the readings hold what it needs."""

    method: Method
    applies: bool
    reason: str


@dataclass(frozen=True)
class Advice:
    methods: tuple[Suitability, ...]
    best: Method | None
    reason: str
    warning: str | None = None
    signs: TideSigns | None = None
    tidal: bool = False  # shown by the readings; a warning may also be a mere suspicion
    light_saturates: bool = False  # and the site's settings do not allow for it

    def reads_low(self, method: str) -> bool:
        return self.light_saturates and method in saturation.STRAIGHT_METHODS

    def is_unsafe(self, method: str) -> bool:
        return self.tidal and method not in TIDAL_METHODS


def recent_period(days: Sequence[date]) -> tuple[date, date]:
    """Of days with oxygen, in order: the latest month of them, passing over stragglers."""
    starts = [bisect_right(days, day - timedelta(USUAL_DAYS)) for day in days]
    counts = [end + 1 - start for end, start in enumerate(starts)]
    enough = min(ENOUGH_DAYS, ENOUGH_DAYS / USUAL_DAYS * max(counts))
    end = max(end for end, count in enumerate(counts) if count >= enough)
    return days[starts[end]], days[end]


def without_oxygen() -> Advice:
    lacking = tuple(Suitability(method, False, "Needs oxygen readings.") for method in METHODS)
    return Advice(lacking, None, _NO_OXYGEN)


def advise(conditions: Conditions, first: date, last: date) -> Advice:
    """The axis should reach half of a tidal window beyond the period."""
    site = conditions.site
    days = range((first - conditions.axis.first).days, (last - conditions.axis.first).days + 1)
    held = take_inventory(conditions, days)
    if not held.oxygen_days:
        return without_oxygen()
    # A chosen sensor that is missing must not hide the tide.
    watched = conditions if held.has_sensor else conditions.with_model(sensor_depth_m=None)
    signs = tide_signs(watched, days[0], days[-1])
    tidal = signs is not None and signs.tidal
    saturates = not tidal and _light_saturates(conditions, days)
    methods = tuple(_suitability(method, site, held, tidal, saturates) for method in METHODS)
    usable = {one.method for one in methods if one.applies}
    diurnal = signs is not None and signs.diurnal_tides
    ranked = (choice for choice in _ranking(site, held, tidal, diurnal) if choice[0] in usable)
    best, reason = next(ranked, (None, "The readings lack something that each method needs."))
    return Advice(methods, best, reason, _warning(site, signs, tidal), signs, tidal, saturates)


def _light_saturates(conditions: Conditions, days: range) -> bool:
    fitted = conditions.with_model(method=saturation.STRAIGHT_METHODS[0])
    if not saturation.is_straight(fitted.site.model):
        return False
    tried = saturation.try_responses(fitted, sensor_days(fitted, days).items())
    return saturation.saturates(list(tried.values()))


def _suitability(
    method: Method, site: Site, held: Inventory, tidal: bool, saturates: bool
) -> Suitability:
    if lack := _lack(method, site, held):
        return Suitability(method, False, lack)
    windowed = method in TIDAL_METHODS
    cautions = {
        "It reads the tide as metabolism.": tidal and not windowed,
        "No light was measured, so its days are doubtful.": not held.has_light
        and method not in ("bookkeeping", "fourier"),
        "Production levels off in bright light here, so it reads low without saturating_light.": (
            saturates and method in saturation.STRAIGHT_METHODS
        ),
        "It uses one sensor of the chain.": held.depths > 1 and method in SURFACE_METHODS,
        f"The readings fill too little of {site.model.window_days} days for a good verdict.": (
            windowed and held.window_cover < verdict.LEAST_COVER
        ),
    }
    found = [caution for caution, holds in cautions.items() if holds]
    return Suitability(method, True, " ".join([_STRENGTHS[method], *found]))


def _lack(method: Method, site: Site, held: Inventory) -> str | None:
    if method != "layers" and not held.has_sensor:
        return f"No oxygen sensor lies at {site.model.sensor_depth_m:g} m. Check sensor_depth_m."
    if method != "layers" and not held.has_sun:
        return "Needs daylight, and the sun did not rise on these days."
    if method in TIDAL_METHODS:
        if held.window_cover < waves.LEAST_COVER:
            window = site.model.window_days
            return f"Needs oxygen readings on at least half of {window} days in a row."
    elif not held.temperature_days:
        return "Needs water temperature all day, for the exchange with the air."
    elif method == "layers" and not held.layer_days:
        return "Needs a whole day of oxygen readings with no long gap."
    elif method != "layers" and not held.sensor_days:
        return "Needs an oxygen reading about every two hours through most of a day."
    if method in ("bookkeeping", "light-response") and not held.has_night:
        return "Needs dark nights, and the sun did not set on these days."
    return None


def _ranking(site: Site, held: Inventory, tidal: bool, diurnal: bool) -> list[tuple[Method, str]]:
    """Best first, each with what to say if it is the first that applies."""
    by_depth = f"Oxygen is read at {held.depths} depths, and no other method gives rates by depth."
    shares = site.model.scheme().share_days and held.layer_days >= FEWEST_DAYS_TO_SHARE
    unprofiled = site.kind == "estuary" and held.depths == 1 and not held.has_mixed_depth
    choices: list[tuple[Method, bool, str]] = [
        (
            "fourier",
            tidal and held.depths > 1 and not diurnal,
            "It tells the daily wave of oxygen from the tide, at every depth of the chain.",
        ),
        (
            "light-response",
            tidal and held.has_light,
            "It averages the tide out and, with the light known, still follows single days.",
        ),
        ("fourier", tidal, "It tells the daily wave of oxygen from the tide, and needs no light."),
        (
            "light-response",
            unprofiled and held.has_light,
            "Nothing tells how deep this estuary mixes, and only it needs no mixed depth. "
            "For ER, set mixed_depth_m and use the depth layers.",
        ),
        ("layers", held.depths > 1, by_depth),
        ("layers", shares, "Even with one sensor it is steadiest: each day learns from its weeks."),
        ("bayesian", held.has_light, "It fits one sensor's days singly, and allows for noise."),
        ("bookkeeping", True, "With one sensor and no light readings, it assumes least."),
        ("layers", True, "No other daily method can use these readings."),
        ("fourier", True, "No daily method can use these readings, and it needs only oxygen."),
    ]
    meanwhile = "It will have to do until the record is long enough for a tidal method."
    return [
        (method, meanwhile if tidal and method not in TIDAL_METHODS else why)
        for method, holds, why in choices
        if holds
    ]


def _warning(site: Site, signs: TideSigns | None, tidal: bool) -> str | None:
    if signs is None and site.kind != "lake":
        return (
            f"Tides may make daily rates unsafe in this {site.kind}. "
            "There are too few days of oxygen to tell."
        )
    if signs is None or not tidal:
        return None
    tide = max(signs.semidiurnal, signs.diurnal_tide)
    warning = (
        f"Tides make daily rates unsafe: they move the oxygen by ±{tide:.2g} mg/L, "
        f"and the daily cycle by ±{signs.daily:.2g}."
    )
    if signs.diurnal_tides:
        warning += " Part of the tide comes once a day, which can mislead the tidal methods too."
    return warning
