"""How one table of daily rates stands to another."""

from dataclasses import dataclass

import pandas as pd

FEWEST_DAYS_TO_CORRELATE = 5
_NO_RATE = 1e-6  # g/m²/d


@dataclass(frozen=True)
class Agreement:
    """Over the days that both have. None where there is nothing to measure it by."""

    difference: float | None  # of the means, as a share of the reference's
    correlation: float | None


def agreement(rates: pd.Series, reference: pd.Series) -> Agreement:
    both = pd.DataFrame({"own": rates, "reference": reference}).dropna()
    if both.empty:
        return Agreement(None, None)
    own_mean, mean = both.mean()
    varied = len(both) >= FEWEST_DAYS_TO_CORRELATE and both.std().min() > _NO_RATE
    return Agreement(
        float((own_mean - mean) / abs(mean)) if abs(mean) > _NO_RATE else None,
        float(both["own"].corr(both["reference"])) if varied else None,
    )
