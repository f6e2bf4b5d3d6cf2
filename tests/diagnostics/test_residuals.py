import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from support.rational import exact_fit
from support.sample_fits import MODELS, fit_of, refits, sample, scaled_problem

import helpers as hp


@pytest.mark.parametrize("model", MODELS)
def test_against_real_refits(model):
    fit = fit_of(model)
    table, errors = hp.residuals(fit), []
    for x, y, label, (coef, variance, C) in zip(
        *scaled_problem(fit), table.index, refits(fit), strict=True
    ):
        errors.append(y - x @ coef)
        t = errors[-1] / np.sqrt(variance * (1 + x @ C @ x))
        assert_allclose(table.loc[label, ["press", "external"]], [errors[-1], t], rtol=1e-9)
    press = np.sum(np.square(errors))
    assert hp.press(fit) == pytest.approx(press)
    assert hp.predicted_r2(fit) == pytest.approx(1 - press / fit.anova().ss["Total"])


@pytest.mark.parametrize("model", MODELS)
def test_against_statsmodels(model):
    fit = fit_of(model)
    X, y = scaled_problem(fit)
    other = sm.OLS(y, X).fit()
    want = [other.resid, other.resid_pearson, other.get_influence().resid_studentized_internal]
    assert_allclose(hp.residuals(fit)[["raw", "scaled", "internal"]].T, want, rtol=1e-9)
    assert_allclose(hp.outlier_test(fit), other.outlier_test(), rtol=1e-9)


@pytest.mark.parametrize("blunder", [1e3, 1e9, 1e15])
def test_one_row_that_holds_nearly_all_the_error(blunder):
    data = sample()
    data.loc[100, "y"] = blunder
    fit = fit_of("plain", data)
    whole, rest = exact_fit(fit.X, fit.y), exact_fit(fit.X.iloc[1:], fit.y.iloc[1:])
    want = whole.resid[0] / np.sqrt(rest.sse / 14 * whole.one_minus_h[0])
    assert hp.residuals(fit).external[100] == pytest.approx(want, rel=1e-12)


def test_one_row_that_holds_all_the_error():
    fit = hp.ols_xy([1, 2, 3, 4, 5], [0.1, 0.2, -9, 0.4, 0.5])
    with pytest.warns(hp.FitWarning, match="Without row 2 the fit is exact"):
        table = hp.outlier_test(fit)
    assert table.loc[2].tolist() == [-np.inf, 0, 0]
    assert np.isfinite(table.drop(2)).all(axis=None)


@pytest.mark.parametrize("shift", [0, 1.7e9])
def test_leverage_one(shift):
    data = sample().assign(x=lambda d: d.x + shift)
    data.loc[100, "g"] = "alone"
    fit = hp.ols("y ~ x + g", data, weights="w")
    with pytest.warns(hp.FitWarning, match="Leverage is 1 in row 100"):
        table, tests, press = hp.residuals(fit), hp.outlier_test(fit), hp.press(fit)
    assert hp.leverage(fit)[100] == 1
    assert_allclose(table.loc[100], [0, 0, np.nan, np.nan, np.nan])
    assert np.isnan(press)
    rest = hp.ols("y ~ x + g", data.drop(100), weights="w")
    assert_allclose(table.drop(100), hp.residuals(rest))
    assert_allclose(tests.drop(100), hp.outlier_test(rest))


def test_an_exact_fit_has_nothing_to_scale_by():
    fit = fit_of("plain", sample().eval("y = 0.1 + 0.3 * x - z / 7"))
    with pytest.warns(hp.FitWarning, match="exact"):
        table = hp.residuals(fit)
    assert_allclose(table, [[0, np.nan, np.nan, np.nan, 0]] * 18)
    assert (hp.press(fit), hp.predicted_r2(fit)) == (0, 1)


def test_one_degree_of_freedom_leaves_no_external_residual():
    with pytest.warns(hp.FitWarning, match="3 rows for 2"):
        table = hp.residuals(hp.ols_xy([1, 2, 4], [3, 5, 6]))
    assert_allclose(table.internal.abs(), 1)
    assert table.external.isna().all()
