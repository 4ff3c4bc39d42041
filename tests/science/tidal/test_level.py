from datetime import date

import numpy as np

from limnopulse.science.pipeline import MARGIN_DAYS, prepare
from limnopulse.science.synthetic.estuary import simulate_estuary
from limnopulse.science.synthetic.estuary_scenario import EstuaryScenario, Tides


def test_a_days_level_is_the_mean_of_its_tides():
    estuary = simulate_estuary(EstuaryScenario(days=20, surge_m=0, tides=Tides(m2=2)))
    conditions = prepare(estuary.site, estuary.record, date(2023, 1, 6), date(2023, 1, 15))
    assert np.abs(conditions.weather.level_m[MARGIN_DAYS - 4 : 4 - MARGIN_DAYS]).max() < 0.05
