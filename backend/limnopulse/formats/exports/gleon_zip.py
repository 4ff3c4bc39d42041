"""Cleaned readings as the files that the R packages LakeMetabolizer and rLakeAnalyzer load."""

import json
import re
import time
from collections.abc import Collection, Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack
from datetime import timedelta
from io import SEEK_END, BytesIO
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np

from limnopulse.formats.exports import pieces_of
from limnopulse.formats.exports.gleon_table import STEMS, channel_order, gleon_header
from limnopulse.formats.exports.grid import Readings, runs, seconds_of
from limnopulse.science.arrays import ratio
from limnopulse.science.days import day_offset
from limnopulse.science.quality.flags import Flag
from limnopulse.science.record import Channel, Variable
from limnopulse.science.site import Site

_M2_PER_HECTARE = 10_000
_READABLE_FILE = 0o100644 << 16


def lake_name(slug: str) -> str:
    """`load.all.data` takes any path with "meta" or "bth" in lower case for that kind of file."""
    return re.sub("meta|bth", lambda found: found[0].upper(), slug)


def gleon_zip(
    slug: str,
    site: Site,
    channels: Collection[Channel],
    periods: Iterable[Readings],
    provenance: Mapping[str, Any],
) -> Generator[bytes]:
    """A zip holds one file after another, so the tables wait in files with no name."""
    columns: dict[Variable, dict[str, list[Channel]]] = {}
    for channel in sorted(channels, key=channel_order):
        header = gleon_header(_placed(channel, site))
        columns.setdefault(channel.variable, {}).setdefault(header, []).append(channel)
    name = lake_name(slug)
    with ExitStack() as stack:
        files = {variable: stack.enter_context(TemporaryFile()) for variable in columns}
        for variable, file in files.items():
            file.write("\t".join(["datetime", *columns[variable]]).encode() + b"\n")
        for period in periods:
            for variable, file in files.items():
                own = {key: frame for key, frame in period.items() if key.variable is variable}
                file.writelines(_rows(own, columns[variable], day_offset(site.longitude)))
                yield b""
        members: dict[str, IO[bytes]] = {f"{name}.{STEMS[key]}": files[key] for key in files}
        members[f"{name}.meta"] = BytesIO(_meta(site, channels).encode())
        if site.hypsograph:
            pairs = "".join(f"{depth:.15g},{area:.15g}\n" for depth, area in site.hypsograph)
            members[f"{name}.bth"] = BytesIO(
                f"Bathymetry Depths,Bathymetry Areas\n{pairs}".encode()
            )
        # In a folder, where `load.all.data` cannot take it for a table, whatever the lake's name.
        members["about/provenance.json"] = BytesIO(json.dumps(provenance, indent=2).encode())
        yield from _zipped(members)


def _zipped(members: Mapping[str, IO[bytes]]) -> Iterator[bytes]:
    with TemporaryFile() as packed:
        with ZipFile(packed, "w") as archive:
            for name, file in members.items():
                entry = ZipInfo(name, time.gmtime()[:6])
                entry.compress_type, entry.file_size = ZIP_DEFLATED, file.seek(0, SEEK_END)
                entry.external_attr = _READABLE_FILE
                with archive.open(entry, "w") as member:
                    for piece in pieces_of(file):
                        member.write(piece)
                        yield b""
        yield from pieces_of(packed)


def _placed(channel: Channel, site: Site) -> Channel:
    if channel[:2] == (Variable.WIND, None) and site.wind_height_m:
        return channel._replace(depth_m=-site.wind_height_m)
    return channel


def _rows(
    period: Readings, columns: Mapping[str, list[Channel]], offset: timedelta
) -> Iterator[bytes]:
    """The packages want one column for each depth, so replicates are averaged.

    They read stamps with no zone, and cut days and place the sun by them: hence the site's clock.
    """
    row = "%s" + "\t%.10g" * len(columns) + "\n"
    for times, readings in runs(period):
        sums, counts = np.zeros((2, len(times), len(columns)))
        for place, group in enumerate(columns.values()):
            for frame in (readings[channel] for channel in group if channel in readings):
                kept = frame["flag"].to_numpy() < Flag.SUSPECT
                rows = np.searchsorted(times, seconds_of(frame)[kept])
                sums[rows, place] += frame["value"].to_numpy()[kept]
                counts[rows, place] += 1
        means = ratio(sums, counts)
        stamps = np.datetime_as_string((times + int(offset.total_seconds())).astype("M8[s]"))
        lines = (row % (stamp, *cells) for stamp, cells in zip(stamps, means.tolist(), strict=True))
        yield "".join(lines).replace("T", " ").replace("nan", "NA").encode()


def _meta(site: Site, channels: Collection[Channel]) -> str:
    """Only what the site states: no default stands in."""
    winds = {_placed(key, site).depth_m for key in channels if key.variable is Variable.WIND}
    wind_depth_m = winds.pop() if len(winds) == 1 else None
    area_m2 = site.hypsograph[0][1] if site.hypsograph else site.area_m2
    facts = (
        (wind_depth_m and -wind_depth_m, "windZ", "meters"),
        (site.max_depth_m, "maxDepth", "meters"),
        (area_m2 and area_m2 / _M2_PER_HECTARE, "lakeArea", "hectare"),
        (site.elevation_m, "elevation", "meters"),
        (site.latitude, "latitude", "degrees"),
        (site.longitude, "longitude", "degrees"),
        (day_offset(site.longitude) / timedelta(hours=1), "utcOffset", "hours"),
    )
    lines = (f"{value:.15g}\t{key}\t{unit}\n" for value, key, unit in facts if value is not None)
    return "Value\tID\tUnits\n" + "".join(lines)
