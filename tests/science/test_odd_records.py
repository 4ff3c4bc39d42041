"""Whatever the record and the settings, a fit gives ordered numbers or says that it has none."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from limnopulse.science.layers.settings import MOST_LAYERS
from limnopulse.science.physics.basin import layer_edges
from limnopulse.science.record import Channel, Variable
from tests.support.waters import PAR, WIND, Tank, changed, fit, gap, with_keys, without

OXYGEN, TEMPERATURE = Variable.OXYGEN, Variable.TEMPERATURE


def constant(target, value):
    return lambda record: changed(record, target, lambda series: series * 0 + value)


def added(variable, value, depth_m=None):
    def add(record):
        times = next(iter(record.values())).index
        return record | {Channel(variable, depth_m): pd.Series(value, times, float)}

    return add


def wild(target, least, most):
    random = np.random.default_rng
    return lambda record: changed(
        record, target, lambda series: series * 0 + random(0).uniform(least, most, len(series))
    )


ODDITIES = {
    "one reading": lambda record: {key: series[:1] for key, series in record.items()},
    "no weather": lambda record: without(record, PAR, WIND),
    "no oxygen": lambda record: without(record, OXYGEN),
    "a gap": lambda record: changed(record, OXYGEN, gap(30, 40)),
    "steady oxygen": constant(OXYGEN, 8),
    "zero oxygen": constant(OXYGEN, 0),
    "error codes": constant(OXYGEN, -9999),
    "wild oxygen": wild(OXYGEN, 0, 50),
    "wild temperature": wild(TEMPERATURE, -2, 45),
    "freezing": constant(TEMPERATURE, -2),
    "hot": constant(TEMPERATURE, 45),
    "all dark": constant(PAR, 0),
    "always light": constant(PAR, 3000),
    "calm": constant(WIND, 0),
    "hurricane": constant(WIND, 60),
    "brine": added(Variable.SALINITY, 70, 1.0),
    "no diffusion": added(Variable.DIFFUSIVITY, 0, 1.0),
    "all diffusion": added(Variable.DIFFUSIVITY, 10, 1.0),
    "drawn below the sensors": added(Variable.WATER_LEVEL, -3.7),
    "dry": added(Variable.WATER_LEVEL, -200),
    "flooded": added(Variable.WATER_LEVEL, 200),
}
MODELS = [
    {},
    {"layer_thickness_m": 100},
    {"layer_edges_m": (0, 0.05, 0.1, 3)},
    {"layer_edges_m": (0, 1, 2, 500, 5000)},
    {"pmax_bounds": (0.2, 0.2), "alpha_bounds": (0.002, 0.002), "r20_bounds": (0.1, 0.1)},
    {"pmax_bounds": (0, 1e6), "alpha_bounds": (0, 1e6), "r20_bounds": (0, 1e6)},
    {"light_saturation_bounds": (100, 100)},
    {"mixed_depth_m": 0.1, "deepening": "none"},
    {"deepening": "gradient", "fit_start": False, "share_days": True},
    {"objective": "mae", "seeds": 2, "integrator": "euler", "smoothing_h": 8},
]


def one_of(*values):
    return st.sampled_from(values)


@pytest.mark.filterwarnings("error")
@settings(max_examples=200)
@given(
    tank=st.builds(
        Tank,
        days=one_of(3, 1),
        first_day=one_of(date(2023, 6, 18), date(2024, 2, 28), date(1700, 1, 1), date(2500, 1, 1)),
        latitude=one_of(50, 0, 90, -90),
        longitude=one_of(0, 180, -180),
        mixed_m=one_of(np.inf, 2),
        sensors_m=one_of((0.5, 1.5, 2.5, 3.5), (0,), (3,), (1, 1.01), (1, 9, 400), (50,)),
        interval_minutes=one_of(30, 1, 180),
        noise=one_of(0.01, 0),
    ),
    oddities=st.lists(st.sampled_from(list(ODDITIES)), max_size=3),
    depth_m=one_of(4, 0.1, 30, 2000),
    secchi_m=one_of(None, 0.01, 80),
    area_m2=one_of(None, 1, 1e12),
    preset=one_of("recommended", "published"),
    model=st.sampled_from(MODELS),
)
@pytest.mark.slow
def test_odd_records_give_ordered_numbers_or_none(
    tank, oddities, depth_m, secchi_m, area_m2, preset, model
):
    site = with_keys(
        tank.site, max_depth_m=depth_m, secchi_m=secchi_m, area_m2=area_m2, hypsograph=None
    )
    record = tank.record
    for oddity in oddities:
        record = ODDITIES[oddity](record)
    result = fit(site, record, preset=preset, **model)
    for table in (result.daily, result.layers):
        assert (table["reason"].str.len() > 0).all()
        none = table["verdict"] == "none"
        for rate in ("gpp", "er"):
            bounds = table[[f"{rate}_low", rate, f"{rate}_high"]].to_numpy()
            assert np.isnan(bounds[none]).all()
            assert np.isfinite(bounds[~none]).all()
            assert (np.diff(bounds[~none], prepend=0) >= 0).all()


def test_a_grid_of_too_many_layers_is_refused():
    site = Tank().site
    finest = with_keys(site, max_depth_m=100, model={"layer_thickness_m": 0.5})
    assert len(layer_edges(finest)) - 1 == MOST_LAYERS
    with pytest.raises(ValidationError, match=r"layer_thickness_m.*choose 0\.5 or more"):
        with_keys(site, max_depth_m=100, model={"layer_thickness_m": 0.49})
