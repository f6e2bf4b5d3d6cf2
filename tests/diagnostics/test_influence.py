import tracemalloc

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from support.rational import exact_fit
from support.sample_fits import MODELS, fit_of, refits, sample, scaled_problem

import helpers as hp

PER_COEFFICIENT = [hp.dfbeta, hp.dfbetas, hp.deleted_coef]


@pytest.mark.parametrize("model", MODELS)
def test_against_real_refits(model):
    fit = fit_of(model)
    X, _ = scaled_problem(fit)
    C, b = np.linalg.inv(X.T @ X), fit.coef.to_numpy()
    table, tables = hp.influence(fit), np.array([f(fit) for f in PER_COEFFICIENT])
    for i, (coef, variance, C_without) in enumerate(refits(fit)):
        moved, h = X @ (b - coef), X[i] @ C @ X[i]
        want = {
            "leverage": h,
            "cooks_d": moved @ moved / (fit.rank * fit.mse),
            "dffit": moved[i],
            "dffits": moved[i] / np.sqrt(variance * h),
            "covratio": np.linalg.det(variance * C_without) / np.linalg.det(fit.mse * C),
            "deleted_variance": variance,
        }
        assert table.iloc[i].to_dict() == pytest.approx(want, rel=1e-8)
        scaled = (b - coef) / np.sqrt(variance * C.diagonal())
        assert_allclose(tables[:, i], [b - coef, scaled, coef], rtol=1e-8, atol=1e-11)


def test_against_statsmodels():
    fit = fit_of("categories")
    other = sm.OLS(fit.y, fit.X).fit().get_influence()
    want = [other.cooks_distance[0], other.dffits[0], other.cov_ratio]
    assert_allclose(hp.influence(fit)[["cooks_d", "dffits", "covratio"]].T, want, rtol=1e-9)
    assert_allclose(hp.dfbetas(fit), other.dfbetas, atol=1e-10)


@pytest.mark.parametrize("column", ["x", "y"])
@pytest.mark.parametrize("blunder", [1e4, 1e8, 1e12])
def test_the_fit_without_a_blunder_is_recovered(column, blunder):
    data = sample()
    data.loc[100, column] = blunder
    fit = fit_of("weighted", data)
    rest = exact_fit(fit.X.iloc[1:], fit.y.iloc[1:], fit.weights.iloc[1:])
    assert_allclose(hp.deleted_coef(fit).loc[100], rest.coef, rtol=1e-10)
    assert_allclose(hp.dfbeta(fit).loc[100], fit.coef - rest.coef, rtol=1e-10)
    assert hp.influence(fit).deleted_variance[100] == pytest.approx(rest.sse / 14, rel=1e-10)
    error = (data.y[100] - fit.X.loc[100] @ rest.coef) * np.sqrt(data.w[100])
    assert hp.residuals(fit).press[100] == pytest.approx(error, rel=1e-10)


def test_an_aliased_column_counts_for_nothing():
    with pytest.warns(hp.FitWarning, match="twice"):
        fit = hp.ols("y ~ x + twice + z", sample().eval("twice = 2 * x"))
    assert_allclose(hp.influence(fit), hp.influence(fit_of("plain")))
    for measure in PER_COEFFICIENT:
        assert measure(fit).twice.isna().all()
        assert_allclose(measure(fit).drop(columns="twice"), measure(fit_of("plain")))


@pytest.mark.parametrize("measure", [hp.influence, *PER_COEFFICIENT])
def test_leverage_one_is_undefined_in_that_row_alone(measure):
    fit = hp.ols_xy([8, 8, 8, 8, 19], [1, 2, 4, 3, 9])
    with pytest.warns(hp.FitWarning, match="Leverage is 1 in row 4"):
        table = measure(fit).drop(columns="leverage", errors="ignore")
    assert table.loc[4].isna().all()
    assert np.isfinite(table.drop(4)).all(axis=None)


def test_in_an_exact_fit_no_row_changes_anything():
    fit = fit_of("plain", sample().eval("y = 0.1 + 0.3 * x - z / 7"))
    assert (hp.dfbeta(fit) == 0).all(axis=None)
    with pytest.warns(hp.FitWarning, match="exact"):
        table, scaled = hp.influence(fit), hp.dfbetas(fit)
    assert_allclose(table.iloc[:, 1:], [[np.nan, 0, np.nan, np.nan, 0]] * 18)
    assert scaled.isna().all(axis=None)


def test_a_row_that_alone_spoils_an_exact_fit():
    fit = hp.ols_xy([1, 2, 3, 4, 5], [0.1, 0.2, 9, 0.4, 0.5])
    with pytest.warns(hp.FitWarning, match="Without row 2"):
        table, scaled = hp.influence(fit), hp.dfbetas(fit)
    assert table.loc[2, ["dffits", "covratio", "deleted_variance"]].tolist() == [np.inf, 0, 0]
    assert_allclose(scaled.loc[2], [np.inf, np.nan])  # the middle row does not tilt the line


def test_nothing_of_size_n_by_n_is_made():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(60_000, 20)), rng.normal(size=60_000)
    measures = [hp.residuals, hp.influence, hp.dfbetas]
    tracemalloc.start()
    fit = hp.ols_xy(X, y)
    tables = [measure(fit) for measure in measures]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert sum(table.size for table in tables) * 8 < peak < 5 * X.nbytes
