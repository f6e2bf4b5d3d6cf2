import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support.sample_fits import MODELS, fit_of, sample, scaled_problem

import helpers as hp


@pytest.mark.parametrize("model", MODELS)
def test_the_definition(model):
    fit = fit_of(model)
    X, _ = scaled_problem(fit)
    H = X @ np.linalg.solve(X.T @ X, X.T)
    assert_allclose(hp.hat_matrix(fit), H, atol=1e-12)
    assert_allclose(hp.leverage(fit), H.diagonal())
    assert hp.hat_matrix(fit).columns.equals(sample().index)


def test_a_new_row_has_the_leverage_that_joining_the_fit_implies():
    data = sample()
    joined = hp.leverage(fit_of("categories", data))[100]
    outside = hp.leverage(fit_of("categories", data.drop(100)), data.loc[[100]])[100]
    assert outside == pytest.approx(joined / (1 - joined))


def test_the_hat_matrix_has_a_limit():
    with pytest.raises(hp.DataError, match="5,000"):
        hp.hat_matrix(fit_of("plain", sample(5_001)))


def test_the_leverage_test_is_hotellings_test_of_one_row_against_the_rest():
    X, n, k = sample()[["x", "z"]], 18, 2
    table = hp.leverage_test(fit_of("plain"))
    for label, row in X.iterrows():
        rest = X.drop(label)
        gap = row - rest.mean()
        T2 = (n - 1) / n * gap @ np.linalg.solve(rest.cov(), gap)
        F = T2 * (n - 1 - k) / ((n - 2) * k)
        pvalue = stats.f.sf(F, k, n - 1 - k)
        assert_allclose(table.loc[label], [F, pvalue, min(1, n * pvalue)])


def test_the_leverage_test_keeps_its_level_without_an_intercept():
    rng = np.random.default_rng(0)
    fits = (hp.ols_xy(rng.normal(size=(6, 2)), np.arange(6), intercept=False) for _ in range(300))
    assert stats.kstest([hp.leverage_test(fit).pvalue[0] for fit in fits], "uniform").pvalue > 0.01


def test_the_leverage_test_at_its_extremes():
    with pytest.warns(hp.FitWarning, match="row 3"):
        table = hp.leverage_test(hp.ols_xy([8, 8, 8, 19], [1, 2, 4, 3]))
    assert table.loc[3].tolist() == [np.inf, 0, 0]
    with pytest.raises(hp.DataError, match="needs a predictor"):
        hp.leverage_test(fit_of("mean only"))


def test_something_other_than_a_fit():
    with pytest.raises(hp.DataError, match="from_statsmodels"):
        hp.leverage(sample())
