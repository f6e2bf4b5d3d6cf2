"""Least squares in exact rational arithmetic: the right answer for the float64 input as it is."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

exactly = np.vectorize(Fraction, otypes=[object])


def inverse(matrix):
    """Gauss-Jordan elimination. A positive definite matrix needs no pivoting."""
    k = len(matrix)
    both = np.hstack([matrix, exactly(np.eye(k))])
    for j in range(k):
        both[j] /= both[j, j]
        others = np.arange(k) != j
        both[others] -= np.outer(both[others, j], both[j])
    return both[:, k:]


@dataclass
class Exact:
    """Each figure is exact until its one rounding to float."""

    coef: np.ndarray
    resid: np.ndarray
    h: np.ndarray
    one_minus_h: np.ndarray
    sse: float
    unscaled_variance: np.ndarray


def exact_fit(X, y, weights=None):
    X, y = exactly(np.asarray(X, float)), exactly(np.asarray(y, float))
    w = exactly(np.ones(len(y)) if weights is None else np.asarray(weights, float))
    C = inverse((X.T * w) @ X)
    b = C @ ((X.T * w) @ y)
    e = y - X @ b
    h = w * ((X @ C) * X).sum(axis=1)
    b, resid, h, rest, variance = (a.astype(float) for a in (b, e, h, 1 - h, C.diagonal()))
    return Exact(b, resid, h, rest, float((w * e) @ e), variance)
