import csv
from datetime import date

import pandas as pd

from limnopulse.formats.exports.results_csv import daily_csv
from limnopulse.science.results import DAILY_COLUMNS, Metabolism


def test_numbers_keep_their_digits_and_text_cannot_be_a_formula():
    reasons = ["=1+1", "+1", "-1", "@A1", " =1", "weak signal, 2-3 h", ""]
    daily = pd.DataFrame(
        {"date": date(2024, 6, 30), "nep": -1 / 3e4, "reason": reasons, "method": "layers"}
    ).reindex(columns=[*DAILY_COLUMNS, "assumptions"])

    rows = list(csv.DictReader(daily_csv(Metabolism(daily, None, None)).splitlines()))

    assert tuple(rows[0]) == DAILY_COLUMNS
    assert [row["reason"] for row in rows] == [f"'{text}" for text in reasons[:5]] + reasons[5:]
    assert [rows[0][key] for key in ("date", "nep", "gpp")] == ["2024-06-30", "-3.33333333e-05", ""]
