import numpy as np
import pytest
from statsmodels.stats.stattools import jarque_bera
from support.assumption_cases import WEIGHTS, delivery, outcome, simulated

import helpers as hp


@pytest.mark.parametrize(
    ("weights", "expected"),
    [(None, (0.951510559085, 0.271097601361)), (WEIGHTS, (0.950599384677, 0.25863670253))],
)
def test_shapiro_wilk_matches_r(weights, expected):
    result = hp.normality(delivery(weights=weights))  # shapiro.test(weighted.residuals(m))
    assert outcome(result) == pytest.approx(expected)
    assert "Shapiro-Wilk" in result.method


@pytest.mark.parametrize("formula", ["time ~ cases", "time ~ 0 + distance"])
def test_jarque_bera_and_moments_match_statsmodels(formula):
    fit = delivery(formula)
    result = hp.normality(fit, method="jarque-bera")
    assert (*outcome(result), result.skewness, result.kurtosis + 3) == pytest.approx(
        jarque_bera(fit.resid)
    )


def test_it_still_answers_above_5000_rows():
    assert "Shapiro-Wilk" in hp.normality(hp.ols("y ~ x", simulated(5000))).method
    fit = hp.ols("y ~ x", simulated(5001))
    assert "Jarque-Bera" in hp.normality(fit).method
    assert outcome(hp.normality(fit)) == pytest.approx(jarque_bera(fit.resid)[:2])
    with pytest.raises(hp.DataError, match="jarque-bera"):
        hp.normality(fit, method="shapiro-wilk")


def test_equal_residuals_have_no_shape():
    x = np.array([-2.0, -1, 0, 1, 2])
    with pytest.warns(hp.FitWarning, match="all equal"):
        assert np.isnan(hp.normality(hp.ols_xy(x, x + 5, intercept=False)).skewness)


def test_unknown_method():
    with pytest.raises(hp.DataError, match="Did you mean 'shapiro-wilk'"):
        hp.normality(delivery(), method="shapiro")
