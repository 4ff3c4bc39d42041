"""What a period's summary says of the light response."""

import numpy as np
import pandas as pd
import pytest

from limnopulse.science.notes import count_assumptions, depth_advice
from limnopulse.science.summary.response import usual_response

HOURLY_PAR = np.maximum(-1500 * np.cos(2 * np.pi * np.arange(24) / 24), 0)


@pytest.mark.parametrize(("saturating_par", "shown"), [(300, True), (1500, True), (20_000, False)])
def test_pm_is_shown_only_where_the_light_comes_near_it(saturating_par, shown):
    pmax = 0.001 * saturating_par
    gpp = pmax * np.tanh(HOURLY_PAR / saturating_par).sum()
    usual = usual_response(pd.DataFrame([{"gpp": gpp, "pmax": pmax, "alpha": 0.001, "depth_m": 1}]))
    assert (usual.pmax, usual.alpha) == (pmax if shown else None, 0.001)


def test_one_sensor_depth_is_advised():
    days = [("No wind.", depth_advice(1.1)), (depth_advice(1.4),), (depth_advice(1.6),)]
    assert count_assumptions(days) == {"No wind.": 1, depth_advice(1.5): 3}
