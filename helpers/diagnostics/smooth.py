"""Smooth curves to lay over points: a trend, and a density."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from helpers.diagnostics.lowess import fit_smoother

Floats = NDArray[np.floating[Any]]

FEW_VALUES = 7  # with no more distinct x than this, the mean at each says all there is to say
ENOUGH_ROWS = 10_000  # a trend through this many rows differs invisibly from one through all
FEWEST_ROWS = 12  # in a window: a line through fewer chases the noise
TIED = 1e-9  # x's closer than this share of their range differ by rounding alone,
ROUNDING = 1e-14  # and so do those closer than this share of their size


def trend(x: Floats, y: Floats, *, span: float = 2 / 3) -> tuple[Floats, Floats]:
    """The local mean of y at each distinct x, in order of x, by LOWESS.

    There are no robustness steps, because the model's assumption concerns the mean. Where x has
    only a few values, the trend joins the means at each. Pairs that are not finite are ignored.

    Parameters
    ----------
    x, y : ndarray
        The points.
    span : float
        The share of the points in each local line.

    Examples
    --------
    >>> trend(np.array([8.0, 8.0, 19.0]), np.array([1.0, 3.0, 0.0]))
    (array([ 8., 19.]), array([2., 0.]))
    """
    rows = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    rows = rows[sample(len(rows), ENOUGH_ROWS)]
    x, y = x[rows], y[rows]
    if len(x) == 0:
        return x, y
    grain = max(TIED * np.ptp(x), ROUNDING * np.abs(x).max()) or 1.0
    unit = (x - x.min()) / (np.ptp(x) or 1.0)
    _, first, group, counts = np.unique(
        np.round((x - x.min()) / grain), return_index=True, return_inverse=True, return_counts=True
    )
    if len(counts) <= FEW_VALUES:
        return x[first], np.bincount(group, weights=y) / counts
    # A window that holds nothing but one tied value has no width, and gives no slope.
    span = min(1.0, max(span, (counts.max() + 3) / len(x), FEWEST_ROWS / len(x)))
    skip = 0.01 if len(x) > 200 else 0.0
    ordered = y[np.argsort(group, kind="stable")].astype(np.float64)
    smoother = fit_smoother(np.repeat(unit[first], counts), ordered, span, 0, skip)
    return x[first], smoother(ordered)[np.cumsum(counts) - 1]


def group_means(group: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Each group that has a finite y, and the mean of those.

    >>> group_means(np.array([0.0, 0.0, 1.0, 2.0]), np.array([1.0, 2.0, np.nan, 5.0]))
    (array([0., 2.]), array([1.5, 5. ]))
    """
    finite = np.isfinite(y)
    means = pd.Series(y[finite]).groupby(group[finite]).mean()
    return means.index.to_numpy(), means.to_numpy()


def sample(n: int, most: int, *, seed: int = 0) -> NDArray[np.intp]:
    """All n positions, or a seeded sample of `most` of them, in order.

    >>> sample(3, 10).tolist(), len(sample(500, 10))
    ([0, 1, 2], 10)
    """
    if n <= most:
        return np.arange(n)
    return np.sort(np.random.default_rng(seed).choice(n, most, replace=False))


def density(values: Floats) -> tuple[Floats, Floats]:
    """A Gaussian kernel density on a grid, with Silverman's bandwidth (R's ``bw.nrd0``).

    The values, which must not all be equal, are binned first, so a million of them take no time.

    >>> grid, height = density(np.array([-1.0, 0.0, 1.0]))
    >>> print(round(np.trapezoid(height, grid), 2))
    1.0
    """
    low, high = np.percentile(values, [25, 75])
    spread = min(values.std(ddof=1), (high - low) / 1.34 or np.inf)
    bandwidth = max(0.9 * spread * len(values) ** -0.2, np.ptp(values) / 500)
    reach = values.min() - 3 * bandwidth, values.max() + 3 * bandwidth
    height, edges = np.histogram(values, bins=1024, range=reach, density=True)
    step = edges[1] - edges[0]
    return edges[:-1] + step / 2, gaussian_filter1d(height, bandwidth / step, mode="constant")


def normal_curve(values: Floats) -> tuple[Floats, Floats]:
    """A grid, and the normal density on it that has the values' mean and standard deviation.

    >>> print(normal_curve(np.array([-1.0, 0.0, 1.0]))[1].max().round(4))
    0.3989
    """
    z, spread = np.linspace(-3.3, 3.3, 201), values.std(ddof=1)
    return values.mean() + spread * z, np.exp(-(z**2) / 2) / (spread * np.sqrt(2 * np.pi))
