"""Calibrating a record from files of hand readings, with no database."""

from collections.abc import Sequence
from datetime import date, timedelta
from math import exp

from limnopulse.formats.containers.archives import Source, load
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.meaning.parsed import Parsed
from limnopulse.formats.readings.references import MOST_REFERENCE_BYTES, read_references
from limnopulse.formats.sites import SiteDescription
from limnopulse.formats.wording import count, listed
from limnopulse.science.calibration.gains import Calibration
from limnopulse.science.days import day_of, day_start
from limnopulse.science.quality.edits import Gain
from limnopulse.science.record import Variable
from limnopulse.science.scope import context_days


def gains_from_files(
    paths: Sequence[Source], site: SiteDescription, parsed: Parsed, period: tuple[date, date]
) -> list[Gain]:
    """Corrections to fit the period with. What the files showed joins the remarks of `parsed`."""
    files = (load(path, MOST_REFERENCE_BYTES) for path in paths)
    hand = read_references(files, Options(site))
    parsed.notes += [f"In the hand readings: {note}" for note in hand.notes]
    parsed.warnings += [f"In the hand readings: {warning}" for warning in hand.warnings]
    calibration = Calibration(site, hand.references, parsed.maintenance, lambda *_: parsed.record)
    _report(calibration, site, parsed)
    margin = timedelta(days=context_days(Variable.OXYGEN, site) + 1)
    start, end = (
        day_start(day, site.longitude) for day in (period[0] - margin, period[1] + margin)
    )
    return calibration.gains(parsed.record, start, end)


def _report(calibration: Calibration, site: SiteDescription, parsed: Parsed) -> None:
    unpaired, doubted, knots = [], [], []
    for index, visit in enumerate(calibration.visits):
        day, own = day_of(visit[0].time, site.longitude), calibration.knots(index)
        pairs = sum(len(one.pairs) for one in calibration.comparisons(index))
        unpaired += [day] * (not pairs)
        doubted += [day] * (sum(len(knot.believed) for knot in own) < pairs)
        knots += own
    if unpaired:
        parsed.warnings.append(
            f"The hand readings of {listed(unpaired, str)} match no sensor. They need a good "
            "reading within 3 hours, at a depth near theirs, in water with 2 mg/L or more."
        )
    if doubted:
        parsed.warnings.append(
            f"Set aside hand readings of {listed(doubted, str)}, which the other visits contradict "
            "or which differ from a sensor by over a factor of 2. Check their values, units and "
            "times."
        )
    sensors = dict.fromkeys(channel for knot in knots for channel in knot.estimates.paired)
    depths: dict[str, list[float]] = {}
    for channel in sorted(sensors, key=lambda one: one.depth_m or 0):
        ends = (f"{exp(knot.estimates.of(channel).log_gain):.2f}" for knot in (knots[0], knots[-1]))
        depths.setdefault(" to ".join(dict.fromkeys(ends)), []).append(channel.depth_m or 0)
    if depths:
        visits = count(len(calibration.visits) - len(unpaired), "visit")
        gains = (f"{gain} at {', '.join(f'{m:g}' for m in own)} m" for gain, own in depths.items())
        parsed.notes.append(
            f"Oxygen was divided by each sensor's gain, from the hand readings of {visits}. "
            f"From the first visit to the last, the gain is {'; '.join(gains)}."
        )
