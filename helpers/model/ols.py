"""The three ways to make a Fit."""

from typing import Any

import numpy as np
import pandas as pd

from helpers.errors import DataError, warn
from helpers.model.arrays import design_from_arrays
from helpers.model.fit import Fit


def ols(formula: str, data: Any, *, weights: Any = None) -> Fit:
    """Fit a linear model, written as a formula, by least squares.

    Parameters
    ----------
    formula
        As in R or patsy: ``"y ~ a + log(b) + I(c**2) + a:b"``. A dot stands for every other column,
        ``- 1`` removes the intercept, and backticks quote a name. It is Python code, and may call
        your own functions, so never pass text that you do not trust.
    data
        A pandas, Polars or Arrow table, or a dict of columns. Text is categorical, Booleans are
        numbers, and dates count days. Rows with a missing value are dropped, and listed in
        ``Fit.dropped``.
    weights
        A column's name, or a number for each row: the reciprocals of the error variances, up to
        a common factor. A row of weight 0 is dropped.

    Examples
    --------
    >>> import helpers as hp
    >>> hp.ols("time ~ cases + distance", hp.load("delivery")).coef.round(4).to_dict()
    {'Intercept': 2.3412, 'cases': 1.6159, 'distance': 0.0144}
    """
    from helpers.model.formula import design_from_formula  # formulaic is slow to load

    return Fit(design_from_formula(formula, data, weights=weights))


def ols_xy(X: Any, y: Any, *, intercept: bool = True, weights: Any = None) -> Fit:
    """Fit a linear model to arrays, or to the columns of a DataFrame, by least squares.

    Parameters
    ----------
    X
        The predictors, without a column of ones; a single one may be one-dimensional. An array's
        columns are named x1, x2, ... Text columns are categorical. Names are never evaluated.
    y
        The response. If both ``X`` and ``y`` have row labels, they must be the same.
    intercept
        Whether to fit an intercept.
    weights
        As in ``ols``.

    Examples
    --------
    >>> ols_xy([0, 1, 2], [1, 2, 6]).coef.to_dict()
    {'Intercept': 0.5, 'x1': 2.5}
    """
    return Fit(design_from_arrays(X, y, intercept=bool(intercept), weights=weights))


def from_statsmodels(result: Any) -> Fit:
    """Refit the model of a statsmodels OLS or WLS result, keeping its names and row labels.

    Its column of ones becomes ``Intercept``. The fit knows the columns but not the formula that
    made them: each is a term of its own, and ``predict`` takes them by name.

    Parameters
    ----------
    result
        What ``OLS(...).fit()`` or ``WLS(...).fit()`` returned.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> result = sm.OLS([1, 2, 6], sm.add_constant([0, 1, 2])).fit()
    >>> from_statsmodels(result).coef.to_dict()
    {'Intercept': 0.5, 'x1': 2.5}
    """
    model: Any = getattr(result, "model", None)
    kinds = {kind.__name__ for kind in type(model).__mro__}
    if "WLS" not in kinds or not hasattr(result, "cov_type"):  # OLS is a kind of WLS
        given = type(result if model is None else model).__name__
        raise DataError(
            f"This {given} is not a plain least-squares result. Pass what OLS(...).fit() or "
            "WLS(...).fit() returns."
        )
    if model.exog is None:
        raise DataError("The result's data was removed. Fit it again, without remove_data().")
    if result.cov_type != "nonrobust":
        warn(
            f"The result has {result.cov_type} standard errors, but this fit has the classical "
            "ones. Quote the former from statsmodels."
        )
    X = pd.DataFrame(model.exog, model.data.row_labels, model.exog_names)
    y = pd.Series(model.endog, X.index, name=model.endog_names)
    ones = np.flatnonzero((X == 1).all())[:1]
    weights = None if "OLS" in kinds else np.broadcast_to(model.weights, len(y))
    return ols_xy(X.drop(columns=X.columns[ones]), y, intercept=len(ones) > 0, weights=weights)
