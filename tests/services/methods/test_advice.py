"""Advice and comparisons for a stored site."""

from datetime import date

import numpy as np
import pytest

from limnopulse.errors import InputError
from limnopulse.science.methods import METHODS
from limnopulse.services.fitting import on_the_spot
from limnopulse.services.methods import advice as method_advice
from limnopulse.services.sites import registry
from limnopulse.views.methods import side_by_side
from tests.services.fitting.test_batches import JUNE_1, fit_all, send
from tests.support.tables import buoy_table

PERIOD = date(2024, 6, 1), date(2024, 6, 3)


def test_the_period_has_oxygen_and_is_bounded(db, site):
    assert method_advice.choose_period(db, site, None, None) is None
    for first_day, days in ((JUNE_1, 35), ("2024-10-01", 1)):
        send(db, site, first_day, days)
    site = registry.change_site(db, site, {})
    for start, end, expected in (
        (None, None, (date(2024, 6, 6), date(2024, 7, 5))),
        (date.min, None, (date(2024, 6, 1), date(2024, 6, 30))),
        (None, date(2024, 6, 3), PERIOD),
        (date(2024, 9, 1), date(2024, 10, 30), (date(2024, 10, 1), date(2024, 10, 1))),
        (date(2024, 8, 1), date(2024, 8, 30), None),
        (date.max, None, None),
    ):
        assert method_advice.choose_period(db, site, start, end) == expected
    with pytest.raises(InputError, match=r"63 days.*at most 62"):
        method_advice.choose_period(db, site, date(2024, 6, 1), date(2024, 8, 2))


def test_the_comparisons_hold_what_each_fit_gives_alone(db, site):
    send(db, site, JUNE_1, 3)
    site = registry.change_site(db, site, {})

    def alone(method, **keys):
        return on_the_spot.try_method(db, site, method, *PERIOD, **keys).daily["gpp"].mean()

    waiting = side_by_side.compare_methods(db, site, PERIOD)
    fit_all(db)
    stored = side_by_side.compare_methods(db, site, PERIOD)
    means = {row.name: row.means["gpp"] for row in stored.rows}
    assert means == pytest.approx({row.name: row.means["gpp"] for row in waiting.rows})
    assert means == pytest.approx({method: alone(method) for method in METHODS[:6]})

    gas = side_by_side.compare_gas_models(db, site, PERIOD)
    k600, row = next((k600, row) for label, k600, row in gas.rows if label == "Cole and Caraco")
    wind = 3 + np.cos(np.arange(24) * np.pi / 12)
    assert k600 == pytest.approx(0.24 * np.mean(2.07 + 0.215 * wind**1.7), rel=0.01)
    assert row.means["gpp"] == pytest.approx(alone("layers", gas_model="cole"))
    assert gas.matters


def test_the_api_gives_advice(server):
    server.create_site("advised", kind="estuary")
    assert server.get("advised/methods")["best"] is None
    server.upload("advised", buoy_table(JUNE_1, 3))
    advice = server.get("advised/methods", start="2024-06-02", end="")
    assert [advice[key] for key in ("start", "end", "best")] == [
        "2024-06-02",
        "2024-06-03",
        "layers",
    ]
    assert advice["warning"].startswith("Tides may")
    applies = {one["method"]: one["applies"] for one in advice["methods"]}
    assert applies == {method: method in METHODS[:6] for method in METHODS}
    for home in ("/api/v1/sites", "/sites"):
        refused = server.client.get(f"{home}/advised/methods?start=2024-06-03&end=2024-06-01")
        assert refused.status_code == 422
        assert "Swap them" in refused.text
