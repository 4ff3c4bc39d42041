"""Results as CSV."""

import pandas as pd

from limnopulse.science.results import DAILY_COLUMNS, LAYER_COLUMNS, TEXT_COLUMNS, Metabolism

# A spreadsheet runs a cell that starts with one of these; an apostrophe in front makes it text.
_FORMULA_START = r"^(?=\s*[=+\-@]|[\t\r])"


def daily_csv(metabolism: Metabolism) -> str:
    return _to_csv(metabolism.daily, DAILY_COLUMNS)


def layers_csv(metabolism: Metabolism) -> str:
    return _to_csv(metabolism.layers, LAYER_COLUMNS)


def _to_csv(rows: pd.DataFrame, columns: tuple[str, ...]) -> str:
    table = rows[list(columns)]
    for column in TEXT_COLUMNS.intersection(columns):
        texts = table[column].astype("string")
        table[column] = texts.str.replace(_FORMULA_START, "'", regex=True)
    for column in table.select_dtypes("float"):
        # Several times faster than pandas' own float_format.
        texts = [f"{value:.9g}" if value == value else "" for value in table[column].tolist()]
        table[column] = pd.Series(texts, table.index, object)
    return str(table.to_csv(index=False, lineterminator="\n"))
