"""The cells that tell a row's time, joined into one text."""

import re

import numpy as np
import pandas as pd

from limnopulse.formats.table.cells import Table
from limnopulse.formats.time.stamps import DAY, EXCEL_DAY, HOUR

_EXCEL_ZERO = np.datetime64("1899-12-30", "s")
_TIME_OF_DAY = re.compile("(?i)[ T][0-9]+:[0-9:.]+(?: ?[ap]m)?$")
_DATE = re.compile("^[0-9]+[-/.][0-9]+[-/.][0-9]+[ T](?=[0-9]+:)")
_NUMBER = re.compile("[0-9]{1,6}(?:[.,][0-9]+)?")


def stamp_texts(table: Table, columns: list[int]) -> pd.Series:
    """Each row's stamp as text, joined if its parts stand apart; empty if a part is missing."""
    parts = []
    for place, column in enumerate(columns):
        codes, cells = pd.factorize(table.cells[column])
        words = [
            f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
            for cell in cells.tolist()
        ]
        if place == 0 and any(map(EXCEL_DAY.fullmatch, words[:3] + words[-3:])):
            words = [_from_excel(word) for word in words]
        if len(columns) == 2 and place == 0:
            words = [_TIME_OF_DAY.sub("", word) for word in words]
        elif (len(columns), place) in ((2, 1), (4, 3)):
            words = _times_of_day(words, table.headers[column])
        elif place == 4:
            words = [word and word.zfill(2) for word in words]
        parts.append(np.array([*words, ""], dtype=object)[codes])
    texts = parts[0]
    for joint, part in zip(" " if len(parts) == 2 else "-- ::", parts[1:], strict=False):
        texts = np.where((texts == "") | (part == ""), "", texts + joint + part)
    return pd.Series(texts, index=table.cells.index, dtype=object)


def _from_excel(word: str) -> str:
    if not EXCEL_DAY.fullmatch(word):
        return word
    return str(_EXCEL_ZERO + round(float(word.replace(",", ".")) * DAY)).replace("T", " ")


def _times_of_day(words: list[str], header: str) -> list[str]:
    """Also from a part of a day, an hour, 1410, 14.10, or a time that a spreadsheet gave a date."""
    numbers = {word: float(word.replace(",", ".")) for word in words if _NUMBER.fullmatch(word)}
    most = max(numbers.values(), default=0)
    whole = all(number % 1 == 0 for number in numbers.values())
    if most <= 24 and ("hour" in header.lower() or (whole and most > 1)):
        seconds = {word: number * HOUR for word, number in numbers.items()}
    elif most <= 1:
        seconds = {word: number * DAY for word, number in numbers.items()}
    else:
        # As a number, 14.10 has lost its last zero.
        digits = {word: round(n if whole else n * 100) for word, n in numbers.items()}
        seconds = {
            word: number // 100 * HOUR + number % 100 * 60
            for word, number in digits.items()
            if number % 100 < 60 and most <= 2400 and len(word) <= 5
        }
    clocks = {word: divmod(round(value), 60) for word, value in seconds.items()}
    spelt = {word: f"{m // 60}:{m % 60:02}:{s:02}" for word, (m, s) in clocks.items()}
    return [spelt.get(word) or _DATE.sub("", word) for word in words]
