"""Small tables, and fits of every sort to them, for the tests of the numerical core."""

import numpy as np
import pandas as pd

import helpers as hp


def sample(n=18, seed=0):
    """Two numbers, a category, a response and weights, with labels that are not positions."""
    rng = np.random.default_rng(seed)
    x, z = rng.uniform(1, 9, n), rng.normal(50, 10, n)
    columns = {"x": x, "z": z, "g": np.resize(["b", "a", "c"], n), "w": rng.uniform(0.2, 5, n)}
    columns["y"] = 20 + 2 * x - 0.1 * z + rng.normal(size=n)
    return pd.DataFrame(columns, index=100 + 3 * np.arange(n))


MODELS = {
    "plain": ("y ~ x + z", None),
    "weighted": ("y ~ x + z", "w"),
    "categories": ("y ~ x * g", None),
    "no intercept": ("y ~ x + z - 1", None),
    "weighted, no intercept": ("y ~ g + x - 1", "w"),
    "mean only": ("y ~ 1", None),
}


def fit_of(model, data=None):
    formula, weights = MODELS[model]
    return hp.ols(formula, sample() if data is None else data, weights=weights)


def scaled_problem(fit):
    """The design and the response times the roots of the weights."""
    root = np.ones(fit.n) if fit.weights is None else np.sqrt(fit.weights.to_numpy())
    return fit.X.to_numpy() * root[:, None], fit.y.to_numpy() * root


def refits(fit):
    """For each row: the coefficients, s² and inv(X'X) that LAPACK finds without it."""
    X, y = scaled_problem(fit)
    for i in range(fit.n):
        rest, answers = np.delete(X, i, axis=0), np.delete(y, i)
        coef, sse, *_ = np.linalg.lstsq(rest, answers)
        yield coef, sse[0] / (fit.df_resid - 1), np.linalg.inv(rest.T @ rest)
