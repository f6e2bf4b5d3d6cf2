"""The plots of collinearity, PCR and ridge. Expected values are from NCSS's RidgeReg example."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support.plot_checks import caption, draw, pairs, parts, points, quiet_ols

import helpers as hp

FORMULA = "Y ~ X1 + X2 + X3"


@pytest.fixture(scope="module")
def data():
    return hp.load("ridgereg")


@pytest.fixture(scope="module", params=["pcr", "ridge"])
def model(request, data):
    if request.param == "pcr":
        return hp.pcr(FORMULA, data, components=2)
    return hp.ridge(FORMULA, data, k=0.01)


def test_scatter_matrix_puts_the_column_variable_across(data):
    ax = draw("scatter_matrix", hp.ols(FORMULA, data)).axes[12]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("X1", "Y")
    assert_allclose(ax.collections[0].get_offsets(), data[["X1", "Y"]])


def test_pairs_skip_text_and_survive_gaps_and_constants(data):
    table = data.assign(name="a", same=0.1, X3=data.X3.where(data.X1 > 3).astype("Float64"))
    assert len(draw("scatter_matrix", table).axes) == 25
    ax = draw("correlation_map", table)
    r = ax.images[0].get_array()
    assert r[0, 2] == pytest.approx(np.corrcoef(data.X1[3:], data.X3[3:])[0, 1])
    assert r.mask[4].all()
    assert "is constant" in caption(ax)


def test_correlation_map(data):
    r = draw("correlation_map", data).images[0].get_array()
    assert_allclose(r, np.corrcoef(data.T), atol=1e-12)


def test_scree(data, model):
    for source in (model, hp.ols(FORMULA, data)):
        shown = draw("scree", source).collections[0].get_offsets()[:, 1]
        assert_allclose(shown, [1.994969, 1.004003, 0.001027], atol=1e-6)


def test_an_exact_dependency_is_shown(data):
    fit = quiet_ols("Y ~ X1 + X2 + X4", data.assign(X4=data.X1 + data.X2))
    assert "exactly 0 from component 3" in caption(draw("scree", fit, log=True))
    assert draw("variance_proportions", fit).get_yticklabels()[-1].get_text() == "∞"


def test_variance_proportions(data):
    fit = hp.ols(FORMULA, data)
    shown = draw("variance_proportions", fit).images[0].get_array()
    assert_allclose(shown, hp.collinearity(fit).proportions)


def test_traces_follow_the_paths_and_mark_the_model(model):
    for name, path in (("beta_trace", model.coef_path()), ("vif_trace", model.vif_path())):
        ax = draw(name, model)
        assert_allclose([line.get_ydata() for line in parts(ax, "trace")], path.T)
        assert parts(ax, "chosen")[0].get_xdata()[0] in (2, 0.01)


def test_cv_curve_marks_the_least_error(model):
    rmse = model.cv_path(folds=6, seed=2)["rmse"]
    ax = draw("cv_curve", model, folds=6, seed=2)
    assert_allclose(points(ax, "least"), [[rmse.idxmin(), rmse.min()]])


def test_residual_plots_take_pcr_and_ridge(data, model):
    assert_allclose(points(draw("residuals_vs_fitted", model)), pairs(model.fitted, model.resid))
    assert_allclose(
        points(draw("residuals_vs_predictor", model, "X2")), pairs(data.X2, model.resid)
    )
    assert_allclose(points(draw("normal_probability", model))[:, 1], np.sort(model.resid))
    assert_allclose(parts(draw("histogram", model), "rug")[0].get_xdata(), model.resid)
    with pytest.raises(hp.DataError, match="kind='raw'"):
        draw("histogram", model, kind="internal")


def test_more_predictors_than_rows():
    wide = pd.DataFrame(np.random.default_rng(0).normal(size=(12, 31))).add_prefix("_v")
    with warnings.catch_warnings(action="ignore", category=hp.FitWarning):
        model = hp.ridge("_v0 ~ .", wide, k=0)
    ax = draw("ridge_trace", model)
    assert len(ax.get_legend().get_texts()) == 7
    assert "k = 0 is off the scale" in caption(ax)
    assert draw("scatter_matrix", model).get_suptitle() == "10 of 31 variables"
