"""What a header says in common words: a quantity, perhaps its unit, depth and serial number.

Every word of a header must be understood. That is what keeps a panel's temperature, a gust or a
day's maximum from passing for the real thing.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from limnopulse.science.record import Variable

_LONGEST_HEADER = 200
_PER = r"[ _./·-]*(?:per[ _]*)?"
_DEGREES = r"(?:deg(?:rees?)?[ _.]*)?"
_UNITS = {
    "µmol/m²/s": rf"u(?:mol|e)(?:{_PER}m-?2{_PER}s(?:ec|-1)?|{_PER}s(?:-1)?{_PER}m-?2)",
    "mg/L": rf"mg{_PER}l(?:-?1(?![0-9]))?|ppm|g{_PER}m-?3",
    "µg/L": rf"ug{_PER}l(?:-1)?",
    "µmol/L": rf"umol{_PER}l(?:-1)?|um|mmol{_PER}m-?3",
    "mmol/L": rf"mmol{_PER}l(?:-1)?",
    "mL/L": rf"ml{_PER}l(?:-1)?",
    "%": "pct|perc|per ?cent|procent",
    "kW/m²": rf"kw{_PER}m-?2",
    "W/m²": rf"w(?:atts?)?{_PER}m-?2",
    "km/h": rf"km{_PER}hr?(?:-1)?|kph",
    "m/s": rf"(?:m|met(?:er|re)s?(?=[ _/])){_PER}s(?:ec|econd|-1)?|mps",
    "knots": "knots?|kts?|kn",
    "mph": "mph|miles/hour",
    "hPa": "h[ _]?pa|mb|m[ _]?bar|millibars?",
    "kPa": "k[ _]?pa",
    "Pa": "pa",
    "mmHg": "mm[ _]?hg|torr",
    "inHg": "in[ _]?hg",
    "psi": "psi",
    "PSU": "psu|ppt|pss",
    "°C": rf"{_DEGREES}(?:c|celsius)",
    "°F": rf"{_DEGREES}(?:f|fahrenheit)",
    "K": rf"{_DEGREES}(?:k|kelvin)",
}
_LENGTHS = {"m": "m|meters?|metres?", "cm": "cm", "ft": "ft|feet"}
METRES = {"m": 1.0, "cm": 0.01, "ft": 0.3048}

_OXYGEN = "(?:[ohlr]?do|doobs|(?:diss(?:olved)?)?(?:oxygen|oxy)|ilt|sauerstoff|oxygene|oxigeno)"
_TEMPERATURE = "(?:temp|temperatur[ea]?)"
# Name, quantity, and rank: of columns for one quantity and depth, the lowest rank is read.
_NAMES: tuple[tuple[str, Variable | Literal["depth"], int], ...] = (
    (rf"(?:salinity)?adj(?:usted)?{_OXYGEN}|{_OXYGEN}adj(?:usted)?", Variable.OXYGEN, -1),
    (rf"{_OXYGEN}(?:conc|obs)?", Variable.OXYGEN, 0),
    (
        rf"(?:{_OXYGEN}(?:air)?sat(?:uration)?|sat(?:uration)?{_OXYGEN})",
        Variable.OXYGEN_SATURATION,
        2,
    ),
    (rf"{_OXYGEN}(?:sat)?(?:local|cb)", Variable.OXYGEN_SATURATION, 3),
    (
        rf"wtr|wt|tw|twater|(?:w|wtr|water|vand|wasser){_TEMPERATURE}|{_TEMPERATURE}water",
        Variable.TEMPERATURE,
        0,
    ),
    (rf"{_OXYGEN}{_TEMPERATURE}", Variable.TEMPERATURE, 1),
    (
        rf"airt[cf]?|tair|ta|(?:a|air|luft){_TEMPERATURE}|{_TEMPERATURE}air",
        Variable.AIR_TEMPERATURE,
        0,
    ),
    ("sal|salinity|salinitet", Variable.SALINITY, 0),
    ("kz|diffusivity", Variable.DIFFUSIVITY, 0),
    ("par(?:den|in)?|totpar|ppfd", Variable.PAR, 0),
    (
        "sw(?:in|down)?|shortwave(?:radiation)?|(?:solar|global)rad(?:iation)?|slrk?w|sr01up",
        Variable.SHORTWAVE,
        0,
    ),
    ("lw(?:in|down)?|longwave(?:radiation)?|ir01upco", Variable.LONGWAVE, 0),
    ("wnd|ws|wspd|(?:wind|wnd)(?:speed|spd|sp)?|vindhastighed", Variable.WIND, 0),
    ("wsswvt", Variable.WIND, 1),
    (
        "bp|baro(?:meter)?|(?:baro|barometric|air|atm|atmospheric)(?:pres|press|pressure)|luftdruck",
        Variable.PRESSURE,
        0,
    ),
    ("rh|(?:rel|relative)?(?:hum|humidity)", Variable.HUMIDITY, 0),
    ("secchi(?:dis[ck])?(?:depth)?|sigtdybde|siktdjup|sichttiefe", Variable.SECCHI, 0),
    ("(?:water)?level", Variable.WATER_LEVEL, 0),
    ("(?:sample|sensor)?depth|dep|z|dybde|djup|tiefe|profondeur", "depth", 0),
    ("verticalposition", "depth", 1),
)
_FILLERS = frozenset(
    {"avg", "mean", "average", "smp", "conc", "concentration", "obs", "measured", "at", "in"}
)
_SONDES = frozenset({"exo", "ysi", "sonde", "minidot", "hobo"})
_SERIAL = re.compile(r"\((?:lgr s/n: ?([\w-]+)[^)]*|([0-9]{5,}))\)")
_ABOVE_BED = re.compile(
    r"(?:height[ _]*)?(?:above|from|off)[ _]*(?:the )?(?:bed|bottom)|(?<![a-z])hab(?![a-z])"
)
_WITH_LENGTH = re.compile(r"([0-9]+(?:[.,_p][0-9]+)?|\.[0-9]+)[ _]?(m|cm|ft)(?![a-z])")
_BARE = re.compile(r"(?<![a-z0-9(.])(0[_p][0-9]+|[0-9]*[.,]?[0-9]+)(?![a-z0-9)])|([0-9]+\.[0-9]+)")


class Term(NamedTuple):
    variable: Variable | Literal["depth"]
    unit: str | None = None
    metres: float | None = None
    rank: int = 0
    bare: bool = False  # the number has no unit
    above_bed: bool = False
    vague: bool = False  # a temperature or pressure that may be of air or of water


def _whole_word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")


_UNIT_WORDS = {unit: _whole_word(pattern) for unit, pattern in _UNITS.items()}
_LENGTH_WORDS = {unit: _whole_word(pattern) for unit, pattern in _LENGTHS.items()}


def find_serial(header: str) -> str | None:
    match = _SERIAL.search(header[:_LONGEST_HEADER].lower())
    return (match[1] or match[2]) if match else None


def find_unit(label: str) -> str | None:
    """The usual spelling of a label that holds only a unit. Any other label is left as it is."""
    if not label:
        return None
    text = re.sub("^pct *(?:air )?sat(?:uration)?$", "pct", _simplify(label).strip(" ()[]"))
    for unit, word in (_UNIT_WORDS | _LENGTH_WORDS).items():
        if word.fullmatch(text):
            return unit
    return None if text in ("", "none", "-", "unitless") else label.strip(" ()[]")


def unit_within(header: str) -> str | None:
    text = _simplify(header)
    return _take(_UNIT_WORDS, text)[0] or _take(_LENGTH_WORDS, _WITH_LENGTH.sub(" ", text))[0]


@lru_cache(maxsize=4096)
def _understand(header: str) -> Term | None:
    text = _SERIAL.sub(" ", _simplify(header))
    text = re.sub(r"^ch: ?[0-9]+ ?-|(?<![a-z])o2(?![0-9])", lambda m: "oxy" * (m[0] == "o2"), text)
    text, above_bed = _ABOVE_BED.subn(" ", re.sub(r"(?<![a-z])mab\b", "m hab", text))
    text = re.sub(r"(?<![a-z])([si]r)01", r"\1§", text)
    unit, text = _take(_UNIT_WORDS, text)
    metres, bare, text = _take_depth(text)
    if unit is None:
        unit, text = _take(_LENGTH_WORDS, text)
    if unit is None and (label := re.search(r"[(\[]([^()\[\]]*[^\W\d][^()\[\]]*)[)\]] *$", text)):
        unit, text = label[1], text[: label.start()]
    # What is left of a number, as in Temp(2) or DO3, counts sensors.
    words = re.findall(r"(?:[^\W\d_]|§)+", text)
    if metres is None and "surface" in words:
        metres = 0.0
    name = "".join(word for word in words if word not in {*_FILLERS, *_SONDES, "surface"})
    name = name.replace("§", "01")
    term = _find_name("depth" if above_bed and not name else name, unit, metres)
    if term is None or (term.variable == "depth" and (metres is not None or _SONDES & {*words})):
        return None
    rank = term.rank + bool(_SONDES & {*words})
    return term._replace(metres=metres, rank=rank, bare=bare, above_bed=bool(above_bed))


def understand(header: str) -> Term | None:
    # Most cells that are tried as headers are numbers.
    if len(header) > _LONGEST_HEADER or not re.search("[^\\W\\d_]{2}|^[tTzZoO]", header):
        return None
    return _understand(header)


def _find_name(name: str, unit: str | None, metres: float | None) -> Term | None:
    if glued := re.fullmatch(rf"((?:air|water)?{_TEMPERATURE}|airt)([cf])", name):
        name, unit = glued[1], unit or f"°{glued[2].upper()}"
    if re.fullmatch(_TEMPERATURE, name) or (name == "t" and (unit or metres is not None)):
        return Term(Variable.TEMPERATURE, unit, vague=True)
    if re.fullmatch("(?:abs)?(?:pres|press|pressure)", name):
        return Term(Variable.PRESSURE, unit, rank=1, vague=True)
    for pattern, variable, rank in _NAMES:
        if re.fullmatch(pattern, name):
            if variable is Variable.OXYGEN and unit == "%":
                return Term(Variable.OXYGEN_SATURATION, unit, rank=2)
            return Term(variable, unit or ("kW/m²" if name == "slrkw" else None), rank=rank)
    return None


def _simplify(header: str) -> str:
    text = re.sub("Â?[°º˚*]", " deg ", header[:_LONGEST_HEADER].replace("Âµ", "µ"))
    text = unicodedata.normalize("NFKD", text).casefold().replace("μ", "u").replace("−", "-")
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(text.replace("^", "").replace("%", " pct ").split())


def _take(units: dict[str, re.Pattern[str]], text: str) -> tuple[str | None, str]:
    """A unit, and the text without it. No header starts with its unit, but F_Temp is a flag."""
    for unit, word in units.items():
        if match := word.search(text, 0 if unit == "%" else 1):
            rest = text[match.end() :]
            # Some makers write it twice: DO Percent Sat, %.
            return unit, f"{text[: match.start()]} {word.sub(' ', rest)}"
    return None, text


def _take_depth(text: str) -> tuple[float | None, bool, str]:
    if match := _WITH_LENGTH.search(text):
        number, scale = match[1], METRES[match[2]]
    elif len(numbers := list(_BARE.finditer(text))) == 1:
        match, scale = numbers[0], 1.0
        number = match[0]
    else:
        return None, False, text
    metres = float(re.sub("[,_p]", ".", number)) * scale
    return metres, match.re is _BARE, f"{text[: match.start()]} {text[match.end() :]}"
