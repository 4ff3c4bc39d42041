"""Whether an interval is too wide to use beside the site's own rates in that season."""

import numpy as np
from numpy.typing import ArrayLike

WIDEST = 1.0  # a 95 % half-width, over the usual rate


def usual_rate(gpp: ArrayLike, er: ArrayLike) -> float:
    """The larger mean of the surrounding days' rates. Give every fitted day, also below zero."""
    return float(max(np.mean(np.asarray(gpp)), np.mean(np.asarray(er))))


def too_wide(half_widths: ArrayLike, usual: float, limit: float = WIDEST) -> bool:
    """Of GPP and ER. The day's own rates play no part, or low days alone would be doubted."""
    return bool(np.max(np.asarray(half_widths)) > limit * usual)
