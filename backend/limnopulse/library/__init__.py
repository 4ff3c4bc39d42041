"""`limnopulse.fit` and `limnopulse.read`: the commands of those names, as functions."""

import warnings
from collections.abc import Sequence

import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.exports.gleon_table import channel_order
from limnopulse.library.arguments import Data, SiteKeys, as_site, as_sources
from limnopulse.library.result import Fit
from limnopulse.science.record import Record
from limnopulse.services.fitting import from_files

__all__ = ["Fit", "fit", "read"]


def fit(
    site: SiteKeys,
    *data: Data,
    method: str | None = None,
    preset: str | None = None,
    reference: Data | Sequence[Data] | None = None,
) -> Fit:
    """Daily GPP and ER of a record, as `limnopulse fit` gives them.

    `site` is the path of a site file, or a mapping with the same keys. Each of `data` is a path,
    or a data frame that is read by the same rules as a file. `method` and `preset` outrank the
    site's own. `reference` holds hand readings of oxygen, to calibrate the sensors against.
    """
    if not data:
        raise InputError('Give the readings after the site, as in fit("site.toml", "buoy.csv").')
    description, site_path = as_site(site)
    by_hand = reference if isinstance(reference, list | tuple) else [reference]
    job = from_files.plan_job(
        from_files.with_choices(description, method, preset),
        as_sources(data, "data"),
        site_path,
        [] if reference is None else as_sources(by_hand, "reference"),
    )
    _warn(job.parsed.warnings)
    # One process: others would run the caller's script again, or fork a notebook's threads.
    return Fit(job, job.fit(cores=1))


def read(data: Data, site: SiteKeys | None = None) -> pd.DataFrame:
    """A file's or a frame's readings as they are understood, in UTC and standard units.

    The columns are `time`, `variable`, `depth_m` and `value`, and `replicate` if two sensors share
    a variable and a depth. `attrs["notes"]` says what was converted, assumed or left out.
    """
    (source,) = as_sources([data], "data")
    parsed = from_files.read_one(source, None if site is None else as_site(site)[0])
    _warn(parsed.warnings)
    readings = _as_frame(parsed.record)
    readings.attrs["notes"] = parsed.notes
    return readings


def _as_frame(record: Record) -> pd.DataFrame:
    """The rows that the command prints, with times and numbers as such."""
    kinds = {"time": "datetime64[us, UTC]", "variable": "str", "depth_m": float, "value": float}
    kinds |= {"replicate": int} if any(channel.replicate for channel in record) else {}
    parts = [
        pd.DataFrame({"time": series.index, "value": series.to_numpy()}).assign(
            variable=channel.variable.value, depth_m=channel.depth_m, replicate=channel.replicate
        )
        for channel, series in sorted(record.items(), key=lambda item: channel_order(item[0]))
    ]
    rows = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return rows.reindex(columns=list(kinds)).astype(kinds)


def _warn(doubts: Sequence[str]) -> None:
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
