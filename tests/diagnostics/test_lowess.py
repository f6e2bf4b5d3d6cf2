import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.nonparametric.smoothers_lowess import lowess as their_lowess

import helpers as hp


def wave(n, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 10, n)
    return x, np.sin(x) + 0.3 * rng.standard_t(3, n)


@pytest.mark.parametrize(("unit", "origin"), [(1, 0), (1e-9, 0), (1, 1.7e9)])
def test_it_is_rs_lowess_with_ties_in_any_units(unit, origin):
    cars = hp.load("cars")  # lowess(cars)$y[c(1, 10, 25, 40, 50)]
    fitted = hp.lowess(cars.speed * unit + origin, cars.dist, iterations=3).fitted
    expected = [4.965459, 24.129277, 36.757728, 56.491224, 84.328698]
    assert_allclose(fitted.iloc[[0, 9, 24, 39, 49]], expected, atol=1e-6)


@pytest.mark.parametrize("iterations", [0, 3])
@pytest.mark.parametrize(("n", "span", "delta"), [(40, 0.3, 0), (300, 1, 0), (3000, 0.1, 0.1)])
def test_it_agrees_with_statsmodels(n, span, delta, iterations):
    x, y = wave(n)
    theirs = their_lowess(y, x, span, iterations, delta, return_sorted=False)
    ours = hp.lowess(x, y, span=span, iterations=iterations, delta=delta)
    assert_allclose(ours.fitted, theirs, atol=1e-5)  # statsmodels lacks R's thresholds


@pytest.mark.parametrize("delta", [0, 0.7])
def test_each_column_of_the_matrix_is_the_smooth_of_a_unit_response(delta):
    x, y = wave(30)
    x = x.round()
    curve = hp.lowess(x, y, span=0.4, delta=delta * 3)
    S = np.array([hp.lowess(x, unit, span=0.4, delta=delta * 3).fitted for unit in np.eye(30)]).T
    assert_allclose(curve.matrix(), S, atol=1e-12)
    assert_allclose(curve.leverage, np.diag(S))
    assert curve.df == pytest.approx(np.trace(S))


def test_a_prediction_is_a_weighted_least_squares_line():
    x, y = wave(50)
    for x0 in (-1, 4.321):
        distance = np.abs(x - x0)
        w = np.clip(1 - (distance / np.sort(distance)[19]) ** 3, 0, 1) ** 3
        expected = np.polyval(np.polyfit(x, y, 1, w=np.sqrt(w)), x0)
        assert hp.lowess(x, y, span=0.4).predict([x0]).item() == pytest.approx(expected)


def test_labels_are_kept_and_missing_rows_dropped():
    x = pd.Series([3.0, 1, np.nan, 2, 5, 4], list("abcdef"), name="dose")
    curve = hp.lowess(x, 2 * x.fillna(0), span=1)
    assert curve.fitted.to_dict() == pytest.approx({"a": 6, "b": 2, "d": 4, "e": 10, "f": 8})
    assert_allclose(curve.resid, 0, atol=1e-12)
    assert np.isnan(curve.predict([np.nan]).item())
    assert "(5 rows)" in repr(curve)


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        ([1, 2, 3, 4], {"span": 0}, "span"),
        ([1, 2, 3, 4], {"iterations": 1.5}, "iterations"),
        ([1, 2, 3, 4], {"delta": -1}, "delta"),
        ([2, 2, 2, 2], {}, "constant"),
        (pd.Series(list("abab")), {}, "one numeric predictor"),
        (np.eye(4), {}, "one numeric predictor"),
    ],
)
def test_bad_input_is_refused(x, options, cause):
    with pytest.raises(hp.DataError, match=cause):
        hp.lowess(x, [1, 3, 2, 5], **options)


def test_a_large_smoother_has_a_trace_but_no_matrix():
    curve = hp.lowess(*wave(6000))
    assert curve.df == pytest.approx(hp.lowess(*wave(900)).df, rel=0.05)
    with pytest.raises(hp.DataError, match="limit is 5,000"):
        curve.matrix()
