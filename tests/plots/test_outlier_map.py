"""The plots of a robust fit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.contaminated import contaminated
from support.plot_checks import draw

import helpers as hp


def points(ax, gid):
    return next(dots for dots in ax.collections if dots.get_gid() == gid).get_offsets()


def words(ax):
    return next(child for child in ax.get_children() if child.get_gid() == "caption").words


def test_the_map_sorts_the_planted_rows():
    fit = hp.robust("y ~ g + x + z", contaminated())
    ax = draw("outlier_map", fit)
    data = contaminated()
    errors = data.y - 2 * data.x + data.z - data.index % 3
    outliers = errors.abs() > 3.5  # the 16 planted rows, and one that is so far out by chance
    expected = np.column_stack([hp.robust_distances(fit).robust, fit.scaled_resid])[outliers]
    assert_allclose(points(ax, "flagged"), expected)
    assert "Vertical outliers: 9. Bad leverage points: 8." in words(ax)
    assert "leave out g[T.b], g[T.c]" in words(ax)


def test_an_exact_majority_puts_the_rest_at_infinity():
    data = contaminated()
    data.loc[10:, "y"] = data.x
    with pytest.warns(hp.FitWarning, match="exact"):
        fit = hp.robust("y ~ x", data)
    ax = draw("outlier_map", fit)
    assert len(points(ax, "rows")) == 70
    assert "scale is 0" in words(ax)


def test_a_residual_plot_flags_the_outliers_and_uses_the_prior_weights():
    data = contaminated()
    fit = hp.robust("y ~ g + x + z", data, weights="w")
    expected = np.column_stack([fit.fitted, np.sqrt(data.w) * fit.resid])[fit.outliers]
    assert_allclose(points(draw("residuals_vs_fitted", fit), "flagged"), expected)
