import numpy as np
import pytest
from support.assumption_cases import WEIGHTS, delivery, outcome, simulated

import helpers as hp


@pytest.mark.parametrize(
    ("formula", "degree", "expected"),
    [  # lmtest::resettest(m, power = 2:degree)
        ("time ~ cases + distance", 2, (14.8182472165, 0.000930626482313)),
        ("time ~ cases + distance", 3, (8.32655540563, 0.00233986907823)),
        ("time ~ cases + distance", 4, (5.69200797072, 0.00590920630432)),
        ("time ~ 0 + cases + distance", 3, (9.28840154654, 0.00128876916926)),
    ],
)
def test_reset_matches_lmtest(formula, degree, expected):
    assert outcome(hp.reset(delivery(formula), degree=degree)) == pytest.approx(expected, rel=1e-9)


def test_weighted_reset_matches_r():
    # f <- fitted(m); anova(m, update(m, . ~ . + I(f^2) + I(f^3)))
    expected = (483.4079853 / 2) / (305.134745749 / 20)
    assert hp.reset(delivery(weights=WEIGHTS)).statistic == pytest.approx(expected, rel=1e-9)


def test_reset_on_three_settings_adds_one_column_and_is_the_lack_of_fit_test():
    fit = hp.ols("y ~ x", simulated().query("x < 3"))
    assert hp.reset(fit).df[0] == 1
    assert outcome(hp.reset(fit)) == pytest.approx(outcome(hp.lack_of_fit(fit)))


@pytest.mark.parametrize("formula", ["y ~ 1", "y ~ g", "y ~ 0 + g"])
def test_reset_can_add_nothing_to_group_means(formula):
    with pytest.warns(hp.FitWarning, match="add nothing"):
        assert np.isnan(hp.reset(hp.ols(formula, simulated().eval("y = y + 1e9"))).pvalue)


def test_reset_on_a_perfect_curve():
    x = np.arange(10.0)
    assert outcome(hp.reset(hp.ols_xy(x, x**2))) == (np.inf, 0)


def test_reset_needs_rows_to_spare():
    with pytest.warns(hp.FitWarning, match="no residual degree"):
        assert np.isnan(hp.reset(hp.ols_xy([1, 2, 3, 4], [1, 3, 2, 7])).pvalue)


@pytest.mark.parametrize("degree", [1, 2.5, 11, "3"])
def test_reset_refuses_a_bad_degree(degree):
    with pytest.raises(hp.DataError, match="from 2 to 10"):
        hp.reset(delivery(), degree=degree)


@pytest.mark.parametrize(
    ("weights", "lack", "pure", "pvalue"),
    [
        (None, 4588.73771776, 6764.78333333, 0.29484),
        (np.tile(WEIGHTS, 2), 21134.9735039, 18087.8585859, 0.032844),
    ],
)
def test_lack_of_fit_matches_r(weights, lack, pure, pvalue):
    # anova(lm(dist ~ speed, cars, weights = w), lm(dist ~ factor(speed), cars, weights = w))
    result = hp.lack_of_fit(hp.ols("dist ~ speed", hp.load("cars"), weights=weights))
    assert result.df == (17, 31)
    assert result.table.ss.tolist() == pytest.approx([lack, pure])
    assert result.statistic == pytest.approx((lack / 17) / (pure / 31))
    assert result.pvalue == pytest.approx(pvalue, rel=2e-5)


@pytest.mark.parametrize("formula", ["y ~ x + z", "y ~ 0 + x + z"])
def test_replicates_agree_in_every_predictor(formula):
    data = simulated()
    pure = ((data.y - data.groupby(["x", "z"]).y.transform("mean")) ** 2).sum()
    fit = hp.ols(formula, data)
    assert hp.lack_of_fit(fit).table.ss.tolist() == pytest.approx([fit.sse - pure, pure])


def test_lack_of_fit_refuses_without_replicates():
    with pytest.raises(hp.DataError, match=r"needs replicates.*reset"):
        hp.lack_of_fit(hp.ols("y ~ w", simulated()))


def test_lack_of_fit_says_why_it_is_undefined():
    with pytest.warns(hp.FitWarning, match="each distinct setting"):
        assert np.isnan(hp.lack_of_fit(hp.ols("y ~ g", simulated())).pvalue)
    with pytest.warns(hp.FitWarning, match="copied rows"):
        assert np.isnan(hp.lack_of_fit(hp.ols_xy([1, 1, 2, 3], [5, 5, 9, 4])).pvalue)
