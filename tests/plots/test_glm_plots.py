"""What the plots draw for a generalized linear model."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support.glm_cases import fitted, table
from support.plot_checks import draw, pairs, parts, points

import helpers as hp
from helpers.diagnostics.binned import bin_means


@pytest.mark.parametrize("kind", ["response", "pearson", "deviance", "internal", "quantile"])
def test_residuals_are_drawn_against_the_linear_predictor(kind):
    fit = fitted("rate")
    ax = draw("residuals_vs_fitted", fit, **({} if kind == "quantile" else {"kind": kind}))
    assert_allclose(points(ax), pairs(np.log(fit.fitted), hp.residuals(fit)[kind]))
    assert ax.get_xlabel() == "Fitted value (log scale)"


def test_a_kind_that_it_lacks_is_refused():
    with pytest.raises(hp.DataError, match="generalized linear model"):
        draw("residuals_vs_fitted", fitted("rate"), kind="press")
    with pytest.raises(hp.DataError, match="no measure 'covratio'"):
        draw("index", fitted("rate"), "covratio")


def test_the_contours_of_cooks_distance_fit_the_points():
    fit = fitted("quasi")
    h, r = points(draw("residuals_vs_leverage", fit)).T
    assert_allclose(np.sort(r**2 * h / (1 - h) / fit.rank), np.sort(hp.influence(fit).cooks_d))


def test_the_added_variable_plot_has_the_coefficient_as_its_slope():
    fit = fitted("cbind")
    x, y = points(draw("added_variable", fit, "x")).T
    assert_allclose(x @ y / (x @ x), fit.coef["x"])


def test_the_envelope_is_not_widened_by_overdispersion():
    ax = draw("normal_probability", hp.glm("days ~ x", table(), family="poisson"))
    assert parts(ax, "envelope")[0].get_paths()[0].vertices[:, 1].max() < 3.5
    assert points(ax)[:, 1].max() > 5


def test_bins_hold_the_mean_residuals():
    fit = fitted("binary")
    means = pd.concat([fit.fitted, fit.resid], axis=1).groupby(pd.qcut(fit.fitted, 8, labels=False))
    assert_allclose(points(draw("binned_residuals", fit, bins=8)), means.mean())
    assert len(points(draw("binned_residuals", fit, "g"))) == 3


def test_bin_means_of_a_true_model_have_the_stated_standard_errors():
    fit = hp.glm("share ~ x + z + g", table(5000), family="binomial", weights="trials")
    bins = bin_means(fit, fit.fitted.to_numpy(), 100)
    assert 0.8 < (bins.residual / bins.se).std() < 1.2
