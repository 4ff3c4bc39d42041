"""The tidal methods against GPPFourier, Cox's simulations and our own estuary.

python -m benchmarks.tidal [cox] [estuary]
"""

import sys
from datetime import timedelta

import numpy as np
import pandas as pd

from benchmarks.lakes import reference_folder
from limnopulse import tidal
from limnopulse.science.pipeline import fit_conditions, fit_days, prepare
from limnopulse.science.record import Channel, Variable
from limnopulse.science.site import Site
from limnopulse.science.synthetic.estuary import simulate_estuary
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario, Tides

MG_PER_UMOL = 0.032
SCHELDT = Site(name="Scheldt", kind="estuary", latitude=51.176, longitude=4.326, max_depth_m=10)
ADVISED = (1.5,)  # 1.54/Kd
SCENARIOS = {
    "sensor at 1.5 m": EstuaryScenario(oxygen_depths_m=ADVISED),
    "the same, another year's weather": EstuaryScenario(oxygen_depths_m=ADVISED, seed=1),
    "sensor at 1 m": EstuaryScenario(oxygen_depths_m=(1.0,)),
    "sensor at 2 m": EstuaryScenario(oxygen_depths_m=(2.0,)),
    "four sensors": EstuaryScenario(oxygen_depths_m=(1.0, 3.0, 5.0, 7.0)),
    "diurnal tides, 1.5 m": EstuaryScenario(
        oxygen_depths_m=ADVISED, tides=Tides(0.05, 0.02, 0, 0.5, 0.4)
    ),
}


def willmott_skill(found: pd.Series, true: pd.Series) -> float:
    spread = (found - true.mean()).abs() + (true - true.mean()).abs()
    return float(1 - ((found - true) ** 2).sum() / (spread**2).sum())


def cox() -> None:
    print("| File | Estimate | Bias | Mean error | RMSE | Largest difference from GPPFourier |")
    for name in ("watercolumn", "estuary"):
        folder = reference_folder() / "estuaries"
        oxygen = pd.read_csv(folder / f"cox-{name}.csv", index_col=0, parse_dates=True)["O2"]
        windows = pd.read_csv(folder / f"cox-{name}-fourier.csv", parse_dates=["start"])
        centres = [start.date() + timedelta(7) for start in windows["start"]]
        record = {Channel(Variable.OXYGEN, 1.0): oxygen.set_axis(oxygen.index.as_unit("s"))}
        record = {channel: series * MG_PER_UMOL for channel, series in record.items()}
        daily = fit_days(
            SCHELDT.with_model(method="fourier"), record, centres[0], centres[-1]
        ).daily
        estimates = {"GPPFourier": windows["gpp"].to_numpy()}
        for label, remove in (("tides left in", False), ("tides removed", True)):
            table = tidal.moving_fourier_gpp(
                oxygen.index, oxygen, latitude=SCHELDT.latitude, remove_tides=remove
            )
            estimates[label] = table["gpp"][pd.to_datetime(centres)].to_numpy()
        estimates["pipeline"] = daily.set_index("date")["gpp_volumetric"][centres] / MG_PER_UMOL
        for label, found in estimates.items():
            errors = np.asarray(found) - windows["true_gpp"]
            print(
                f"| {name} | {label} | {errors.mean() / windows['true_gpp'].mean():+.1%} "
                f"| {errors.abs().mean():.3f} | {(errors**2).mean() ** 0.5:.3f} "
                f"| {abs(np.asarray(found) / windows['gpp'] - 1).max():.1%} |"
            )


def estuary() -> None:
    print("| Estuary | Method | At the sensor: skill, bias | Areal: skill, bias | Covered | Good |")
    for name, scenario in SCENARIOS.items():
        simulated = simulate_estuary(scenario)
        first, last = simulated.truth["date"].iloc[[0, -1]]
        site = simulated.site.with_model(method="fourier")
        conditions = prepare(site, simulated.record, first, last)
        for method in ("light-response", "fourier"):
            daily = fit_conditions(conditions.with_model(method=method), first, last).daily
            truth = simulated.truth[["gpp_volumetric", "gpp"]]
            if method == "fourier":
                truth = truth.rolling(15, center=True).mean().dropna()
            daily = daily.loc[truth.index]
            scores = " | ".join(
                f"{willmott_skill(daily[rate], true):.2f}, "
                f"{daily[rate].mean() / true.mean() - 1:+.0%}"
                for rate, true in truth.items()
            )
            covered = truth["gpp"].between(daily["gpp_low"], daily["gpp_high"]).mean()
            good = (daily["verdict"] == "good").mean()
            print(f"| {name} | {method} | {scores} | {covered:.0%} | {good:.0%} |")


if __name__ == "__main__":
    for study in (cox, estuary):
        if study.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            study()
