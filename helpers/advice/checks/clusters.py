"""Do the rows of one cluster share part of their error? An F test of their mean residuals."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from helpers.advice.signal import LEVEL, Signal
from helpers.advice.trial import Positions, Trial

SMALLEST_EFFECT = 1.2  # Kish's design effect, by which the variance of a mean is inflated


@dataclass(frozen=True, kw_only=True, eq=False)
class Clustered(Signal):
    """Residuals in the same cluster resemble one another."""

    groups: Positions  # the cluster of each row of the design
    count: int
    correlation: float  # intraclass


def check_clusters(trial: Trial, level: float = LEVEL, *, groups: Positions) -> Clustered | None:
    """The intraclass correlation of the residuals, if it is significant."""
    own = np.unique(groups[trial.positions], return_inverse=True)[1]
    sizes, e = np.bincount(own), trial.solution.e
    # The model takes up some of the clusters' degrees of freedom: all, if it has their indicators.
    taken = sum(float(np.bincount(own, q) ** 2 @ (1 / sizes)) for q in trial.solution.Q.T)
    df_between = len(sizes) - taken
    df_within = trial.df - df_between
    if min(df_between, df_within) < 0.5:
        return None
    between = float(np.bincount(own, e) ** 2 @ (1 / sizes))
    F = (
        between
        / df_between
        / max((trial.solution.sse - between) / df_within, 1e-12 * between, 1e-300)
    )
    pvalue = float(special.fdtrc(df_between, df_within, F))
    if pvalue > level:
        return None
    usual = (trial.n - sizes @ sizes / trial.n) / (len(sizes) - 1)
    correlation = float((F - 1) / (F - 1 + usual))
    return Clustered(
        trial=trial,
        pvalue=pvalue,
        gain=np.inf,  # every other test assumes independent clusters, so this is corrected first
        trivial=bool(1 + (usual - 1) * correlation < SMALLEST_EFFECT),
        repair=partial(_without_shared_error, groups, correlation),
        groups=groups,
        count=len(sizes),
        correlation=correlation,
    )


def _without_shared_error(groups: Positions, correlation: float, trial: Trial) -> Trial:
    """The refit after the partial demeaning that makes equicorrelated errors independent."""
    own = groups[trial.positions]
    sizes = np.maximum(np.bincount(own), 1)
    share = 1 - np.sqrt((1 - correlation) / (1 + (sizes - 1) * correlation))
    shared = share * np.bincount(own, trial.solution.e) / sizes
    return trial.with_response(trial.y - shared[own] / trial.root_weights)
