"""How much a fault matters, in the model's own numbers, and which simple remedy would serve."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_banded

from helpers.advice.checks.curvature import Curvature
from helpers.advice.checks.overlap import Overlap
from helpers.advice.trial import PINNED, Floats, Trial
from helpers.model.solve import solve
from helpers.remedies.transforms import transform

POWERS = {"none": 1, "log": 0, "sqrt": 0.5, "reciprocal": -1, "square": 2}  # Box-Cox's λ
WIDE_RANGE = 100.0  # a positive column whose ends are this far apart is likely better logged


class Change(NamedTuple):
    """A column's number before and after."""

    column: int
    before: float
    after: float


def moved_coefficient(before: Trial, after: Trial) -> tuple[Change, float]:
    """The slope that moves most between two fits, and by how many standard errors of the second."""
    old, new = before.solution.coef, after.solution.coef
    unit = after.se if not after.solution.exact else before.se
    moves = np.abs(new - old) / unit
    j = _most(after, moves)
    return Change(j, float(old[j]), float(new[j])), float(moves[j])


def robust_error(trial: Trial) -> Change:
    """The standard error that changes most if each row may have its own variance (HC3)."""
    solution = trial.solution
    scaled = solution.Q * (solution.e / np.maximum(1 - solution.h, PINNED))[:, None]
    return _changed_error(trial, scaled.T @ scaled)


def serial_error(trial: Trial, correlation: float) -> Change:
    """The standard error that changes most if the errors are a first-order autoregression."""
    Q = trial.solution.Q
    # The errors' correlation matrix is C + C' - I, where C is the inverse of a bidiagonal matrix.
    bands = np.array([np.ones(trial.n), np.full(trial.n, -correlation)])
    half = Q.T @ solve_banded((1, 0), bands, Q, check_finite=False)
    middle = half + half.T - np.eye(len(half))
    return _changed_error(trial, middle * trial.solution.sse / max(trial.n - np.trace(middle), 1))


def inflated_error(trial: Trial, overlap: Overlap) -> tuple[Change, float]:
    """The worst term's first standard error, as it is and with no overlap; and its coefficient."""
    j = overlap.columns[0]
    se, vif = float(trial.se[j]), max(overlap.vifs.values())
    return Change(j, se, se / float(np.sqrt(vif))), float(trial.solution.coef[j])


def response_scale(trial: Trial) -> str | None:
    """The simple transformation of a positive response that clearly beats leaving it alone."""
    sample = trial.sample
    y = sample.y
    if trial.new_response or trial.y.min() <= 0 or not trial.design.intercept:
        return None
    y = y / np.exp(np.log(y).mean())  # so that only a constant is left of each Jacobian
    powers = np.column_stack([transform(y, power) for power in POWERS.values()])
    sse = np.square(sample.unexplained(powers)).sum(axis=0)
    loss = sample.n / 2 * np.log(np.maximum(sse / sse[0], 1e-30))
    return list(POWERS)[int(np.argmin(loss))] if loss.min() < -3 else None


def predictor_scale(signal: Curvature) -> str | None:
    """The simple transformation of the bent predictor that does as well as the added term."""
    sample, j = signal.trial.sample, signal.term.columns[0]
    if signal.trial.X[:, j].min() <= 0:
        return None
    sse = {}
    for name in ("log", "sqrt", "reciprocal"):
        X = sample.X.copy()
        X[:, j] = transform(X[:, j], name)
        sse[name] = solve(
            X, sample.y, weights=sample.weights, intercept=sample.design.intercept
        ).sse
    best = min(sse, key=lambda name: sse[name])
    curved = sample.solution.sse * (1 - signal.share)
    return best if sse[best] <= curved * (1 + 3 / sample.df) else None


def widely_ranging(trial: Trial) -> list[int]:
    """The positive predictors that span orders of magnitude, most of their values being small."""
    X = trial.sample.X[:, trial.numeric]
    low, middle, high = np.quantile(X, (0, 0.5, 1), axis=0)
    wide = (low > 0) & (high > WIDE_RANGE * low) & (high > 10 * middle)
    return [j for j, is_wide in zip(trial.numeric, wide, strict=True) if is_wide]


def weightiest_row(trial: Trial) -> tuple[int, float]:
    """The design's row with the largest Cook's distance, and that distance."""
    h = trial.solution.h
    cooks_d = trial.internal**2 * h / (np.maximum(1 - h, PINNED) * trial.solution.rank)
    row = int(np.argmax(cooks_d.round(8)))
    return int(trial.positions[row]), float(cooks_d[row])


def _changed_error(trial: Trial, middle: Floats) -> Change:
    R_inv = trial.solution.R_inv
    se = trial.by_column(np.sqrt(np.maximum(((R_inv @ middle) * R_inv).sum(axis=1), 0)))
    j = _most(trial, np.abs(se - trial.se) / np.maximum(se, trial.se))
    return Change(j, float(trial.se[j]), float(se[j]))


def _most(trial: Trial, values: Floats) -> int:
    """The predictor with the largest value. The intercept depends on the origin, so is last."""
    columns = trial.predictors or [0]
    return columns[int(np.argmax(np.nan_to_num(values[columns]).round(6)))]
