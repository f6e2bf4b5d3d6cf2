"""What every test of an assumption promises."""

import dataclasses
import tracemalloc
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from support.assumption_cases import delivery, outcome, simulated

import helpers as hp

TESTS = {
    "breusch_pagan": hp.breusch_pagan,
    "on_fitted": partial(hp.breusch_pagan, on="fitted"),
    "white": hp.white,
    "durbin_watson": hp.durbin_watson,
    "normality": hp.normality,
    "reset": hp.reset,
    "lack_of_fit": hp.lack_of_fit,
}


@pytest.fixture(params=TESTS)
def check(request):
    return TESTS[request.param]


def quietly(formula, data, **options):
    with warnings.catch_warnings(action="ignore", category=hp.FitWarning):
        return hp.ols(formula, data, **options)


def assert_same(one, other, rel=1e-8):
    assert outcome(one) == pytest.approx(outcome(other), rel=rel)
    assert one.df == other.df


@pytest.mark.parametrize("weights", [None, "w"])
@pytest.mark.parametrize(
    "change",
    [
        "x = x + 1.7e12",
        "y = y + 1e12",
        "x = x * 1e-90",
        "y = y * 1e90",
        "y = y * 1e-90",
        "w = w * 1e-20",
    ],
)
def test_units_and_origin_do_not_matter(check, change, weights):
    data = simulated()
    fits = (hp.ols("y ~ x + z + g", d, weights=weights) for d in (data, data.eval(change)))
    assert_same(*map(check, fits))


def test_an_aliased_column_changes_nothing(check):
    data = simulated()
    assert_same(check(quietly("y ~ x + I(2 * x) + z", data)), check(hp.ols("y ~ x + z", data)))


def test_dummies_that_add_up_to_one_are_an_intercept(check):
    data = simulated()
    fits = (hp.ols(f, data, weights="w") for f in ("y ~ 0 + g + x", "y ~ g + x"))
    assert_same(*map(check, fits))


def test_equal_weights_change_nothing(check):
    data = simulated()
    assert_same(check(hp.ols("y ~ x", data, weights=[3.0] * 60)), check(hp.ols("y ~ x", data)))


@pytest.mark.parametrize("name", [name for name in TESTS if name != "durbin_watson"])
def test_a_row_of_leverage_one_says_nothing(name):
    data = simulated().assign(alone=np.arange(60) == 4)
    with_row, without = quietly("y ~ x + z + alone", data), hp.ols("y ~ x + z", data.drop(4))
    assert_same(TESTS[name](with_row), TESTS[name](without))


@pytest.mark.parametrize("response", ["1e6 + 0.1 * x - z / 3", "0 * x + 7"])
def test_an_exact_fit_has_nothing_to_test(check, response):
    fit = quietly("y ~ x + z", simulated().eval(f"y = {response}"))
    with pytest.warns(hp.FitWarning, match="fits y exactly"):
        result = check(fit)
    assert np.isnan(outcome(result)).all()
    assert "NaN" in repr(result)


def test_one_residual_degree_of_freedom_is_too_few(check):
    with pytest.warns(hp.FitWarning, match="3 rows"):
        assert np.isnan(check(hp.ols_xy([1, 1, 2], [1, 2, 4])).pvalue)


@pytest.mark.filterwarnings("ignore::helpers.errors.FitWarning")
@pytest.mark.parametrize("formula", ["y ~ 1", "y ~ x", "y ~ 0 + x", "y ~ x + z", "y ~ 0 + x + z"])
def test_tiny_tables_give_a_probability_or_nan(check, formula):
    rng = np.random.default_rng(1)
    for n in [4, 5, 6] * 8:
        data = pd.DataFrame(rng.integers(0, 3, size=(n, 3)), columns=list("xzy"))
        data.loc[:1, ["x", "z"]] = 1
        pvalue = check(hp.ols(formula, data)).pvalue
        assert np.isnan(pvalue) or 0 <= pvalue <= 1


def test_memory_stays_near_the_size_of_the_design(check):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(50_000, 12)).repeat(2, axis=0)
    fit = hp.ols_xy(X, X.sum(axis=1) + rng.normal(size=len(X)))
    tracemalloc.start()
    try:
        pvalue = check(fit).pvalue
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert pvalue > 0.001
    assert peak < 3 * X.nbytes


def test_results_print_and_cannot_be_changed(check):
    result = check(delivery("time ~ cases"))
    assert result.method in repr(result)
    assert "p-value" in result._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.pvalue = 1
