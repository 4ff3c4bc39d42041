"""Python's objects as the sites and files that the commands take."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from limnopulse.errors import InputError
from limnopulse.formats.containers.archives import Member, Source
from limnopulse.formats.meaning.hypsograph import read_hypsograph
from limnopulse.formats.sites import SiteDescription, describe_site, load_site
from limnopulse.formats.table.cells import check_shape

SiteKeys = str | PathLike[str] | Mapping[str, Any]
Data = str | PathLike[str] | pd.DataFrame


def as_site(site: object) -> tuple[SiteDescription, Path | None]:
    """The site, and its file if it has one."""
    if isinstance(site, Mapping):
        keys = dict(site)
        if isinstance(areas := keys.get("hypsograph"), pd.DataFrame):
            name = "The hypsograph"
            keys["hypsograph"] = read_hypsograph(_as_csv(areas, name), name)
        return describe_site(keys, Path(), "The site"), None
    if isinstance(site, str | PathLike):
        path = Path(site).expanduser()
        return load_site(path), path
    raise InputError(
        f"site is of type {type(site).__name__}. Give the path of a site file, or a dict with "
        "name, latitude, longitude and max_depth_m."
    )


def as_sources(given: Sequence[object], argument: str) -> list[Source]:
    sources: list[Source] = []
    for place, one in enumerate(given, start=1):
        if isinstance(one, pd.DataFrame):
            name = f"The {argument} frame" if len(given) == 1 else f"The {argument} frame {place}"
            sources.append(Member(name, _as_csv(one, name)))
        elif isinstance(one, str | PathLike):
            sources.append(Path(one).expanduser())
        else:
            raise InputError(
                f"{argument} is of type {type(one).__name__}. Give a path or a pandas DataFrame. "
                "`fit` takes several, one after the other: fit(site, *paths)."
            )
    return sources


def _as_csv(frame: pd.DataFrame, name: str) -> bytes:
    """Going through text costs a moment, and gives frames every rule and check that files have."""
    check_shape(len(frame), len(frame.columns), name)
    if frame.columns.nlevels > 1:
        raise InputError(
            f"{name} has {frame.columns.nlevels} levels of column names. "
            "Join them into one, such as doobs_1.5 and wtr_1.5."
        )
    labels = list(frame.index.names)
    if labels == [None] and frame.index.inferred_type not in ("integer", "floating", "empty"):
        labels = ["datetime"]
    # An index of row numbers says nothing, and one that repeats a column says nothing new.
    kept = [level for level, label in enumerate(labels) if label and label not in frame.columns]
    table = frame.rename_axis(labels).reset_index(kept)
    return str(table.to_csv(index=False, lineterminator="\n")).encode(errors="replace")
