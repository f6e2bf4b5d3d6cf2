"""How far each row's predictors lie from the rest, measured so that a cluster cannot hide."""

from typing import NamedTuple

import numpy as np

from helpers.advice.trial import Floats, Positions, Trial

CORE = 0.75  # the share of the rows that defines "the rest"
GAP = 1.41  # a group is isolated when it is this many times as far out as the next row


class Remoteness(NamedTuple):
    """Where the rows lie among the numeric predictors. The response plays no part in it."""

    rows: Positions  # all of them, or an even spread if there are very many
    distance: Floats  # Mahalanobis's, of those rows from the central ones
    groups: list[Positions]  # parted from the rest by a clear gap, in that or in one predictor


def remoteness(trial: Trial, most: int) -> Remoteness:
    """The rows' distances from the centre, and the isolated groups of at most so many rows."""
    rows = pool = np.arange(0, trial.n, -(-trial.n // trial.sample.n))
    if not trial.numeric:
        return Remoteness(rows, np.zeros(len(rows)), [])
    if len(rows) < trial.n:  # any isolated row is among the many of highest leverage
        pool = np.union1d(rows, largest(trial.solution.h / trial.root_weights**2, 10 * most))
    usual = np.searchsorted(pool, rows)
    Z = trial.X[pool][:, trial.numeric]
    Z = Z - np.median(Z[usual], axis=0)
    scale = np.quantile(np.abs(Z[usual]), CORE, axis=0)
    scale = np.where(scale > 0, scale, np.abs(Z).max(axis=0))
    Z = Z / np.where(scale > 0, scale, 1)

    distance = np.square(Z[usual]).sum(axis=1).round(8)
    core = Z[usual][distance <= np.quantile(distance, CORE)]
    # The ridge keeps a direction in which the core is flat from making every other row remote.
    covariance = core.T @ core / len(core) + 0.05 * np.eye(Z.shape[1])
    distance = np.linalg.norm(Z @ np.linalg.inv(np.linalg.cholesky(covariance)).T, axis=1).round(8)
    overall = _isolated(distance, most)
    in_one = max((_isolated(np.abs(z), most) for z in Z.T), key=len)
    groups = [overall] if np.array_equal(overall, in_one) else [overall, in_one]
    return Remoteness(rows, distance[usual], [pool[group] for group in groups if len(group)])


def _isolated(distance: Floats, most: int) -> Positions:
    """The largest group of at most so many rows that a clear gap parts from all the others."""
    order = largest(distance, most + 1)
    gaps = np.flatnonzero(distance[order[:-1]] > GAP * distance[order[1:]])
    return np.sort(order[: gaps[-1] + 1]) if len(gaps) else order[:0]


def largest(values: Floats, count: int) -> Positions:
    """The positions of the largest values, largest first, and of equal ones the earliest."""
    count = min(count, len(values))
    pool = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return pool[np.argsort(-values[pool], kind="stable")[:count]]
