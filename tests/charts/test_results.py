from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from limnopulse.charts.methods.side_by_side import methods_chart
from limnopulse.charts.results.fingerprint import fingerprint_chart
from limnopulse.charts.units import Units
from limnopulse.science.summary.digest import Digest
from limnopulse.views.results.period import view_results
from tests.support.results import SITE, known_results


def view_of(results, units=None):
    return view_results(SITE, Digest.of(results), units or Units())


def charts(view):
    return {
        "daily": view.daily_chart(),
        "profile": view.profile_chart(),
        "zones": view.zone_chart("gpp"),
        "weather": view.weather_chart(),
        **{name: view.water_chart(name) for name in ("temperature", "oxygen", "saturation")},
        **{name: view.layer_chart(name) for name in ("gpp", "er", "nep")},
    }


def trace(view, chart, name):
    (found,) = (one for one in charts(view)[chart].figure.data if one.get("name") == name)
    return SimpleNamespace(**found)


def test_means_count_doubtful_days_and_fill_gaps():
    view = view_of(known_results(20, doubtful=[1, 2], none=[17, 18]))
    assert (view.days.good, view.days.doubtful, view.days.none) == (16, 2, 2)
    assert (view.mean.days, view.mean.days_measured) == (20, 18)
    assert view.mean.gpp == pytest.approx((18 * 2 + 2 * 8) / 20, rel=0.01)
    assert trace(view, "profile", "GPP").x == pytest.approx((16 * 2 + 2 * 8) / 18)


def test_days_that_cover_other_depths_are_off_the_line_and_out_of_the_mean():
    results = known_results(5, doubtful=[1, 2])
    results.daily.loc[[1, 2], "depth_from_m"] = 4
    view = view_of(results)
    assert (view.coverage.words, view.coverage.days_apart) == ("the water from 0 to 10 m", 2)
    assert view.mean.gpp == pytest.approx(2)
    np.testing.assert_array_equal(trace(view, "daily", "GPP").y, [2, np.nan, np.nan, 2, 2])
    assert trace(view, "daily", "GPP, other depths").y.tolist() == [8, 8]
    assert np.nanmax(trace(view, "daily", "GPP interval").y) == 3
    assert np.isnan(view.zone_chart("gpp").figure.data[1]["y"][1:3]).all()
    by_method = {"ols": view.digest.daily.set_index("date")}
    line, crosses = methods_chart("gpp", by_method, "ols", view.timeline).figure.data
    assert (np.nanmax(line["y"]), crosses["y"].tolist()) == (2, [8, 8])


def test_nep_has_a_band_in_the_pages_units_where_the_days_give_one():
    results = known_results(3)
    assert "NEP interval" not in [one["name"] for one in view_of(results).daily_chart().figure.data]
    results.daily[["nep_low", "nep_high"]] = [-1.0, 3.0]
    band = trace(view_of(results, Units("volumetric")), "daily", "NEP interval")
    assert (np.nanmin(band.y), np.nanmax(band.y)) == pytest.approx((-0.2, 0.6))


def test_one_shallow_sensor_is_drawn_down_to_the_mixed_depth_and_not_the_bed():
    results = known_results(2)
    results.profiles.oxygen[:, 1:] = np.nan
    assert view_of(results).water_chart("oxygen").figure.layout["yaxis"]["range"] == [4, 0]


def test_a_day_without_an_estimate_is_a_gap_in_every_chart():
    view = view_of(known_results(5, none=[2]))
    assert np.flatnonzero(np.isnan(trace(view, "daily", "GPP").y)).tolist() == [2]
    assert np.flatnonzero(np.isnan(trace(view, "gpp", "GPP").z[0])).tolist() == [2]
    for values in (trace(view, "oxygen", "Oxygen").z[0], trace(view, "oxygen", "Mixed depth").y):
        assert np.flatnonzero(np.isnan(values)).tolist() == list(range(96, 144))
    band = trace(view, "daily", "GPP interval")
    stamps = pd.to_datetime(band.x, unit="ms")
    assert stamps.isna().sum() == 2
    assert not ((stamps > "2021-06-03") & (stamps < "2021-06-04")).any()


def test_days_that_are_not_fitted_yet_do_not_shift_later_ones():
    results = known_results(5, doubtful=[4])
    view = view_of(replace(results, daily=results.daily.drop(index=[1, 2])))
    np.testing.assert_array_equal(trace(view, "daily", "GPP").y, [2, np.nan, np.nan, 2, 8])
    assert view.days.none == 2


def test_times_are_in_the_sites_day_and_say_so():
    results = known_results(2)
    noon = results.profiles.times.get_loc("2021-06-01 18:00Z")
    results.profiles.oxygen[noon] = 99
    view = view_of(results)
    oxygen = trace(view, "oxygen", "Oxygen")
    column = timedelta(milliseconds=oxygen.dx)
    assert str(oxygen.x0 + column * (oxygen.z[0].argmax() - 0.5)) == "2021-06-01 12:00:00"
    assert view.water_chart("oxygen").figure.layout["xaxis"]["title"]["text"] == "Time (UTC−6)"


def test_a_doubtful_day_shows_its_reason_as_plain_text():
    view = view_of(known_results(3, doubtful=[1], reason="<b>Low</b> & flat"))
    strip = trace(view, "daily", "Doubtful")
    assert set(pd.to_datetime(strip.x, unit="ms").dropna().day) == {2, 3}
    assert trace(view, "daily", "Verdict").text[1].endswith("&lt;b&gt;Low&lt;/b&gt; &amp; flat")


def test_every_axis_and_colour_scale_names_its_unit():
    for chart in charts(view_of(known_results(30))).values():
        layout = chart.figure.layout
        bars = [one["colorbar"] for one in chart.figure.data if "colorbar" in one]
        axes = [
            axis for name, axis in layout.items() if "axis" in name and axis.get("visible", True)
        ]
        for scale in (*axes, *bars):
            assert scale["title"]["text"].endswith(")"), chart.title


def test_figures_hold_only_what_plotly_knows():
    for chart in charts(view_of(known_results(9, doubtful=[2], none=[4]))).values():
        assert go.Figure(chart.figure.data, chart.figure.layout).data


def test_carbon_by_volume_scales_rates_intervals_and_layers():
    view = view_of(known_results(3), Units("volumetric", "carbon"))
    assert view.mean.gpp == pytest.approx(2 / 5 * 12 / 32, rel=0.002)
    assert np.nanmax(trace(view, "daily", "GPP interval").y) == pytest.approx(0.225, rel=0.002)
    assert trace(view, "gpp", "GPP").z[0, 0] == pytest.approx(0.75, rel=0.002)
    assert view.daily_chart().figure.layout["yaxis"]["title"]["text"] == "Rate (g C m⁻³ d⁻¹)"


def test_zones_share_by_volume_and_weather_is_counted_by_source():
    view = view_of(known_results(4, none=[1]))
    assert "epilimnion 30 %, metalimnion 0 %, hypolimnion 70 %" in view.zone_chart("er").caption
    assert view.weather_sources == [("Own sensors", 3), ("Preliminary ERA5", 3)]
    assert view.provisional_days == 3


def test_ten_years_are_thinned_but_keep_their_values_and_gaps():
    view = view_of(known_results(3650, layers=20, none=range(1000, 1040)))
    assert sum(len(chart.figure.to_json()) for chart in charts(view).values()) < 3_000_000
    oxygen = trace(view, "oxygen", "Oxygen")
    days_a_column = oxygen.dx / 86_400_000
    assert np.isnan(oxygen.z[0]).sum() * days_a_column == pytest.approx(40, abs=days_a_column)
    assert np.nanmin(oxygen.z[0]) == np.nanmax(oxygen.z[0]) == 10 - 0.25 / 2
    assert "4-day means" in view.water_chart("oxygen").caption


def test_a_fine_depth_grid_is_thinned_down_to_the_bed():
    oxygen = trace(view_of(known_results(2, layers=200)), "oxygen", "Oxygen")
    edges = np.array(oxygen.y)
    assert len(oxygen.z) <= 60
    assert (edges[0], edges[-1]) == (0, 10)
    np.testing.assert_allclose(oxygen.z[:, 0], 10 - (edges[:-1] + edges[1:]) / 4, rtol=1e-6)


def test_an_uneven_grid_that_stops_above_the_bed_keeps_its_edges():
    results = known_results(2, layers=3)
    results.profiles.depths_m[:] = [0.5, 2.5, 5]
    assert trace(view_of(results), "oxygen", "Oxygen").y == [0, 1, 4, 6]


def test_water_between_distant_layers_stays_a_gap():
    results = known_results(2)
    layers = results.layers[results.layers.depth_m.isin([0.5, 8.5])]
    gpp = trace(view_of(replace(results, layers=layers)), "gpp", "GPP")
    assert gpp.y == [0, 1, 8, 9]
    np.testing.assert_array_equal(gpp.z[:, 0], [2, np.nan, 2])


@pytest.mark.parametrize(
    ("days", "none", "contours", "words"),
    [
        (9, [], 0, "Too few days"),
        (30, [5, 6], 4, "30 days, 2 of them filled"),
        (30, range(5, 20), 0, "15 of the 20 needed"),
    ],
)
def test_the_fingerprint_says_which_days_it_stands_on(days, none, contours, words):
    view = view_of(known_results(days, doubtful=[1], none=none))
    chart = fingerprint_chart(view.areal_days)
    assert len(list(chart.figure.select_traces({"type": "contour"}))) == contours
    assert words in chart.caption


def test_a_period_with_nothing_usable_says_so_instead_of_drawing():
    view = view_of(known_results(2, none=[0, 1]))
    assert view.mean is None
    assert view.reasons == [("No data.", 2)]
    assert [name for name, chart in charts(view).items() if chart.figure is not None] == ["daily"]
