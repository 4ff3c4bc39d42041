"""Results as CSV."""

import re

import pandas as pd

from limnopulse.science.results import DAILY_COLUMNS, LAYER_COLUMNS, Metabolism

# A spreadsheet runs a cell that starts with one of these; an apostrophe in front makes it text.
_FORMULA_START = re.compile(r"^(?=\s*[=+\-@]|[\t\r])")


def daily_csv(metabolism: Metabolism) -> str:
    return table_csv(metabolism.daily, DAILY_COLUMNS)


def layers_csv(metabolism: Metabolism) -> str:
    return table_csv(metabolism.layers, LAYER_COLUMNS)


def periods_csv(periods: pd.DataFrame) -> str:
    return table_csv(periods, tuple(periods.columns))


def table_csv(rows: pd.DataFrame, columns: tuple[str, ...], *, header: bool = True) -> str:
    """Numbers stay numbers, and no other cell can be a formula."""
    table = rows[list(columns)]
    for column in table.select_dtypes("bool"):
        table[column] = table[column].map({True: "true", False: "false"})
    for column in table.select_dtypes(exclude="number"):
        texts = table[column].astype("string")
        safe = {text: _FORMULA_START.sub("'", text) for text in texts.dropna().unique()}
        table[column] = texts.map(safe)
    for column in table.select_dtypes("float"):
        # Several times faster than pandas' own float_format.
        texts = [f"{value:.9g}" if value == value else "" for value in table[column].tolist()]
        table[column] = pd.Series(texts, table.index, object)
    return str(table.to_csv(index=False, header=header, lineterminator="\n"))
