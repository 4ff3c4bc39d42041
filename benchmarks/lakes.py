"""The lakes that the benchmarks and the reference tests run on."""

import os
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from limnopulse.formats.readings.files import read_readings
from limnopulse.formats.sites import load_site
from limnopulse.science.layers.settings import ModelSettings
from limnopulse.science.pipeline import fit_days
from limnopulse.science.record import Record, Variable
from limnopulse.science.results import Metabolism
from limnopulse.science.scope import record_days
from limnopulse.science.site import Site
from limnopulse.science.synthetic.lake import simulate_lake
from limnopulse.science.synthetic.scenario import Scenario
from limnopulse.science.synthetic.scenarios import CLEAR_DEEP, FJORD, MESOTROPHIC, SHALLOW_EUTROPHIC

TWINS = ("clear", "mesotrophic", "eutrophic")
GLM = ("small-reservoir", "shallow-windy", "bloom", "clear-deep")
REAL_FILES = {
    "stechlin": ("buoy.csv",),
    "falling-creek": ("buoy.csv", "weather.csv"),
    "falling-creek-3y": ("buoy.csv",),
    "sparkling": ("sparkling.doobs", "sparkling.wtr", "sparkling.par", "sparkling.wnd"),
}


def every_metre(depth_m: int) -> tuple[float, ...]:
    return tuple(metre + 0.5 for metre in range(depth_m))


SCENARIOS = {
    "mesotrophic, sensors every 1 m": replace(MESOTROPHIC, oxygen_depths_m=every_metre(16)),
    "mesotrophic, every 2 m": MESOTROPHIC,
    "mesotrophic, 4 sensors": replace(MESOTROPHIC, oxygen_depths_m=(1, 4, 8, 13)),
    "mesotrophic, 3 sensors": replace(
        MESOTROPHIC, oxygen_depths_m=(1, 7, 14), temperature_depths_m=every_metre(16)
    ),
    "spring, hourly": replace(MESOTROPHIC, first_day=date(2023, 4, 1), interval_minutes=60),
    "autumn turnover": replace(MESOTROPHIC, first_day=date(2023, 9, 10)),
    "clear and deep, strong waves": CLEAR_DEEP,
    "shallow eutrophic": SHALLOW_EUTROPHIC,
    "fjord": FJORD,
}


def _rough(scenario: Scenario, patchiness: float) -> Scenario:
    """With patches as large, as lasting and as fitful as the residuals of the surveyed lakes."""
    return replace(
        scenario, patchiness=patchiness, patch_hours=16, patch_thickness_m=8, patch_spells=0.7
    )


_ONE_SENSOR = replace(MESOTROPHIC, oxygen_depths_m=(1,), temperature_depths_m=every_metre(16))
FAULTY = {
    "rough": _rough(MESOTROPHIC, 0.4),
    "rough, one sensor": _rough(_ONE_SENSOR, 0.35),
    "rough and clear": _rough(CLEAR_DEEP, 0.06),
    "rough and shallow": _rough(SHALLOW_EUTROPHIC, 1.0),
    "rough autumn": _rough(replace(MESOTROPHIC, first_day=date(2023, 9, 10)), 0.14),
    "sensors 3 % high": replace(MESOTROPHIC, oxygen_gain=1.03),
    "sensors drifting to 15 % low": replace(MESOTROPHIC, oxygen_drift=-0.0025),
    "sheltered from the measured wind": replace(MESOTROPHIC, wind_exposure=1.8),
    "morning-heavy production": replace(MESOTROPHIC, morning_excess=0.5),
}
ROUGH = tuple(name for name in FAULTY if name.startswith("rough"))
# Other seeds than those that the method was developed on.
SEEDS = (101, 102, 103)


class Case(NamedTuple):
    site: Site
    record: Record
    truth: pd.DataFrame | None = None
    layer_truth: pd.DataFrame | None = None

    def with_model(self, **settings: Any) -> "Case":
        return self._replace(site=self.site.model_copy(update={"model": ModelSettings(**settings)}))

    @property
    def has_one_sensor(self) -> bool:
        return sum(channel.variable is Variable.OXYGEN for channel in self.record) == 1

    def days(self) -> tuple[date, date]:
        days = record_days(self.site, self.record)
        assert days
        return days

    def fit(self) -> Metabolism:
        return fit_days(self.site, self.record, *self.days())


def reference_folder() -> Path:
    folder = os.environ.get("LIMNOPULSE_REFERENCE_DATA")
    if not folder:
        raise SystemExit("Set LIMNOPULSE_REFERENCE_DATA to the folder of the reference data.")
    return Path(folder)


def read_rates(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, converters={"date": date.fromisoformat})


def _read(folder: Path, names: tuple[str, ...]) -> Case:
    site = load_site(folder / "site.toml")
    record: Record = {}
    for name in names:
        record |= read_readings((folder / name).read_bytes(), name, site).record
    return Case(site, record)


def real_lake(name: str) -> Case:
    return _read(reference_folder() / "lakes" / name, REAL_FILES[name])


def twin(name: str, file: str = "buoy.csv") -> Case:
    folder = reference_folder() / "twins" / name
    return _read(folder, (file,))._replace(truth=read_rates(folder / "truth.csv"))


def glm(name: str) -> Case:
    folder = reference_folder() / "glm" / name
    return _read(folder, ("buoy.csv.gz",))._replace(truth=read_rates(folder / "truth.csv"))


def survey_names() -> list[str]:
    return sorted(folder.name for folder in (reference_folder() / "survey").iterdir())


def surveyed(name: str) -> Case:
    return _read(reference_folder() / "survey" / name, ("buoy.csv.gz",))


def simulated(scenario: Scenario) -> Case:
    lake = simulate_lake(scenario)
    return Case(lake.site, lake.record, lake.truth, lake.layer_truth)


def seeded(scenario: Scenario) -> Iterator[Case]:
    return (simulated(replace(scenario, seed=seed)) for seed in SEEDS)
