"""Downloads of a site's readings and results, each from one moment of the database."""

import json
from collections.abc import Generator, Iterator
from dataclasses import asdict, fields
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from functools import partial
from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import Connection, Engine

from limnopulse import __version__
from limnopulse.formats.exports import fits, glossary
from limnopulse.formats.exports.gleon_zip import gleon_zip, lake_name
from limnopulse.formats.exports.readings import readings_csv, readings_netcdf
from limnopulse.formats.exports.results_csv import periods_csv
from limnopulse.formats.sites import SiteDescription
from limnopulse.science.calibration.references import REACH
from limnopulse.science.days import day_offset
from limnopulse.science.quality.edits import Edit
from limnopulse.science.summary.method_traits import method_traits
from limnopulse.services.exports import loading
from limnopulse.services.readings.edits import active_edits
from limnopulse.services.results.periods import stored_periods
from limnopulse.services.sites.registry import StoredSite, read_site
from limnopulse.store import exports
from limnopulse.store.database import snapshot
from limnopulse.store.fitting import stale_days
from limnopulse.store.readings import references
from limnopulse.store.results.rates import Selection


class ExportName(StrEnum):
    RAW_CSV = "raw.csv"
    RAW_NETCDF = "raw.nc"
    CLEANED_CSV = "cleaned.csv"
    CLEANED_NETCDF = "cleaned.nc"
    DAILY_CSV = "daily.csv"
    DAILY_NETCDF = "daily.nc"
    PERIODS_CSV = "periods.csv"
    LAYERS_CSV = "layers.csv"
    LAYERS_NETCDF = "layers.nc"
    PROFILES_CSV = "profiles.csv"
    PROFILES_NETCDF = "profiles.nc"
    GLEON = "gleon.zip"
    PROVENANCE = "provenance.json"


_PRIVATE_EDIT_KEYS = ("reason", "made_by", "author")
_EDIT_KEYS = ("id", *(key.name for key in fields(Edit) if key.name != "reason"), "made_at")
_READINGS = {"raw": loading.raw, "cleaned": loading.cleaned}
_FITS = {
    "daily": (fits.DAILY, loading.daily, None),
    "layers": (fits.LAYERS, loading.layers, exports.layer_depths),
    "profiles": (fits.PROFILES, loading.profiles, exports.profile_depths),
}


def file_name(site: StoredSite, chosen: Selection, name: ExportName) -> str:
    """Made of the slug and dates alone, which are safe in a header and on any disk."""
    content, form = name.split(".")
    # A zip's name becomes a folder's, and so part of each file's path.
    parts = [lake_name(site.slug) if name is ExportName.GLEON else site.slug, content]
    parts += [f"{word}_{day}" for word, day in (("from", chosen.start), ("to", chosen.end)) if day]
    return f"{'_'.join(parts)}.{form}"


def export(
    db: Engine, chosen: Selection, name: ExportName, *, signed_in: bool = False
) -> Generator[bytes]:
    """The file in pieces, some of them empty. It holds a connection until it ends or is closed."""
    with snapshot(db) as connection:
        yield from _write(
            connection, read_site(connection, chosen.site_id), chosen, name, signed_in
        )


def _write(
    connection: Connection, site: StoredSite, chosen: Selection, name: ExportName, signed_in: bool
) -> Iterator[bytes]:
    scope = (connection, site, chosen)
    provenance = partial(_provenance, *scope, signed_in)
    content, form = name.split(".")
    if content in _READINGS:
        readings, cleaned = _READINGS[content](*scope), content == "cleaned"
        if form == "csv":
            return readings_csv(readings, cleaned=cleaned)
        channels = loading.channels(*scope)
        return readings_netcdf(channels, readings, provenance(), cleaned=cleaned)
    if content in _FITS:
        table, frames, find_depths = _FITS[content]
        if form == "csv":
            return fits.fits_csv(table, frames(*scope))
        if find_depths and chosen.method != "layers":
            find_depths = exports.layer_depths
        depths_m = find_depths(connection, chosen) if find_depths else None
        terms = glossary.for_method(table.terms, method_traits(site.description.model))
        table = table._replace(terms=terms)
        return fits.fits_netcdf(table, frames(*scope), depths_m, provenance())
    if name is ExportName.PERIODS_CSV:
        return iter([periods_csv(stored_periods(*scope)).encode()])
    if name is ExportName.GLEON:
        channels, readings = loading.channels(*scope), loading.cleaned(*scope)
        return gleon_zip(site.slug, site.description, channels, readings, provenance())
    return iter([json.dumps(provenance(), indent=2).encode()])


def _provenance(
    connection: Connection, site: StoredSite, chosen: Selection, signed_in: bool
) -> dict[str, Any]:
    origins = exports.origins(connection, chosen)
    numbers = {site.revision, *(origin["revision"] for origin in origins)}
    revisions = exports.revisions(connection, site.id, numbers)
    backlog = stale_days.backlogs(connection, [site.id])[site.id]
    start, end = loading.instants(site, chosen.start, chosen.end)
    edits = active_edits(connection, site, start, end)
    by_hand = references.between(connection, site.id, start - REACH, end + REACH)
    edit_keys = (*_EDIT_KEYS, *_PRIVATE_EDIT_KEYS) if signed_in else _EDIT_KEYS
    tables = {"readings": glossary.READINGS} | {name: _FITS[name][0].terms for name in _FITS}
    facts = {
        "program_version": __version__,
        "exported_at": datetime.now(UTC).replace(microsecond=0),
        "start": chosen.start,
        "end": chosen.end,
        "day_utc_offset_h": day_offset(site.description.longitude) // timedelta(hours=1),
        "site": site.as_json(),
        "revision": site.revision,
        "days_waiting": backlog.days_waiting,
        "days_failed": backlog.days_failed,
        "fits": [dict(origin) for origin in origins],
        "revisions": {number: _settings(revisions[number]) for number in sorted(revisions)},
        "edits": [{key: getattr(edit, key) for key in edit_keys} for edit in edits],
        "references": [one._asdict() for one in by_hand],
        "units": {
            table: {str(name): term.units for name, term in terms.items() if term.units}
            for table, terms in tables.items()
        },
    }
    return dict(to_jsonable_python(facts))


def _settings(keys: dict[str, Any]) -> dict[str, Any]:
    """A revision's keys, with the defaults and the preset's choices spelled out."""
    description = SiteDescription.model_validate(keys)
    settings = description.model_dump(mode="json")
    scheme = asdict(description.model.scheme())
    settings["model"] |= {key: scheme[key] for key in scheme if key in settings["model"]}
    return settings
