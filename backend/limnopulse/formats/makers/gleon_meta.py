"""GLEON's `.meta` file, as keys of a site."""

import math
import re
from datetime import timedelta

from limnopulse.errors import InputError
from limnopulse.formats.meaning.columns import plain_header
from limnopulse.formats.meaning.hypsograph import SQUARE_METRES
from limnopulse.formats.meaning.options import Options
from limnopulse.formats.meaning.parsed import Part
from limnopulse.formats.meaning.vocabulary import METRES, find_unit
from limnopulse.formats.time.stamps import HOUR
from limnopulse.formats.time.zones import find_zone, offset_text
from limnopulse.formats.wording import listed, quote

_SECCHI_TIMES_KD = 1.7
_META_KEYS = {
    "windz": "wind_height_m",
    "maxdepth": "max_depth_m",
    "lakearea": "area_m2",
    "elevation": "elevation_m",
    "latitude": "latitude",
    "longitude": "longitude",
    "averagekd": "secchi_m",
    "utcoffset": "timezone",
}
_LINE = re.compile(r'\W*?([-+]?\.?[0-9][-+0-9.,eE ]*?)"?[\s,;|]+"?([A-Za-z]\w*)"?[\s,;|]*(.*)')
_MAY_BE_THOUSANDS = re.compile("[1-9][0-9]{0,2},[0-9]{3}")


def is_meta(text: bytes) -> bool:
    return re.match(rb"(?i)\W*value\W+id\b\W*(units?\W*)?(?m:$)", text[:100]) is not None


def read_meta(text: bytes, name: str, options: Options) -> Part:
    part = Part(name, "GLEON metadata")
    unused = []
    for row, line in enumerate(text.decode().splitlines(), start=1):
        if not (match := _LINE.fullmatch(re.sub("[−–]", "-", line[:200]))):
            continue
        digits, label, unit = match.groups()
        if (key := _META_KEYS.get(label.lower())) is None:
            unused.append(label)
            continue
        try:
            value = _value(key, digits, unit)
        except (ValueError, KeyError, ZeroDivisionError) as error:
            raise InputError(
                f"{name}, row {row}: {quote(line)} has no usable number and unit. Give lengths "
                "in meters and the area in hectares or m2, with no thousands separators."
            ) from error
        if key == "timezone":
            _check_clock(part, value, options)
        else:
            part.site_keys[key] = value
    if unused:
        part.notes.append(f"Ignored {listed(unused)}.")
    return part


def _value(key: str, digits: str, label: str) -> float:
    """In the unit of the site's key. Raises ValueError, KeyError or ZeroDivisionError."""
    if key in ("area_m2", "elevation_m") and _MAY_BE_THOUSANDS.fullmatch(digits):
        raise ValueError("the comma may mark decimals or thousands")
    number = float(digits.replace(",", "."))
    unit = plain_header(label).strip('",; ').replace("^", "")
    if key == "secchi_m":
        number = round(_SECCHI_TIMES_KD / number, 3)
    elif key == "area_m2":
        number *= SQUARE_METRES[unit]
    elif key.endswith("_m"):
        number *= METRES[find_unit(unit) or "m"]
    if not math.isfinite(number) or (key == "timezone" and abs(number) > 14):
        raise ValueError("the number cannot be")
    return number


def _check_clock(part: Part, hours: float, options: Options) -> None:
    """GLEON tables carry no zone, so only this file can tell that they are being misread."""
    zone = options.zone_name
    if find_zone(zone).utcoffset(None) != timedelta(hours=hours):
        complaint = (
            f"{part.name} says that its tables keep UTC{hours:+g}, but they would be read as "
            f"{zone}. Give that timezone with the upload, or in the site:"
        )
        options.ask(part.warnings, complaint, {"timezone": offset_text(round(hours * HOUR))})
