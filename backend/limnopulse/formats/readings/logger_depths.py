"""The depth of loggers whose files do not give one to each sensor, settled over all their files."""

from itertools import combinations

import pandas as pd

from limnopulse.formats.meaning.options import Options
from limnopulse.formats.meaning.parsed import Parsed, Part, Stream
from limnopulse.formats.wording import listed, quote
from limnopulse.science.record import PROFILE_VARIABLES, Channel

_CHANGEOVER_SECONDS = 86_400  # a logger may run beside the one that it relieves


def place_loggers(parts: list[Part], options: Options, parsed: Parsed) -> None:
    """By the sonde's own depths, or else `sensor_depth_m`. Remarks are added to `parsed`."""
    loggers: dict[str, list[Part]] = {}
    for part in parts:
        if _loose(part):
            loggers.setdefault(part.serial or part.layout, []).append(part)
    unknown = {}
    for name, own in loggers.items():
        if measured := [part.own_depths for part in own if part.own_depths is not None]:
            depths = pd.concat(measured)
            depth_m = round(float(depths[~depths.index.duplicated()].median()), 1)
            _place(own, depth_m)
            parsed.site_keys.setdefault("logger_depths_m", {})[name] = depth_m
            parsed.notes.append(
                f"Sonde {quote(name)} was placed at {depth_m:g} m, the median of its own depths. "
                "Its entry under the site's [logger_depths_m] outranks that."
            )
        else:
            unknown[name] = own
    if not unknown:
        return

    usual = options.site.sensor_depth_m if options.site else None
    if usual is not None and not _run_together(list(unknown.values())):
        for own in unknown.values():
            _place(own, usual)
        parsed.notes.append(
            f"Sensors that state no depth were placed at sensor_depth_m, {usual:g} m."
        )
        return
    first = next(iter(unknown.values()))[0]
    doubts = "".join(f"{warning}\n\n" for warning in first.warnings if not options.lenient)
    if usual is None and not all(own[0].serial for own in unknown.values()):
        complaint = (
            f"{first.name} does not state the depth of its sensors. Add this line to the top of "
            "the site, with the true depth in metres; for loggers at several depths, give lines "
            'like "north*.csv" = 1 under [logger_depths_m] instead:'
        )
        options.ask(parsed.warnings, doubts + complaint, {"sensor_depth_m": 1.0})
    else:
        complaint = (
            f"{first.name}: no depth is stated for logger {listed(list(unknown))}. Add these lines "
            "to the end of the site, with the true depth in metres (if there is only one logger "
            "at a time, sensor_depth_m will do):"
        )
        depths_m = {name: float(number + 1) for number, name in enumerate(unknown)}
        options.ask(parsed.warnings, doubts + complaint, {"logger_depths_m": depths_m})
    _keep_apart(list(unknown.values()))


def _is_loose(channel: Channel) -> bool:
    return channel.variable in PROFILE_VARIABLES and channel.depth_m is None


def _loose(part: Part) -> list[Stream]:
    return [stream for stream in part.streams if _is_loose(stream.channel) and len(stream.seconds)]


def _place(parts: list[Part], depth_m: float) -> None:
    for part in parts:
        part.streams = [
            stream._replace(channel=stream.channel._replace(depth_m=depth_m))
            if _is_loose(stream.channel)
            else stream
            for stream in part.streams
        ]
        part.columns = [
            column._replace(depth_m=depth_m)
            if column.variable in PROFILE_VARIABLES and column.depth_m is None
            else column
            for column in part.columns
        ]


def _run_together(loggers: list[list[Part]]) -> bool:
    spans = []
    for own in loggers:
        times = [stream.seconds for part in own for stream in _loose(part)]
        spans.append((min(t.min() for t in times), max(t.max() for t in times)))
    return any(
        min(one[1], other[1]) - max(one[0], other[0]) > _CHANGEOVER_SECONDS
        for one, other in combinations(spans, 2)
    )


def _keep_apart(loggers: list[list[Part]]) -> None:
    """With no depths to tell them apart, loggers are shown as replicates."""
    taken = 0
    for own in loggers:
        most = max(stream.channel.replicate for part in own for stream in _loose(part))
        for part in own:
            part.streams = [
                s._replace(channel=s.channel._replace(replicate=s.channel.replicate + taken))
                if _is_loose(s.channel)
                else s
                for s in part.streams
            ]
        taken += most + 1
