"""Fits that the tests of assumptions, Box-Cox and selection share."""

import numpy as np
import pandas as pd

import helpers as hp

WEIGHTS = np.tile([1, 2, 3, 4, 5], 5)  # in R: w <- rep(1:5, 5)


def delivery(formula="time ~ cases + distance", **options):
    return hp.ols(formula, hp.load("delivery"), **options)


def outcome(result):
    return result.statistic, result.pvalue


def simulated(n=60, seed=0):
    """Whole-number predictors, so that rows repeat and a huge offset loses nothing."""
    rng = np.random.default_rng(seed)
    x, z = rng.integers(0, 6, size=(2, n)).astype(float)
    y = np.round(64 * (20 + x + z + 0.2 * x**2 + rng.normal(size=n) * (1 + x / 4))) / 64
    g = rng.choice(list("abc"), size=n)
    return pd.DataFrame({"x": x, "z": z, "g": g, "y": y, "w": rng.uniform(0.5, 3, size=n)})
