"""Daily metabolism from one oxygen sensor in a lake's mixed layer: five methods, on arrays."""

from limnopulse.science.surface.functions import (
    bayesian,
    bookkeeping,
    daily_rates,
    kalman,
    mle,
    ols,
)
from limnopulse.science.surface.rates import DayRates

__all__ = ["DayRates", "bayesian", "bookkeeping", "daily_rates", "kalman", "mle", "ols"]
