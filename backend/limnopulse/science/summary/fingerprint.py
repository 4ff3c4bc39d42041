"""The metabolic fingerprint: the joint density of daily GPP and ER."""

from dataclasses import dataclass

import numpy as np
from numpy.fft import irfft2, rfft2

from limnopulse.science.arrays import FloatArray

SHARES = (0.25, 0.5, 0.75, 0.9)
FEWEST_DAYS = 20

_NODES = 128
_KERNEL_REACH = 3.0  # bandwidths of grid beyond the highest day
_SMALLEST_EXTENT = 1e-6


@dataclass(frozen=True)
class Fingerprint:
    """A density on a grid that starts at zero, in the units of the rates that went in.

    `density[i, j]` belongs to `gpp[i]` and `er[j]`. The contour at `levels[share]` encloses that
    share of the days. `centroid` is their mean GPP and ER.
    """

    gpp: FloatArray
    er: FloatArray
    density: FloatArray
    levels: dict[float, float]
    centroid: tuple[float, float]
    days: int


def fingerprint(gpp: FloatArray, er: FloatArray) -> Fingerprint | None:
    """The Gaussian kernel density of the days; None with fewer than FEWEST_DAYS.

    Days with a missing or negative rate are left out. The bandwidth follows Scott's rule. What a
    kernel spills below zero is reflected back. Levels are quantiles of the density at the days
    themselves, since the smoothed density's own mass spreads wider than the days do.
    """
    days = np.column_stack([gpp, er])
    days = days[(np.isfinite(days) & (days >= 0)).all(axis=1)]
    if len(days) < FEWEST_DAYS:
        return None

    bandwidth = np.cov(days.T) * len(days) ** (-1 / 3)
    extent = days.max(axis=0) + _KERNEL_REACH * np.sqrt(np.diag(bandwidth))
    step = np.maximum(extent, _SMALLEST_EXTENT) / (_NODES - 1)
    gpp_nodes, er_nodes = np.outer(step, np.arange(_NODES))

    # Binning makes the cost independent of the record's length.
    counts = np.zeros((_NODES, _NODES))
    np.add.at(counts, tuple(np.rint(days / step).astype(int).T), 1)
    kernel = _kernel(bandwidth / np.outer(step, step))
    shape = (np.add(counts.shape, kernel.shape) - 1).tolist()
    spread = irfft2(rfft2(counts, shape) * rfft2(kernel, shape), shape)
    density = _reflect(_reflect(spread).T).T.clip(min=0) / (len(days) * step.prod())

    at_days = _between_nodes(density, days / step)
    return Fingerprint(
        gpp=gpp_nodes,
        er=er_nodes,
        density=density,
        levels={share: float(np.quantile(at_days, 1 - share)) for share in SHARES},
        centroid=(float(days[:, 0].mean()), float(days[:, 1].mean())),
        days=len(days),
    )


def _between_nodes(grid: FloatArray, positions: FloatArray) -> FloatArray:
    """Bilinear interpolation; importing SciPy's would take longer than drawing the report."""
    rows, columns = np.minimum(positions.astype(int), _NODES - 2).T
    down, across = (positions - np.column_stack([rows, columns])).T
    left = grid[rows, columns] * (1 - down) + grid[rows + 1, columns] * down
    right = grid[rows, columns + 1] * (1 - down) + grid[rows + 1, columns + 1] * down
    return np.asarray(left * (1 - across) + right * across)


def _kernel(covariance_cells: FloatArray) -> FloatArray:
    """Gaussian weights that sum to one, for every offset between two nodes."""
    # At least a cell wide, so that days on one line or one spot still have a density.
    precision = np.linalg.inv(covariance_cells + np.eye(2))
    offsets = np.mgrid[1 - _NODES : _NODES, 1 - _NODES : _NODES]
    weights = np.exp(-0.5 * np.einsum("aij,ab,bij->ij", offsets, precision, offsets))
    return weights / weights.sum()


def _reflect(spread: FloatArray) -> FloatArray:
    """Fold the rows below zero of a full convolution onto the grid's rows."""
    zero = _NODES - 1
    return spread[zero : zero + _NODES] + spread[zero::-1]
