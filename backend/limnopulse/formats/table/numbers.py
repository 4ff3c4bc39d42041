"""A column of cells as numbers, whichever marks they have for decimals and thousands."""

import numpy as np
import pandas as pd

from limnopulse.formats.table.cells import MISSING, Table
from limnopulse.formats.wording import quote
from limnopulse.science.arrays import FloatArray

_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
_SPELLING = {
    ".": rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:,[0-9]{{3}})+)(?:\.[0-9]*)?{_EXPONENT}",
    ",": rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:\.[0-9]{{3}})+)(?:,[0-9]*)?{_EXPONENT}",
}
_OTHER_MARK = {".": ",", ",": "."}
_SPACED_THOUSANDS = r"(?<=[0-9])[ '’](?=[0-9]{3}(?![0-9]))"


def read_numbers(table: Table, column: int) -> FloatArray:
    """A value for each row, NaN where the cell is empty. Any other cell is refused by name."""
    cells = table.cells[column]
    if cells.dtype.kind in "fiu":
        return cells.to_numpy(np.float64)
    is_number = np.array([isinstance(cell, float) for cell in cells.to_numpy()], dtype=bool)
    values = np.full(len(cells), np.nan)
    values[is_number] = cells[is_number].to_numpy(dtype=np.float64)
    # Each spelling is looked at once, under the first row that has it.
    words = cells[~is_number].map(str)
    spellings = words.drop_duplicates()
    if len(spellings):
        numbers = _read_words(table, column, spellings)
        values[~is_number] = numbers[pd.Index(spellings).get_indexer(words)]
    return values


def _read_words(table: Table, column: int, spellings: pd.Series) -> FloatArray:
    words = spellings.str.strip().str.replace("−", "-")
    words = words.mask(words.isin(MISSING), "").str.replace(_SPACED_THOUSANDS, "", regex=True)
    decimal = _decimal_mark(table, column, words)
    plain = words.str.replace(_OTHER_MARK[decimal], "").str.replace(",", ".")
    numbers = pd.to_numeric(plain, errors="coerce").astype(np.float64)
    readable = words.str.fullmatch(_SPELLING[decimal]) & numbers.notna()
    unreadable = ~(readable | np.isinf(numbers) | (words == ""))
    if unreadable.any():
        row = unreadable.idxmax()
        raise table.error(
            row,
            column,
            f"{quote(spellings[row])} is not a number like 8{decimal}25. "
            "Correct it, or leave the cell empty.",
        )
    return np.asarray(numbers)


def _decimal_mark(table: Table, column: int, words: pd.Series) -> str:
    """The column's own mark if some cell proves it. 1,013 alone proves nothing."""
    usual, other = table.decimal, _OTHER_MARK[table.decimal]
    fits_usual = words.str.fullmatch(_SPELLING[usual])
    fits_other = words.str.fullmatch(_SPELLING[other])
    if (fits_usual & ~fits_other).any():
        return usual
    if (fits_other & ~fits_usual).any():
        return other
    unclear = fits_usual & words.str.contains(other, regex=False)
    # Beside 950, 1,013 is a thousand and thirteen.
    if unclear.any() and not words.str.fullmatch("[1-9][0-9]{2}").any():
        row = unclear.idxmax()
        raise table.error(
            row,
            column,
            f"in {quote(words[row])} the mark may stand for decimals or for thousands. "
            "Save the file with decimal points and no thousands separators.",
        )
    return usual
