"""The line of advice that `limnopulse fit` ends with."""

from collections.abc import Sequence

import numpy as np

from limnopulse.science import method_advice
from limnopulse.science.days import day_offset
from limnopulse.science.methods import TIDAL_METHODS
from limnopulse.science.outside import Outside
from limnopulse.science.pipeline import prepare
from limnopulse.science.quality.edits import Edit
from limnopulse.science.record import OXYGEN_VARIABLES, Record
from limnopulse.science.site import Site


def method_hint(
    site: Site, record: Record, edits: Sequence[Edit] = (), outside: Outside = ()
) -> str | None:
    """From the last month with oxygen. None if the site's method is the best, and safe."""
    offset = day_offset(site.longitude)
    days = {
        day
        for channel, series in record.items()
        if channel.variable in OXYGEN_VARIABLES
        for day in np.unique((series.index.tz_convert(None) + offset).to_numpy("M8[D]")).tolist()
    }
    if not days:
        return None
    period = method_advice.recent_period(sorted(days))
    widest = site.with_model(method=TIDAL_METHODS[0])
    advice = method_advice.advise(prepare(widest, record, *period, edits, outside), *period)
    method = site.model.method
    warned = advice.warning and method not in TIDAL_METHODS
    said = [advice.warning or ""] if warned else []
    if advice.best not in (None, method):
        said.append(f"--method {advice.best} suits this record better. {advice.reason}")
    return f"{'Warning' if warned else 'Advice'}: {' '.join(said)}" if said else None
