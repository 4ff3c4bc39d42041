"""Fitted rates against true ones."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from benchmarks.lakes import Case
from limnopulse.science.results import Metabolism

RATES = ("gpp", "er")


def compare(case: Case, fitted: Metabolism) -> pd.DataFrame:
    """Every true day, with errors and half-widths as shares of the lake's mean true rate."""
    assert case.truth is not None
    days = case.truth[["date", *RATES]].merge(fitted.daily, "left", "date", suffixes=("_true", ""))
    for rate in RATES:
        true, low, high = days[f"{rate}_true"], days[f"{rate}_low"], days[f"{rate}_high"]
        days[f"{rate}_error"] = (days[rate] - true) / true.mean()
        days[f"{rate}_own_error"] = (days[rate] / true - 1).abs()
        days[f"{rate}_half_width"] = (high - low) / 2 / true.mean()
        days[f"{rate}_held"] = true.between(low, high)
    return days


def covered(case: Case, fitted: Metabolism) -> Case:
    """With the truth of the water that each day covers, where one sensor sees only the top."""
    assert case.layer_truth is not None and case.site.area_m2
    reach = fitted.daily[["date", "depth_to_m"]].dropna()
    cells = case.layer_truth.merge(reach, on="date", suffixes=("", "_seen"))
    top, bottom = cells["depth_from_m"], cells["depth_to_m"]
    inside = ((cells["depth_to_m_seen"] - top) / (bottom - top)).clip(0, 1)
    areal = cells[list(RATES)].mul(inside * cells["volume_m3"] / case.site.area_m2, axis=0)
    return case._replace(truth=areal.groupby(cells["date"]).sum().reset_index())


def score(comparisons: Iterable[pd.DataFrame]) -> dict[str, float]:
    """Shares and ratios over all the days that have an estimate."""
    every = pd.concat(comparisons)
    days = every.dropna(subset="gpp")
    good = days["verdict"] == "good"
    scores = {"estimated": len(days) / len(every), "good": good.mean()}
    for rate in RATES:
        error = days[f"{rate}_error"]
        scores[f"{rate}_bias"] = error.mean()
        scores[f"{rate}_error"] = error.abs().mean()
        scores[f"{rate}_held"] = days[f"{rate}_held"].mean()
        scores[f"{rate}_held_if_good"] = days[f"{rate}_held"][good].mean()
        scores[f"{rate}_width"] = days[f"{rate}_half_width"].median() / error.abs().mean()
    own = days["gpp_own_error"] + days["er_own_error"]
    of_mean = days["gpp_error"].abs() + days["er_error"].abs()
    scores["doubtful_ratio"] = own[~good].mean() / own[good].mean()
    scores["doubtful_ratio_of_mean"] = of_mean[~good].mean() / of_mean[good].mean()
    return scores


def layers_held(case: Case, fitted: Metabolism) -> pd.DataFrame:
    """Whether each layer's interval holds its true rates, to the 0.001 g/m³/d that matters."""
    assert case.layer_truth is not None
    fine, layers = case.layer_truth, fitted.layers
    tops = np.unique(layers["depth_from_m"])
    fine = fine[fine["depth_to_m"] <= layers["depth_to_m"].max()]
    top = tops[np.searchsorted(tops, fine["depth_from_m"], side="right") - 1]
    mass = fine[list(RATES)].mul(fine["volume_m3"], axis=0).assign(volume=fine["volume_m3"])
    mass = mass.groupby([fine["date"], pd.Series(top, fine.index, name="depth_from_m")]).sum()
    true = mass[list(RATES)].div(mass["volume"], axis=0).reset_index()
    both = layers.merge(true, on=["date", "depth_from_m"], suffixes=("", "_true"))
    return pd.DataFrame(
        {
            rate: both[f"{rate}_true"].between(
                both[f"{rate}_low"] - 1e-3, both[f"{rate}_high"] + 1e-3
            )
            for rate in RATES
        }
    )
