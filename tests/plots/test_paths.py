"""The path plots of the lasso and PLS."""

import pytest
from numpy.testing import assert_allclose
from support.plot_checks import caption, draw, parts, points

import helpers as hp

FORMULA = "y ~ x1 + x2 + x3 + x4"


@pytest.mark.parametrize(
    ("method", "setting", "words"),
    [(hp.lasso, {"penalty": 0.5}, "penalty = 0.5"), (hp.pls, {"components": 2}, "2 kept")],
)
def test_the_plots_show_the_paths(method, setting, words):
    model = method(FORMULA, hp.load("cement"), **setting)
    ax = draw("beta_trace", model)
    assert_allclose([line.get_ydata() for line in parts(ax, "trace")], model.coef_path().T)
    assert words in caption(ax)
    rmse = model.cv_path().rmse
    least = parts(draw("cv_curve", model), "least")[0].get_offsets()
    assert_allclose(least, [[rmse.idxmin(), rmse.min()]])
    assert_allclose(sorted(points(draw("residuals_vs_fitted", model))[:, 1]), sorted(model.resid))
    with pytest.raises(hp.DataError, match="no VIFs"):
        draw("vif_trace", model)
