"""What `limnopulse.fit` returns."""

import html
from functools import cached_property

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from limnopulse.charts.figure import LAYOUT, Figure
from limnopulse.charts.results.fingerprint import fingerprint_chart
from limnopulse.charts.results.layers import Rate
from limnopulse.charts.style import Chart
from limnopulse.charts.units import Units
from limnopulse.errors import InputError
from limnopulse.formats.wording import quote
from limnopulse.science.periods.period_means import periods_of
from limnopulse.science.results import DAILY_COLUMNS, LAYER_COLUMNS, RATES, Metabolism
from limnopulse.science.summary.digest import Digest
from limnopulse.services.fitting.from_files import Job
from limnopulse.views.results.period import ResultsView, view_results
from limnopulse.views.results.report import make_report
from limnopulse.views.results.summary import describe_fit


class Fit:
    """The rates of a record. Printed, it is the command's summary; in a notebook, its report.

    `daily`, `layers` and `periods` have the columns of daily.csv, layers.csv and periods.csv.
    They are the caller's to change; the figures always show what was fitted.
    """

    daily: pd.DataFrame
    layers: pd.DataFrame
    periods: pd.DataFrame

    def __init__(self, job: Job, metabolism: Metabolism) -> None:
        self._site, self._metabolism = job.site, metabolism
        self._summary = "\n".join(describe_fit(job, metabolism))
        self.daily = _dated(metabolism.daily[list(DAILY_COLUMNS)], "date")
        self.layers = _dated(metabolism.layers[list(LAYER_COLUMNS)], "date")
        self.periods = _dated(periods_of(job.site, metabolism), "start", "end")

    def daily_figure(self) -> go.Figure:
        """Daily rates of the whole lake, with their intervals and verdicts."""
        return _drawn(self._view.daily_chart())

    def depth_figure(self, rate: Rate = "gpp") -> go.Figure:
        """One rate by depth and day. Only the method `layers` has it."""
        if rate not in RATES:
            raise InputError(f"There is no rate {quote(rate)}; choose gpp, er or nep.")
        if not self._view.method.by_depth:
            raise InputError('This method gives no rates by depth. Fit with method="layers".')
        return _drawn(self._view.layer_chart(rate))

    def fingerprint_figure(self) -> go.Figure:
        """Daily GPP against ER. The tidal methods give no ER, and so have none."""
        if self._view.method.tidal:
            raise InputError("A tidal method gives no ER, and so no fingerprint. Choose another.")
        return _drawn(fingerprint_chart(self._view.areal_days))

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        """In a frame of its own, where its styles and scripts meet none of the notebook's."""
        page = html.escape(make_report(self._site, self._view).html)
        box = 'title="Report" sandbox="allow-scripts" style="width:100%;height:900px;border:0"'
        return f'<iframe {box} srcdoc="{page}"></iframe>'

    @cached_property
    def _view(self) -> ResultsView:
        return view_results(self._site, Digest.of(self._metabolism), Units())


def _dated(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return table.astype(dict.fromkeys(columns, "datetime64[us]"))


def _drawn(chart: Chart) -> go.Figure:
    """On a page the title stands above the figure; here the figure must carry it."""
    if chart.figure is None:
        raise InputError(chart.caption)
    figure = _checked(chart.figure) if isinstance(chart.figure, Figure) else chart.figure
    title = {"text": chart.title, "y": 0.97, "yanchor": "top"}
    return figure.update_layout(title=title, margin_t=100, template="plotly_white")


def _checked(plain: Figure) -> go.Figure:
    """Times come as milliseconds, which on our own pages a script turns into stamps."""
    figure = go.Figure(plain.data, LAYOUT | plain.layout)
    for trace in figure.data if figure.layout.xaxis.type == "date" else ():
        if isinstance(trace.x, np.ndarray) and trace.x.dtype.kind == "f":
            trace.x = trace.x.astype("datetime64[ms]")
    return figure
