"""Each plot shows the right numbers, and flags the rows that `flags` does."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from support.plot_checks import caption, delivery, draw, duncan, labels, large, pairs, parts, points

import helpers as hp


@pytest.fixture(scope="module", params=[False, True], ids=["plain", "weighted"])
def both(request):
    """A fit, and statsmodels' influence measures for the same problem scaled by √w."""
    data = hp.load("delivery").assign(w=np.linspace(1, 4, 25) if request.param else 1.0)
    fit = hp.ols("time ~ cases + distance", data, weights="w" if request.param else None)
    scaled = data.assign(one=1.0).mul(np.sqrt(data.w), axis=0)
    return fit, smf.ols("time ~ 0 + one + cases + distance", scaled).fit().get_influence()


def test_points_are_where_statsmodels_puts_them(both):
    fit, other = both
    h, r = other.hat_matrix_diag, other.resid_studentized_internal
    order = np.arange(1, 26)
    expected = {
        "residuals_vs_fitted": (fit.fitted, other.resid),
        "residuals_vs_predictor": (fit.X["cases"], other.resid),
        "residuals_vs_order": (order, other.resid),
        "scale_location": (fit.fitted, np.sqrt(np.abs(r))),
        "residuals_vs_leverage": (h, r),
        "influence_bubbles": (h, other.resid_studentized_external),
        "index": (order, other.cooks_distance[0]),
    }
    for name, xy in expected.items():
        assert_allclose(points(draw(name, fit)), pairs(*xy), rtol=1e-7, err_msg=name)
    for ax, column in zip(draw("dfbetas", fit).axes, other.dfbetas.T, strict=True):
        assert_allclose(points(ax)[:, 1], column, rtol=1e-7)
    assert_allclose(points(draw("normal_probability", fit))[:, 1], np.sort(r))


@pytest.mark.parametrize("options", [{}, {"rules": "r"}, {"cooks_d": 0.02, "external": 1}])
def test_index_plots_flag_what_flags_does(options):
    flags, limits = hp.flags(duncan(), **options), hp.cutoffs(duncan(), **options)
    for measure in flags:
        ax = draw("index", duncan(), measure, labels=45, **options)
        assert points(ax, "flagged")[:, 0].tolist() == (np.flatnonzero(flags[measure]) + 1).tolist()
        assert set(labels(ax)) == set(flags.index[flags[measure]])
        top = [line.get_ydata()[0] for line in parts(ax, "cutoff")][-1:]
        limit = limits[measure] + (measure == "covratio")
        assert top == ([limit] if np.isfinite(limit) else [])


def test_every_measure_has_an_index_plot():
    table = hp.influence(delivery()).join(hp.residuals(delivery()))
    for measure in table:
        assert_allclose(points(draw("index", delivery(), measure))[:, 1], table[measure])


def test_contours_are_of_constant_cooks_distance():
    levels = set()
    for line in parts(draw("residuals_vs_leverage", delivery()), "contour"):
        h, r = line.get_data()
        levels |= set((r**2 * h / (3 * (1 - h))).round(9))
    assert levels == {4 / 25, 0.5, 1.0}


def test_bubble_area_is_proportional_to_cooks_distance():
    (bubbles,) = parts(draw("influence_bubbles", delivery()), "flagged")
    nine, twenty_two = bubbles.get_sizes()
    assert nine / twenty_two == pytest.approx(3.4193 / 0.4510, rel=1e-3)  # Montgomery's table


def test_added_variable_is_two_auxiliary_regressions(both):
    fit, other = both
    X, y = other.exog, other.endog
    rest = X[:, :2]
    x, y = (v - rest @ np.linalg.lstsq(rest, v)[0] for v in (X[:, 2], y))
    ax = draw("added_variable", fit, "distance")
    assert_allclose(points(ax), pairs(x, y), atol=1e-8)
    (x0, y0), (x1, y1) = parts(ax, "line")[0].get_xydata()
    assert (y1 - y0) / (x1 - x0) == pytest.approx(x @ y / (x @ x))


def test_partial_residuals_are_those_of_r():
    # residuals(lm(delTime ~ ., delivery), "partial")[c(22, 9), "n.prod"]
    shown = points(draw("partial_residual", delivery(), "cases"))
    assert_allclose(shown[-2:], [[26, 24.17171242], [30, 41.74157536]])


def test_a_category_is_drawn_by_level():
    ax = draw("residuals_vs_predictor", duncan(), "type")
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["bc", "prof", "wc"]
    assert np.bincount(points(ax)[:, 0].round().astype(int)).tolist() == [21, 18, 6]


def test_a_variable_outside_the_model_is_matched_by_label():
    data = hp.load("delivery")
    fit = hp.ols("time ~ cases", data).without([9])
    ax = draw("residuals_vs_predictor", fit, data["distance"].iloc[::-1])
    assert_allclose(points(ax), pairs(data["distance"].drop(9), fit.resid))


def test_histogram_has_unit_area_and_a_tick_per_row():
    ax = draw("histogram", delivery())
    assert sum(bar.get_width() * bar.get_height() for bar in ax.patches) == pytest.approx(1)
    assert_allclose(parts(ax, "rug")[0].get_xdata(), delivery().resid)


def test_lineup_holds_the_real_plot_once_and_reveals_it():
    hidden, shown = draw("lineup", delivery()), draw("lineup", delivery(), reveal=True)
    sets = [np.asarray(ax.collections[0].get_offsets())[:, 1] for ax in hidden.axes]
    (real,) = [i for i, values in enumerate(sets) if np.allclose(values, delivery().resid)]
    assert shown.get_suptitle() == f"The data are in panel {real + 1}"
    assert [ax.get_title("left") for ax in hidden.axes] == [str(i) for i in range(1, 21)]
    assert len({(ax.get_xlim(), ax.get_ylim()) for ax in hidden.axes}) == 1
    for values, ax in zip(sets, shown.axes, strict=True):
        assert_allclose(ax.collections[0].get_offsets()[:, 1], values)


@pytest.mark.parametrize(
    ("name", "measures"),
    [
        ("residuals_vs_fitted", ["external"]),
        ("scale_location", ["external"]),
        ("normal_probability", ["external"]),
        ("residuals_vs_leverage", ["cooks_d"]),
        ("index", ["cooks_d"]),
        ("influence_bubbles", ["leverage", "external", "cooks_d"]),
    ],
)
def test_large_data_is_summarized_but_keeps_every_flagged_point(name, measures):
    ax = draw(name, large())
    assert len(points(ax, "flagged")) == hp.flags(large())[measures].any(axis=1).sum()
    assert len(points(ax, "rows")) < large().n / 4


def test_shading_and_single_points_account_for_every_row():
    ax = draw("residuals_vs_fitted", large(), external=np.inf)
    assert parts(ax, "density")[0].get_array().sum() + len(points(ax)) == large().n


def test_a_large_lineup_says_that_it_is_a_sample():
    assert "a sample of 1,000 rows" in draw("lineup", large(), count=2).get_supxlabel()


def test_boxcox_profile_peaks_at_the_best_power():
    ax = draw("boxcox_profile", hp.ols("dist ~ speed", hp.load("cars")))
    lam, loglik = ax.lines[0].get_data()
    assert lam[loglik.argmax()] == pytest.approx(0.4306, abs=1e-4)  # car::powerTransform
    assert "0.22 to 0.67" in caption(ax)
