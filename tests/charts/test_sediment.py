from datetime import UTC, datetime, timedelta
from math import nan

import numpy as np
import pytest

from limnopulse.charts.sediment.footprints import footprints_chart
from limnopulse.charts.sediment.series import BurstSeries
from limnopulse.charts.sediment.units import FluxUnit
from limnopulse.science.benthic.results import BurstResult, burst_table
from limnopulse.science.benthic.settings import DeploymentSettings
from limnopulse.views.sediment.form_fields import deployment_fields

START = datetime(2024, 6, 1, tzinfo=UTC)
USUAL = {
    "duration_s": 900,
    "verdict": "good",
    "reason": "",
    "flux": -1.0,
    "heading_deg": 0.0,
    "footprint_length_m": 40.0,
    "footprint_width_m": 2.0,
    "footprint_peak_m": 2.0,
}


def bursts(*changes):
    table = burst_table(
        BurstResult(**{"start": START + timedelta(minutes=15 * place), **USUAL, **change})
        for place, change in enumerate(changes)
    )
    return table.assign(number=table.index + 1)


@pytest.mark.parametrize(
    ("flows_towards", "far_end"),
    [([90], (-40, 0)), ([0], (0, -40)), ([225], (28.28, 28.28)), ([178, 182], (0, 40))],
)
def test_a_footprint_lies_upstream(flows_towards, far_end):
    figure = footprints_chart(bursts(*({"direction_deg": one} for one in flows_towards))).figure
    [shape] = [trace for trace in figure.data if "fill" in trace]
    farthest = np.argmax(np.hypot(shape["x"], shape["y"]))
    assert (shape["x"][farthest], shape["y"][farthest]) == pytest.approx(far_end, abs=0.01)
    assert figure.layout["yaxis"]["scaleanchor"] == "x"


def test_north_is_claimed_only_with_a_heading():
    chart = footprints_chart(bursts({"direction_deg": 10, "heading_deg": nan}))
    assert "North" not in chart.caption + chart.figure.to_json()


def test_a_pause_breaks_the_line_and_the_strip():
    doubtful = {"verdict": "doubtful"}
    table = bursts({}, {}, doubtful, doubtful, doubtful | {"start": START + timedelta(days=1)})
    line, strip = BurstSeries(table, 30).flux_chart(FluxUnit("mmol")).figure.data
    assert line["y"] == pytest.approx([-31.25] * 4 + [nan, -31.25], rel=1e-3, nan_ok=True)
    assert line["customdata"][-1] == 5
    hours = (strip["x"].reshape(-1, 5)[:, :2] / 1000 - START.timestamp()) / 3600
    assert hours == pytest.approx(np.array([[2.5, 3], [26, 26.25]]))


def test_a_month_of_bursts_has_no_marks_and_few_footprints():
    table = bursts(*({"direction_deg": 7.3 * place % 360} for place in range(3000)))
    assert BurstSeries(table, 0).flux_chart(FluxUnit("g")).figure.data[0]["mode"] == "lines"
    assert len(footprints_chart(table).figure.data) < 40


def test_the_form_offers_every_setting():
    offered = {field.key for fields in deployment_fields({}).values() for field in fields}
    assert offered == set(DeploymentSettings.model_fields)
