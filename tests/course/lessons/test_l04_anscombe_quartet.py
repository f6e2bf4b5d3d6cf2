"""What lesson 04 says that its explorers show."""

import pytest

import helpers as hp
from helpers.course.lessons.l04_anscombe_quartet.exercises import three_residual_plots


def move(box, row, x, y):
    """Ring a row with the menu, then move it with the sliders."""
    across, up, menu = box._controls["points"].widgets
    menu.value = row - 1
    across.value, up.value = x, y
    return box.readout


def test_the_tiles_follow_the_ringed_row():
    box = hp.explore.drag_the_quartet()
    assert list(box.readout.values()) == ["41", "1.00", "none", "0.50", "0.67", "37"]
    box._controls["points"].widgets[-1].value = 24
    # R: rstudent(lm(y3 ~ x3, anscombe))[3] is 1203.5; the leverage is 1/11 + 16/110.
    assert list(box.readout.values()) == ["25", "0.24", "1204", "0.50", "0.67", "25"]
    box._drag({"handle": 0, "x": None, "y": None, "released": True})
    assert box.readout["Ringed row"] == "1"


@pytest.mark.parametrize(
    ("row", "x", "slope", "worst"), [(1, 10, "0.54", "1"), (6, 14, "0.68", "3")]
)
def test_a_move_at_the_edge_puts_the_blame_on_a_neighbour(row, x, slope, worst):
    # Four more units of y add 4 (x - 9) / 110 to the slope.
    tiles = move(hp.explore.drag_the_quartet(), row, x, 7 + x / 2)
    assert (tiles["Slope of set"], tiles["Most extreme row"]) == (slope, worst)


def test_the_lone_point_in_the_stack_and_with_a_companion():
    box = hp.explore.drag_the_quartet()
    assert move(box, 41, 8, 7)["Slope of set"] == "none"
    box.reset()
    assert move(box, 34, 19, 6.6)["Its leverage"] == "0.50"


@pytest.mark.parametrize("shape", ["a curve", "an outlier", "a funnel", "a step"])
def test_only_the_outlier_sets_off_the_outlier_test(shape):
    box, alarms = hp.explore.same_summaries(), []
    for share in range(0, 101, 10):
        box.set(share=share, shape=shape)
        assert [box.readout[name] for name in ("Slope", "R²", "s")] == ["0.500", "0.667", "1.237"]
        alarms.append(float(box.readout["Outlier test, p"]) < 0.05)
    assert any(alarms) == (shape == "an outlier")


def test_sets_may_be_named_in_arabic_numerals():
    answer = three_residual_plots()
    assert answer.same([4, 2, 3], answer.right)
    assert answer.same(["4", "2", "3"], answer.right)
    assert not answer.same([4, 3, 2], answer.right)
    assert answer.miss([4, 2, 1]) == "Look again at number 3 of your answer."
    assert answer.miss([4, 3, 1]) == "Look again at numbers 2 and 3 of your answer."
