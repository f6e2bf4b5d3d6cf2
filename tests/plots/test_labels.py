"""Labels stay apart, stay inside, and stay text."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.cbook import is_math_text
from matplotlib.text import Text
from scipy.spatial.distance import cdist
from support.plot_checks import delivery, draw, duncan, labels, parts

import helpers as hp
from helpers.plots.style import STYLE


def assert_tidy(fig):
    fig.canvas.draw()
    for ax in fig.axes:
        boxes = [text.get_window_extent() for text in parts(ax, "label") if text.get_visible()]
        assert boxes
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())
        for text in parts(ax, "caption"):
            assert all(fig.bbox.contains(*corner) for corner in text.get_window_extent().corners())


@pytest.mark.parametrize(
    "name", ["panel", "dfbetas", "influence_bubbles", "added_variable", "index"]
)
def test_labels_are_apart_and_inside_however_the_figure_is_resized(name):
    fig = draw(name, duncan(), labels=list(duncan().resid.index[:12])).figure
    assert_tidy(fig)
    assert all(len(labels(ax)) >= 10 for ax in fig.axes)
    fig.set_size_inches(fig.get_size_inches() * 0.7)
    fig.set_dpi(150)
    assert_tidy(fig)


def test_no_label_is_struck_through_by_a_cutoff():
    fit = hp.ols("log_light ~ log_te", hp.load("stars"))
    ax = hp.plots.index(fit, "cooks_d", labels=[11, 14, 20, 30, 34])
    ax.figure.canvas.draw()
    (cutoff,) = (line.get_window_extent() for line in parts(ax, "cutoff"))
    assert len(labels(ax)) == 5
    assert not any(text.get_window_extent().overlaps(cutoff) for text in parts(ax, "label"))


@pytest.mark.parametrize(
    ("data", "formula", "rows"),
    [
        ("wood", "y ~ x1 + x2 + x3 + x4 + x5", ["6", "8"]),
        ("stars", "log_light ~ log_te", ["30", "34"]),
    ],
)
def test_the_labels_of_neighbours_do_not_read_as_swapped(data, formula, rows):
    with plt.rc_context(STYLE):
        fig, ax = plt.subplots(figsize=(4.75, 4.2), dpi=150)
        hp.plots.outlier_map(hp.robust(formula, hp.load(data)), ax=ax)
        assert_tidy(fig)
    plt.close(fig)
    texts = [text for text in parts(ax, "label") if text.get_text() in rows]
    markers = ax.transData.transform([text.xy for text in texts])
    centres = [text.get_window_extent().get_points().mean(axis=0) for text in texts]
    assert list(cdist(centres, markers).argmin(axis=1)) == [0, 1]


def test_labels_with_no_room_are_hidden_rather_than_piled_up():
    ax = draw("residuals_vs_leverage", duncan(), labels=list(duncan().resid.index), size=(3, 2.5))
    assert_tidy(ax.figure)
    assert "minister" in labels(ax)
    assert len(labels(ax)) < 45


def test_a_label_is_anchored_at_its_own_row_and_leaves_with_it():
    ax = draw("residuals_vs_leverage", delivery())
    assert parts(ax, "label")[0].xy == pytest.approx((0.4983, 3.2138), abs=1e-4)
    ax.set_xlim(0, 0.45)
    ax.figure.canvas.draw()
    assert labels(ax) == ["22"]


def test_labels_can_be_counted_chosen_or_left_off():
    assert labels(draw("index", delivery(), labels=1)) == ["9"]
    assert labels(draw("index", delivery(), labels=[1])) == ["1"]
    assert labels(draw("index", delivery(), labels=0)) == []


def test_the_same_call_gives_the_same_picture():
    first, second = (draw("normal_probability", duncan()).figure.canvas for _ in range(2))
    assert first.print_to_buffer() == second.print_to_buffer()


@pytest.mark.parametrize(
    "name",
    ["residuals_vs_predictor", "added_variable", "dfbetas", "scatter_matrix", "correlation_map"],
)
def test_dollar_signs_are_not_mathematics(name):
    data = hp.load("delivery").set_axis([r"$\y$", r"$\oops$", "a$^$"], axis=1)
    data.index = [rf"$\row{i}$" for i in np.arange(25)]
    fig = draw(name, hp.ols_xy(data.iloc[:, 1:], data.iloc[:, 0])).figure
    fig.canvas.draw()
    texts = [text.get_text() for text in fig.findobj(Text)]
    assert any(r"\$\oops\$" in text for text in texts)
    assert not any(map(is_math_text, texts))


def test_a_key_has_room_under_a_log_axis():
    ax = draw("ridge_trace", hp.ridge("time ~ cases + distance", hp.load("delivery"), k=0.1))
    ax.figure.canvas.draw()
    assert parts(ax, "caption")[0].get_window_extent().y0 >= 0
