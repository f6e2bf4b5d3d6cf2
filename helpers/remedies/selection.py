"""Choosing among a formula's terms: by trying every subset, or one step at a time."""

from collections.abc import Iterable, Iterator, Sequence
from math import inf, log, nan, pi
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from helpers.errors import DataError, listing, unknown, warn
from helpers.model.inference import f_pvalue
from helpers.remedies.candidates import Candidates
from helpers.remedies.comparison import ModelTable
from helpers.remedies.exhaustive import Term, every_subset

MOST_TERMS = 20  # about a million subsets
CRITERIA = ("adj_r2", "cp", "aic", "bic", "press")
DIRECTIONS = ("both", "forward", "backward")
NO_VARIANCE = "Cp needs the error variance of the largest model, which fits the rows exactly."
TIE_DIGITS = 10  # models that agree to this many digits are tied, and the simpler one wins


def best_subsets(
    formula: str,
    data: pd.DataFrame,
    *,
    criterion: str = "bic",
    per_size: int = 1,
    keep: Iterable[str] = (),
    weights: Any = None,
) -> pd.DataFrame:
    """Try every subset of a formula's terms, and list the best of each size.

    A category's columns come and go together, and an interaction needs its margins (a power does
    not). All models use the rows that the whole formula can use. The p-values of a model chosen
    this way are too small, and its error too low: test it on rows that took no part in the choice.

    Parameters
    ----------
    formula : str
        The largest model, with at most 20 terms besides those in ``keep``.
    data : DataFrame
    criterion : {"bic", "aic", "cp", "adj_r2", "press"}
        What to sort by. For each number of coefficients the models with least SSE are listed, so
        the first row is the best of all subsets; by "press" it is the best of those listed.
    per_size : int
        How many models to list for each number of coefficients.
    keep : list of str
        Terms that every model must have.
    weights : column name or array, optional

    Returns
    -------
    DataFrame
        Best first, numbered from 1: ``formula`` (ready for `ols`), ``p``, ``r2``, ``adj_r2``,
        ``cp``, ``aic``, ``bic``, ``press``. Cp is SSE/s² − n + 2p, with the largest model's s².
        AIC and BIC are those of R's ``AIC`` and ``BIC``, which count σ as a parameter.

    Examples
    --------
    >>> import helpers as hp
    >>> best = hp.best_subsets("y ~ .", hp.load("cement")).iloc[0]
    >>> print(best.formula, round(best.cp, 2))
    y ~ x1 + x2 2.68
    """
    if not isinstance(per_size, Integral) or per_size < 1:
        raise DataError(f"per_size is {per_size!r}. Give a whole number, 1 or more.")
    pool = Candidates(formula, data, weights, keep)
    scores = _Scores(pool, criterion)
    free = (pool.everything & ~pool.required).bit_count()
    if free > MOST_TERMS:
        raise DataError(
            f"There are {free} terms to choose among, and the limit for trying every subset is "
            f"{MOST_TERMS}. Drop some, name some in `keep`, or use stepwise."
        )
    table = scores.table(list(_best_of_each_size(pool, per_size)))
    loss = [_loss(value, criterion) for value in table[criterion]]
    return table.iloc[np.argsort(loss, kind="stable")].set_axis(range(1, len(table) + 1))


def stepwise(
    formula: str,
    data: pd.DataFrame,
    *,
    direction: str = "both",
    criterion: str = "aic",
    enter: float | None = None,
    stay: float | None = None,
    keep: Iterable[str] = (),
    weights: Any = None,
) -> pd.DataFrame:
    """Add or drop the term that most improves a criterion, until none does.

    This takes any number of terms, but may miss the best model. Categories, interactions and rows
    are treated as in `best_subsets`, and its caution about p-values holds here too.

    Parameters
    ----------
    formula : str
        The largest model.
    data : DataFrame
    direction : {"both", "forward", "backward"}
        "forward" starts with no terms and adds; "both" starts there and may also drop;
        "backward" starts with every term and drops.
    criterion : {"aic", "bic", "cp", "adj_r2", "press"}
    enter, stay : float, optional
        Give these to select by partial F tests instead, as SAS does. Each step drops the term with
        the largest p-value if that exceeds ``stay``, and otherwise adds the term with the smallest
        if that is below ``enter``. One that is not given equals the other. A search that would
        return to an earlier model stops with a warning.
    keep : list of str
        Terms that every model must have.
    weights : column name or array, optional

    Returns
    -------
    DataFrame
        A row for each step, numbered from 0; the last is the model chosen. ``change`` names the
        term added or dropped, and the other columns are those of `best_subsets`. With ``enter`` or
        ``stay``, ``F`` and ``pvalue`` are the test of that term.

    Examples
    --------
    >>> import helpers as hp
    >>> steps = hp.stepwise("y ~ .", hp.load("cement"))
    >>> steps.change.tolist()
    ['start', '+ x4', '+ x1', '+ x2']
    >>> steps.formula.iloc[-1]
    'y ~ x1 + x2 + x4'
    >>> hp.stepwise("y ~ .", hp.load("cement"), enter=0.15, stay=0.15).change.tolist()
    ['start', '+ x4', '+ x1', '+ x2', '- x4']
    """
    if direction not in DIRECTIONS:
        raise unknown("direction", direction, DIRECTIONS)
    levels = _levels(enter, stay, criterion)
    pool = Candidates(formula, data, weights, keep)
    scores = _Scores(pool, criterion)
    path, changes = [pool.everything if direction == "backward" else pool.required], ["start"]
    if pool.size(path[0]).p >= scores.n:
        raise DataError(
            f"The starting model has as many coefficients as there are rows ({scores.n}). "
            "Use direction='forward', or fewer terms."
        )
    tests = [(nan, nan)]
    while moves := dict(_moves(pool, path[-1], direction)):
        if levels is None:
            best = min(moves, key=scores.standing)
            if scores.standing(best) >= scores.standing(path[-1]):
                break
        else:
            tried = {other: _partial_f(pool, path[-1], other) for other in moves}
            leaving = [m for m in moves if m < path[-1] and tried[m][1] > levels[1]]
            entering = [m for m in moves if m > path[-1] and tried[m][1] < levels[0]]
            if not leaving and not entering:
                break
            pick = max if leaving else min
            best = pick(leaving or entering, key=lambda m: (tried[m][1], -tried[m][0]))
            if best in path:
                warn(
                    f"The search stopped because its next step, {moves[best]!r}, would return to "
                    "an earlier model and repeat for ever. Make `enter` smaller than `stay`."
                )
                break
            tests.append(tried[best])
        path.append(best)
        changes.append(moves[best])
    table = scores.table(path).rename_axis("step")
    table.insert(0, "change", changes)
    if levels:
        table.insert(1, "F", [F for F, _ in tests])
        table.insert(2, "pvalue", [pvalue for _, pvalue in tests])
    return table


def _levels(enter: float | None, stay: float | None, criterion: str) -> tuple[float, float] | None:
    """The significance levels to enter and to stay, or None to go by the criterion."""
    given = [level for level in (enter, stay) if level is not None]
    if not given:
        return None
    if criterion != "aic":
        raise DataError("Select either by `criterion` or by `enter` and `stay`, not by both.")
    for level in given:
        if isinstance(level, bool) or not isinstance(level, Real) or not 0 < level <= 1:
            raise DataError(
                f"`enter` and `stay` are significance levels, and {level!r} is not one. Give a "
                "number above 0 and at most 1, such as 0.15."
            )
    return given[0], given[-1]


def _partial_f(pool: Candidates, model: int, other: int) -> tuple[float, float]:
    """F and its p-value for the term by which two models differ."""
    small, large = pool.size(min(model, other)), pool.size(max(model, other))
    df, df_resid = large.p - small.p, len(pool.design.y) - large.p
    if not df or not small.sse:
        return nan, 1.0
    if not df_resid:
        return nan, nan
    F = max(small.sse - large.sse, 0) / df / (large.sse / df_resid) if large.sse else inf
    return F, float(f_pvalue(np.asarray(F), df, df_resid))


class _Scores:
    """The criteria by which the models of one pool are judged."""

    def __init__(self, pool: Candidates, criterion: str) -> None:
        if criterion not in CRITERIA:
            raise unknown("criterion", criterion, CRITERIA)
        self.pool, self.criterion, self.n = pool, criterion, len(pool.design.y)
        self.sst = pool.size(0).sse
        if self.sst == 0:
            raise DataError(
                f"{pool.design.response} does not vary, so no term can help. Check the column."
            )
        p, sse = pool.size(pool.everything)
        self.s2 = sse / (self.n - p) if sse else nan
        if criterion == "cp" and not sse:
            raise DataError(f"{NO_VARIANCE} Use another criterion, or fewer terms.")
        weights = pool.design.weights
        self.log_weights = 0.0 if weights is None else float(np.log(weights).sum())

    def criteria(self, model: int) -> dict[str, float]:
        n, (p, sse) = self.n, self.pool.size(model)
        if p >= n:  # no degrees of freedom are left to judge it by
            return {}
        deviance = n * (log(2 * pi * sse / n) + 1) - self.log_weights if sse else -inf
        return {
            "p": p,
            "r2": 1 - sse / self.sst,
            "adj_r2": 1 - (sse / (n - p)) / (self.sst / (n - self.pool.design.intercept)),
            "cp": sse / self.s2 - n + 2 * p,
            "aic": deviance + 2 * (p + 1),
            "bic": deviance + log(n) * (p + 1),
        }

    def standing(self, model: int) -> tuple[float, int]:
        """Lower is better: the criterion, then the number of terms."""
        if self.criterion == "press":
            return _loss(self.pool.press(model), "press"), model.bit_count()
        return _loss(
            self.criteria(model).get(self.criterion, nan), self.criterion
        ), model.bit_count()

    def table(self, models: Sequence[int]) -> pd.DataFrame:
        pool = self.pool
        table = ModelTable(
            {"formula": pool.formula(model), **self.criteria(model), "press": pool.press(model)}
            for model in models
        )
        if np.isnan(self.s2):
            warn(f"{NO_VARIANCE} So Cp is NaN, and any exact fit has an AIC and BIC of -inf.")
        if len(undefined := table["formula"][table["press"].isna()]):
            warn(
                "PRESS is undefined (NaN) for a model in which a row has leverage 1, as does the "
                f"only row of a category: {listing(undefined, most=2)}. Use another criterion."
            )
        return table


def _loss(value: float, criterion: str) -> float:
    """A criterion turned so that lower is better, NaN is worst, and rounding breaks no tie."""
    if np.isnan(value):
        return inf
    return float(f"{-value if criterion == 'adj_r2' else value:.{TIE_DIGITS}g}")


def _best_of_each_size(pool: Candidates, per_size: int) -> Iterator[int]:
    # The required terms come first, as one. Then margins precede their interactions, and wide terms
    # precede narrow ones, since the terms decided last are handled most often.
    free = sorted(pool.members(pool.everything & ~pool.required), key=lambda j: _order(pool, j))
    groups = [pool.required, *(1 << j for j in free)]
    blocks = [pool.columns_of(group) for group in groups]
    terms = [Term(0, 0, True, pool.tolerances[blocks[0]])]
    for place, j in enumerate(free):
        margins = sum(1 << k for k, other in enumerate(free) if pool.margins[j] >> other & 1)
        terms.append(Term(1 << place, margins, False, pool.tolerances[blocks[place + 1]]))
    chosen, rank, sse = every_subset(pool.columns[:, np.concatenate(blocks)], pool.y, terms)

    p = rank + pool.design.intercept
    sizes = np.unique(p[(p > 0) & (p < len(pool.design.y))])
    if not len(sizes):
        raise DataError("No model has fewer coefficients than rows. Add rows, or keep fewer terms.")
    loss = np.log(pool.denoise(sse) + np.finfo(float).tiny).round(TIE_DIGITS)
    for size in sizes:
        same = np.flatnonzero(p == size)
        if len(same) > per_size:
            same = same[loss[same] <= np.partition(loss[same], per_size - 1)[per_size - 1]]
        order = np.lexsort((chosen[same], np.bitwise_count(chosen[same]), loss[same]))
        for bits in chosen[same[order[:per_size]]]:
            yield pool.required | sum(1 << j for place, j in enumerate(free) if bits >> place & 1)


def _order(pool: Candidates, j: int) -> tuple[int, int]:
    return pool.margins[j].bit_count(), -len(pool.places[j])


def _moves(pool: Candidates, model: int, direction: str) -> Iterator[tuple[int, str]]:
    """The models one allowed step away, each with the name of its step."""
    needed = pool.required
    for j in pool.members(model):
        needed |= pool.margins[j]
    for j, name in enumerate(pool.names):
        other = model ^ 1 << j
        if other < model:
            if direction != "forward" and not needed >> j & 1 and (other or pool.design.intercept):
                yield other, f"- {name}"
        elif direction != "backward" and not pool.margins[j] & ~model:
            yield other, f"+ {name}"
