import numpy as np
import pytest
from scipy import special
from support.assumption_cases import WEIGHTS, delivery, outcome

import helpers as hp
from helpers.diagnostics.autocorrelation import _chance_negative


@pytest.mark.parametrize(
    ("alternative", "pvalue"),
    [("two-sided", 0.0240338707178), ("positive", 0.0120169353589), ("negative", 0.987983064641)],
)
def test_exact_pvalue_matches_lmtest(alternative, pvalue):
    # dwtest(m, iterations = 100, alternative = "two.sided"), "greater" and "less"
    result = hp.durbin_watson(delivery(), alternative=alternative)
    assert outcome(result) == pytest.approx((1.16956724662, pvalue), rel=1e-9)
    assert "exact" in result.method


def test_no_intercept_matches_lmtest():
    result = hp.durbin_watson(delivery("time ~ 0 + cases + distance"))
    assert outcome(result) == pytest.approx((1.1544202746, 0.0260578845032), rel=1e-9)


def test_approximation_matches_lmtest():
    # i <- 1:600; dwtest(sin(i) + (i^2 %% 101) / 101 ~ sin(i) + i, alternative = "two.sided")
    i = np.arange(1, 601)
    result = hp.durbin_watson(hp.ols_xy(np.c_[np.sin(i), i], np.sin(i) + i**2 % 101 / 101))
    assert outcome(result) == pytest.approx((1.83869256554, 0.041361546251), rel=1e-9)
    assert "normal approximation" in result.method


def test_weights_give_the_test_of_the_scaled_problem():
    fit, root = delivery(weights=WEIGHTS), np.sqrt(WEIGHTS)
    scaled = hp.ols_xy(fit.X.to_numpy() * root[:, None], fit.y.to_numpy() * root, intercept=False)
    assert outcome(hp.durbin_watson(fit)) == pytest.approx(outcome(hp.durbin_watson(scaled)))


@pytest.mark.parametrize(("m", "k"), [(1, 1), (1, 30), (30, 1), (5, 8), (250, 250)])
@pytest.mark.parametrize("ratio", [1e-9, 0.01, 0.3, 1])
def test_the_integral_keeps_its_digits_far_into_the_tail(m, k, ratio):
    # P(chi2_m / m < ratio * chi2_k / k) is the F distribution function.
    a = np.r_[np.full(m, 1 / m), np.full(k, -ratio / k)]
    assert _chance_negative(a) == pytest.approx(special.fdtr(m, k, ratio), rel=1e-9, abs=1e-300)


@pytest.mark.filterwarnings("ignore::helpers.errors.FitWarning")
def test_exact_pvalue_allows_for_a_row_of_leverage_one():
    rng = np.random.default_rng(0)
    fit = hp.ols_xy(np.c_[np.arange(8), np.arange(8) == 3], rng.normal(size=8))
    e = rng.normal(size=(200_000, 8)) @ (np.eye(8) - hp.hat_matrix(fit).to_numpy())
    d = (np.diff(e) ** 2).sum(axis=1) / (e**2).sum(axis=1)
    result = hp.durbin_watson(fit, alternative="positive")
    assert result.pvalue == pytest.approx(np.mean(d < result.statistic), abs=0.004)


def test_lag_one_autocorrelation():
    from statsmodels.tsa.stattools import acf

    assert hp.durbin_watson(delivery()).autocorrelation == pytest.approx(acf(delivery().resid)[1])


def test_unknown_alternative():
    with pytest.raises(hp.DataError, match="positive"):
        hp.durbin_watson(delivery(), alternative="less")
