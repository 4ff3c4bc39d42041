"""Small files of readings."""

import numpy as np
import pandas as pd


def buoy_table(first_day, days):
    """Hourly CSV in which oxygen follows the sun. A value depends on its time alone."""
    times = pd.date_range(first_day, periods=24 * days, freq="h")
    angle = 2 * np.pi * times.hour.to_numpy() / 24
    table = {
        "datetime": times.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "doobs_1": 9.5 - 0.5 * np.sin(angle),
        "doobs_4": 9.3 - 0.3 * np.sin(angle),
        "wtr_1": 18 - 0.2 * np.sin(angle),
        "wtr_4": 17.9 - 0.1 * np.sin(angle),
        "par": np.maximum(-1500 * np.cos(angle), 0),
        "wnd_10": 3 + np.cos(angle),
    }
    return pd.DataFrame(table).round(4).to_csv(index=False).encode()


def column(name, *rows):
    """A table of one sensor, from pairs of time and value."""
    lines = [f"datetime,{name}", *(f"{time},{value}" for time, value in rows), ""]
    return "\n".join(lines).encode()


def counts(receipt):
    return receipt["stored"], receipt["repeated"], receipt["rejected"]
