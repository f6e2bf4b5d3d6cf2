"""Observed against predicted values, and residuals against a variable inside a spline."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import helpers as hp

CARS = hp.load("mtcars")


def drawn(ax, *names):
    found = np.vstack([x.get_offsets() for x in ax.collections if x.get_gid() in names])
    return found[np.lexsort(found.T)]


def test_the_points_are_the_predictions_and_the_observations():
    ax = hp.plots.observed_vs_predicted(hp.ols("mpg ~ wt", CARS), Figure().add_subplot())
    expected = np.column_stack([np.polyval(np.polyfit(CARS.wt, CARS.mpg, 1), CARS.wt), CARS.mpg])
    np.testing.assert_allclose(drawn(ax, "rows", "flagged"), expected[np.lexsort(expected.T)])


def test_a_binary_response_gets_the_share_of_ones_in_each_group():
    fit = hp.glm("am ~ C(cyl)", CARS, family="binomial")
    ax = hp.plots.observed_vs_predicted(fit, Figure().add_subplot())
    np.testing.assert_allclose(drawn(ax, "groups")[:, 1], [2 / 14, 3 / 7, 8 / 11])


@pytest.mark.parametrize("term", ["bs(wt, df=4)", "poly(wt, 2)", "log(wt)"])
def test_residuals_are_plotted_against_a_variable_inside_a_term(term):
    fit = hp.ols(f"mpg ~ {term}", CARS).without(CARS.index[3])
    ax = hp.plots.residuals_vs_predictor(fit, "wt", Figure().add_subplot())
    expected = np.column_stack([CARS.wt.drop(CARS.index[3]), fit.resid])
    np.testing.assert_allclose(drawn(ax, "rows", "flagged"), expected[np.lexsort(expected.T)])
