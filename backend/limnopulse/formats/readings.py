"""Readings from bytes, whatever their form. The content decides; the name is for messages."""

from datetime import UTC, datetime

from limnopulse.errors import InputError
from limnopulse.formats import gotm
from limnopulse.formats.header import find_header
from limnopulse.formats.hypsograph import is_hypsograph
from limnopulse.formats.json_table import is_json, read_json_table
from limnopulse.formats.layouts import Layout
from limnopulse.formats.parsed import Parsed, collect
from limnopulse.formats.site import SiteDescription
from limnopulse.formats.table import Table, read_table
from limnopulse.formats.text import check_size, to_utf8
from limnopulse.science.scope import DAY_VARIABLES

__all__ = ["MOST_BYTES", "NotReadingsError", "Parsed", "read_readings"]

MOST_BYTES = 512 << 20
_MOST_HYPSOGRAPH_COLUMNS = 4


class NotReadingsError(InputError):
    """The file describes the lake. It often lies among the readings, and can be passed over."""


def read_readings(
    content: bytes,
    name: str,
    site: SiteDescription | None,
    now: datetime | None = None,
    *,
    depth_m: float | None = None,
    timezone: str | None = None,
) -> Parsed:
    """Read a table, JSON or GOTM's NetCDF. `now` is what far-future stamps are judged by."""
    check_size(len(content), MOST_BYTES, name)
    if gotm.is_netcdf(content):
        streams, notes, cut_values = gotm.read_gotm(content, name), [gotm.NOTE], 0
    else:
        layout = Layout(site)
        table = _read_cells(to_utf8(content, name), name, layout)
        streams, notes, cut_values = layout.streams(table), table.notes, table.cut_values
    parsed = collect(streams, now or datetime.now(UTC))
    parsed.rejected += cut_values
    parsed.notes = [*dict.fromkeys(notes), *parsed.notes, *_below_the_bed(parsed, site)]
    if not parsed.record and not parsed.rejected:
        parsed.notes.append("Every value is empty.")
    return parsed


def _read_cells(text: bytes, name: str, layout: Layout) -> Table:
    if is_json(text):
        return read_json_table(text, name)
    header = find_header(text, name, layout.score_header)
    if not layout.score_header(header.names):
        _refuse_descriptions(header.names, name)
    layout.find_columns(header.names, name)
    table = read_table(text, name, header)
    if table.cells.empty:
        raise InputError(f"{name} has a header but no rows. Check that it is the right file.")
    return table


def _refuse_descriptions(headers: list[str], name: str) -> None:
    if is_hypsograph(headers) and len(headers) <= _MOST_HYPSOGRAPH_COLUMNS:
        raise NotReadingsError(
            f"{name} is a hypsograph, not readings; it counts only if the site's "
            "'hypsograph' key gives it."
        )
    if [header.lower() for header in headers[:2]] == ["value", "id"]:
        raise NotReadingsError(
            f"{name} is GLEON metadata, not readings; its figures count only as the site's "
            "keys, such as wind_height_m and elevation_m."
        )


def _below_the_bed(parsed: Parsed, site: SiteDescription | None) -> list[str]:
    deepest = max(
        (channel.depth_m or 0 for channel in parsed.record if channel.variable in DAY_VARIABLES),
        default=0,
    )
    if site is None or deepest <= site.max_depth_m:
        return []
    return [
        f"A sensor at {deepest:g} m is below the site's max_depth_m of {site.max_depth_m:g}; "
        "check that depths are in metres."
    ]
