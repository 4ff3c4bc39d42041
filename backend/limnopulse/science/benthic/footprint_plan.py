"""Planning a deployment: the footprint at a height, and the height that suits a patch of bed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from limnopulse.errors import InputError
from limnopulse.science.benthic import footprint as formulas
from limnopulse.science.benthic import tracer
from limnopulse.science.benthic.bed import bed_friction
from limnopulse.science.benthic.footprint import FITTED_PERCENT, Footprint, check_within

CURRENT_HEIGHT_M = 0.15  # as in the paper's Table 1
MOST_TRIALS = 10  # of the tracer model between the lowest height and the highest
MM_PER_M = 1000
WIDENING_DEPTH = 15  # in heights; in less, the model is over 10 % wider than the formula

FootprintMethod = Literal["formulas", "tracer"]


@dataclass(frozen=True, kw_only=True)
class Question:
    water_depth_m: float
    height_m: float | None = None
    roughness_m: float | None = None
    current_m_s: float | None = None
    anisotropy: float = 1.0
    patch_length_m: float | None = None
    patch_width_m: float | None = None
    method: FootprintMethod = "formulas"
    percent: float = FITTED_PERCENT
    gas_transfer_m_d: float | None = None


@dataclass(frozen=True)
class Plan:
    footprint: Footprint
    height_m: float
    roughness_m: float
    friction_velocity_m_s: float | None
    greatest_height_m: float | None  # at which the footprint stays inside the patch
    warnings: tuple[str, ...]


def plan(asked: Question) -> Plan:
    _check(asked)
    roughness, friction = _bed(asked)

    @cache
    def at(height_m: float) -> Footprint:
        setting = (height_m, roughness, asked.water_depth_m, asked.anisotropy)
        if asked.method == "formulas":
            return formulas.footprint(*setting)
        return tracer.tracer_footprint(
            *setting,
            percent=asked.percent,
            friction_velocity_m_s=friction,
            gas_transfer_m_d=asked.gas_transfer_m_d or tracer.USUAL_GAS_TRANSFER_M_D,
        )

    if asked.height_m is not None:
        at(asked.height_m)  # to refuse before the search
    greatest, notes = None, []
    if asked.patch_length_m or asked.patch_width_m:
        lowest, highest = _heights(asked, roughness)
        greatest = _greatest_height(asked, at, lowest, highest)
        if greatest == highest:
            notes.append(
                f"The patch has room to spare at {highest:g} m, the greatest height that this "
                "method plans for in this depth of water."
            )
    if (height := asked.height_m or greatest) is None:
        raise InputError("Give the measuring height, or the size of a patch to find one for.")
    if _overreach(asked, at(height)) > 1:
        notes.append(f"At {height:g} m, the footprint reaches beyond the patch.")
    if greatest:
        notes += [note for note in at(greatest).warnings if note not in at(height).warnings]
        is_shallow = asked.water_depth_m < WIDENING_DEPTH * max(height, greatest)
        if is_shallow and asked.patch_width_m and asked.method == "formulas":
            notes.append(
                "Shallow water also widens the footprint, which the formulas leave out. Check the "
                "patch's width with the tracer model."
            )
    return Plan(at(height), height, roughness, friction, greatest, (*at(height).warnings, *notes))


def _check(asked: Question) -> None:
    check_within("water depth", asked.water_depth_m, 0.05, 11_000, " m")
    for name, value, least, most, unit in (
        ("roughness", asked.roughness_m, 1e-8, 1, " m"),
        ("patch's length", asked.patch_length_m, 0.01, 100_000, " m"),
        ("patch's width", asked.patch_width_m, 0.01, 100_000, " m"),
        ("gas transfer velocity", asked.gas_transfer_m_d, 0.01, 100, " m/d"),
    ):
        if value is not None:
            check_within(name, value, least, most, unit)
    is_for_tracer = asked.percent != FITTED_PERCENT or asked.gas_transfer_m_d is not None
    if asked.method == "formulas" and is_for_tracer:
        raise InputError(
            f"The formulas are for {FITTED_PERCENT:g} % of the flux, and know no gas transfer. "
            "Choose the tracer method to set either."
        )


def _bed(asked: Question) -> tuple[float, float | None]:
    if asked.current_m_s is not None:
        bed = bed_friction(asked.current_m_s, CURRENT_HEIGHT_M, asked.roughness_m)
        return bed.roughness_m, bed.friction_velocity_m_s
    if asked.roughness_m is None:
        raise InputError("Give the bed's roughness, or for a smooth bed the speed of the current.")
    return asked.roughness_m, None


def _overreach(asked: Question, found: Footprint) -> float:
    """Above 1 if the footprint leaves the patch."""
    return max(
        found.length_m / (asked.patch_length_m or math.inf),
        found.width_m / (asked.patch_width_m or math.inf),
    )


def _heights(asked: Question, roughness_m: float) -> tuple[float, float]:
    """The range to search, in whole millimetres. Higher up, gas exchange would decide."""
    is_fitted = asked.method == "formulas"
    least, most = formulas.USABLE_HEIGHTS_M if is_fitted else formulas.HEIGHTS_M
    least = max(least, roughness_m / (formulas if is_fitted else tracer).ROUGHEST)
    most = min(most, asked.water_depth_m / formulas.LEAST_DEPTH)
    low, high = math.ceil(least * MM_PER_M), math.floor(most * MM_PER_M)
    if low > high:
        raise InputError(
            f"No height suits both a roughness of {roughness_m:.3g} m and water "
            f"{asked.water_depth_m:g} m deep: it must be over {least:.3g} m and under {most:.3g} m."
        )
    return low / MM_PER_M, high / MM_PER_M


def _greatest_height(
    asked: Question, at: Callable[[float], Footprint], lowest: float, highest: float
) -> float:
    from scipy.optimize import brentq

    if _overreach(asked, least := at(lowest)) > 1:
        raise InputError(
            f"The patch is too small. At {lowest:g} m, the least height that this method plans "
            f"for over this bed, the footprint is {least.length_m:.3g} m long and "
            f"{least.width_m:.3g} m wide."
        )
    fitting = [lowest]

    @cache
    def excess(height_m: float) -> float:
        try:
            overreach = _overreach(asked, at(height_m))
        except tracer.OutOfReach:
            return 10
        if overreach <= 1:
            fitting.append(height_m)
        return math.log(overreach)

    if excess(highest) > 0:
        # Size is nearly a power of height, so few trials are needed between logarithms.
        brentq(
            lambda log_height: excess(round(math.exp(log_height), 3)),
            math.log(lowest),
            math.log(highest),
            xtol=1e-4,
            maxiter=MOST_TRIALS if asked.method == "tracer" else 100,
            disp=False,
        )
    return max(fitting)
