"""Stray dates that only the site's stored record shows up, as a logger posts one row at a time."""

from datetime import datetime, timedelta

from limnopulse.formats.meaning.parsed import Parsed
from limnopulse.formats.time.wrong_dates import APART, CLOCK_STARTS, ZONE_SLACK
from limnopulse.formats.wording import count
from limnopulse.science.scope import VISIT_VARIABLES
from limnopulse.services.sites.staleness import extent

_BRIEF = timedelta(days=1)


def set_aside_strays(parsed: Parsed, record_start: datetime | None, now: datetime) -> None:
    """Only dates long before the record are judged. A later one may be a buoy back in the water."""
    horizon = (record_start or now) - APART
    streams = {c: s for c, s in parsed.record.items() if c.variable not in VISIT_VARIABLES}
    if not streams or extent(series.index for series in streams.values())[0] >= horizon:
        return
    early = {c: s[s.index < horizon] for c, s in streams.items() if s.index[0] < horizon}
    rest = {c: s.iloc[len(early.get(c, ())) :] for c, s in streams.items()}
    first = min(series.index[0] for series in early.values())
    last = max(series.index[-1] for series in early.values())
    runs_on = any(len(series) and series.index[0] - last < APART for series in rest.values())
    if runs_on or not _is_stray(first, last, has_record=record_start is not None):
        return
    parsed.record = {c: s for c, s in (parsed.record | rest).items() if len(s)}
    values = sum(map(len, early.values()))
    parsed.rejected += values
    parsed.notes.append(
        f"Set aside {count(values, 'value')} dated long before the site's record, as if the "
        f"logger's clock had been reset (first: {first:%Y-%m-%dT%H:%M:%SZ}). If the date is "
        "right, send it together with the rest of that year's readings."
    )


def _is_stray(first: datetime, last: datetime, *, has_record: bool) -> bool:
    since_starts = [first - start for start in CLOCK_STARTS]
    just_reset = any(abs(since) < ZONE_SLACK for since in since_starts)
    brief = last - first < _BRIEF
    if not has_record:
        return just_reset and brief
    still_counting = any(timedelta(0) <= since < APART for since in since_starts)
    return first == last or (just_reset and last - first < APART / 2) or (still_counting and brief)
