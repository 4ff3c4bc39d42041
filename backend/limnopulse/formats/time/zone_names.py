"""Zones as files name them: GMT-04:00, PDT, EST/EDT, Central Standard Time."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

# Hours east of Greenwich. Where a name has two meanings, the site's longitude chooses.
_HOURS: dict[str, tuple[float, ...]] = {
    "utc": (0,), "gmt": (0,), "wet": (0,), "west": (1,), "bst": (1, 6), "cet": (1,), "cest": (2,),
    "mez": (1,), "mesz": (2,), "eet": (2,), "eest": (3,), "sast": (2,), "ist": (5.5, 1, 2),
    "jst": (9,), "kst": (9,), "awst": (8,), "acst": (9.5,), "acdt": (10.5,), "aest": (10,),
    "aedt": (11,), "nzst": (12,), "nzdt": (13,), "nst": (-3.5,), "ndt": (-2.5,), "ast": (-4, 3),
    "adt": (-3,), "est": (-5, 10), "edt": (-4,), "cst": (-6, 8), "cdt": (-5,), "mst": (-7,),
    "mdt": (-6,), "pst": (-8, 8), "pdt": (-7,), "akst": (-9,), "akdt": (-8,), "hst": (-10,),
}  # fmt: skip
_WITH_SUMMER_TIME = {
    "est/edt": "America/New_York",
    "cst/cdt": "America/Chicago",
    "mst/mdt": "America/Denver",
    "pst/pdt": "America/Los_Angeles",
    "ast/adt": "America/Halifax",
    "akst/akdt": "America/Anchorage",
    "gmt/bst": "Europe/London",
    "wet/west": "Europe/Lisbon",
    "cet/cest": "Europe/Berlin",
    "eet/eest": "Europe/Helsinki",
    "aest/aedt": "Australia/Sydney",
    "nzst/nzdt": "Pacific/Auckland",
}
ABBREVIATIONS = "|".join(_HOURS)
_OFFSET = re.compile(r"(?:utc|gmt|[(=,;]) ?([-+]) ?(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?(?![0-9])")
_SPELT_OUT = re.compile(r"\b([ecmpa])(?:astern|entral|ountain|acific|tlantic) (s|d)\w+ time")


def abbreviation_hours(name: str, longitude: float | None) -> float:
    if longitude is None:
        return _HOURS[name][0]
    return min(_HOURS[name], key=lambda hours: abs(hours - longitude / 15))


def zone_within(label: str, longitude: float | None) -> tzinfo | None:
    text = _SPELT_OUT.sub(r"\1\2t", label.lower().replace("−", "-"))
    if offset := _OFFSET.search(text):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-size if offset[1] == "-" else size)
    names = re.findall(rf"(?<![a-z])(?:{ABBREVIATIONS})(?![a-z])", text)
    if len(set(names)) == 1:
        return timezone(timedelta(hours=abbreviation_hours(names[0], longitude)))
    pairs = (zone for pair, zone in _WITH_SUMMER_TIME.items() if {*pair.split("/")} == {*names})
    return next(map(ZoneInfo, pairs), None)
