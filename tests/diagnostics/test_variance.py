import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.stats.diagnostic import het_breuschpagan, het_white
from support.assumption_cases import WEIGHTS, delivery, outcome, simulated

import helpers as hp


@pytest.mark.parametrize(
    ("options", "expected", "name"),
    [  # lmtest::bptest(m), with studentize = FALSE, with ~ fitted(m), and with both
        ({}, (11.9882862443, 0.00249331252288), "Koenker's form, on the predictors"),
        ({"koenker": False}, (12.4263438615, 0.00200287439896), "original form"),
        ({"on": "fitted"}, (11.5760052626, 0.000668083089551), "fitted values"),
        ({"on": "fitted", "koenker": False}, (11.9989979389, 0.000532291635962), "original"),
    ],
)
def test_breusch_pagan_matches_lmtest(options, expected, name):
    result = hp.breusch_pagan(delivery(), **options)
    assert outcome(result) == pytest.approx(expected, rel=1e-9)
    assert name in result.method


def test_weighted_breusch_pagan_matches_car():
    fit = delivery(weights=WEIGHTS)  # car::ncvTest(m, ~ cases + distance); car::ncvTest(m)
    assert hp.breusch_pagan(fit, koenker=False).statistic == pytest.approx(14.5521815558)
    assert hp.breusch_pagan(fit, koenker=False, on="fitted").statistic == pytest.approx(
        13.9983518015
    )


def test_the_second_regression_has_a_constant_when_the_model_has_none():
    fit = delivery("time ~ 0 + cases + distance")  # bptest(m, ~ cases + distance); ~ fitted(m)
    assert hp.breusch_pagan(fit).statistic == pytest.approx(2.49785987566)
    assert hp.breusch_pagan(fit, on="fitted").statistic == pytest.approx(2.14637857207)


def test_white_matches_lmtest():
    # bptest(m, ~ cases * distance + I(cases^2) + I(distance^2))
    assert outcome(hp.white(delivery())) == pytest.approx((14.9623874797, 0.0105242651555))


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
@pytest.mark.parametrize("n", [60, 120_000])
@pytest.mark.parametrize(
    "formula", ["y ~ x + z + w", "y ~ x + g", "y ~ 0 + x + z", "y ~ x + I(x**2)"]
)
def test_weighted_tests_match_statsmodels(formula, n):
    data = simulated(n)
    fit = hp.ols(formula, data, weights="w")
    e, X = sm.WLS(data.y, fit.X, weights=data.w).fit().wresid, sm.add_constant(fit.X)
    assert outcome(hp.breusch_pagan(fit)) == pytest.approx(het_breuschpagan(e, X)[:2])
    assert outcome(hp.white(fit)) == pytest.approx(het_white(e, X)[:2])


def test_white_counts_each_power_of_a_year_once():
    data = simulated()
    near, far = (
        hp.white(hp.ols("y ~ x + I(x**2)", d)) for d in (data, data.eval("x = x + 2000.1"))
    )
    assert near.df == far.df == (4,)
    assert far.statistic == pytest.approx(near.statistic)


def test_white_keeps_the_square_of_a_predictor_with_one_wild_value():
    data = simulated()
    data.loc[0, "x"] = 1e4
    fit = hp.ols("y ~ x + z", data)
    assert hp.white(fit).df == (5,)
    assert outcome(hp.white(fit)) == pytest.approx(het_white(fit.resid, fit.X)[:2])


@pytest.mark.parametrize("check", [hp.breusch_pagan, hp.white])
def test_undefined_cases_say_why(check):
    with pytest.warns(hp.FitWarning, match="do not vary"):
        assert np.isnan(check(delivery("time ~ 1")).pvalue)
    with pytest.warns(hp.FitWarning, match="same size"):
        assert np.isnan(check(hp.ols_xy([1, 1, 2, 2, 3, 3], [0, 2, 1, 3, 2, 4])).pvalue)


def test_white_needs_more_rows_than_products():
    with pytest.warns(hp.FitWarning, match="would fit any 13"):
        assert np.isnan(hp.white(hp.ols("y ~ .", hp.load("cement"))).pvalue)


def test_refusals():
    with pytest.raises(hp.DataError, match="Did you mean 'fitted'"):
        hp.breusch_pagan(delivery(), on="fited")
    table = np.random.default_rng(0).normal(size=(100, 64))
    with pytest.raises(hp.DataError, match="limit is 2,000"):
        hp.white(hp.ols_xy(table[:, 1:], table[:, 0]))
