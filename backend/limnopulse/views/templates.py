"""The page templates, and how they write numbers, dates and figures."""

import json
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import plotly
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from limnopulse import __version__
from limnopulse.charts.style import AREAL, counted
from limnopulse.resources import FRONTEND_DIR
from limnopulse.science.days import day_in_words
from limnopulse.science.summary.method_traits import method_traits

STATIC_DIR = FRONTEND_DIR / "static"
PLOTLY_JS = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(FRONTEND_DIR / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=__version__, plotly_version=plotly.__version__, AREAL=AREAL)
    environment.filters.update(
        counted=counted,
        age=_age,
        method=lambda site: method_traits(site.model),
        day=day_in_words,
        rate=_rate,
        number=lambda value: f"{value:,}",
        metres=lambda value: f"{round(value, 1):g}",
        figure_data=lambda figure: json.loads(figure.to_json()),
    )
    for macro, file in (("term", "parts/terms.html"), ("pager", "parts/pager.html")):
        environment.globals[macro] = vars(environment.get_template(file).module)[macro]
    return environment


def _age(instant: datetime, now: datetime) -> str:
    for unit, hours in (("year", 8766), ("month", 730.5), ("day", 24), ("hour", 1)):
        if (count := (now - instant) // timedelta(hours=hours)) >= 2:
            return f"{counted(count, unit)} ago"
    return "under 2 hours ago"


def _rate(value: float, signed: bool = False) -> str:
    text = f"{value:+z.2f}" if signed else f"{value:z.2f}"
    return text.replace("-", "−")
