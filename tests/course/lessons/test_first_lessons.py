"""The explorers and checks of lessons 00 to 02 do what those lessons say."""

import pandas as pd
import pytest

import helpers as hp


@pytest.mark.parametrize("point", [(2.18, 3.2), (2.18, 3.4)])
def test_the_sliders_reach_the_line_where_both_sums_vanish(point):
    box = hp.explore.beat_the_line()
    box.set(point=point)
    assert list(box.readout.values()) == ["402.1", "402.1", "0.0", "0"]


@pytest.mark.parametrize(
    ("settings", "count"),
    [
        ({}, 95),
        ({"sigma": 1.5}, 95),
        ({"kind": "skewed"}, 95),
        ({"kind": "larger at big stops"}, 82),
    ],
)
def test_the_intervals_are_counted_as_lesson_01_says(settings, count):
    box = hp.explore.resample_the_errors()
    box.set(**settings)
    assert box.readout["Contain the true value"] == f"{count} of 100"


@pytest.mark.parametrize(("point", "slope"), [((166, 166), "1.12"), ((57, 57), "0.67")])
def test_one_row_moves_the_slope_as_lesson_00_says(point, slope):
    box = hp.explore.one_in_two_hundred()
    box.set(point=point)
    assert box.readout["Slope, all 200"] == f"{slope} kg/cm"


def test_with_20_cases_the_interval_is_narrowest_near_850_feet():
    fit = hp.ols("time ~ cases + distance", hp.load("delivery"))
    new = pd.DataFrame({"cases": 20, "distance": range(0, 1700, 50)})
    assert new.distance[hp.leverage(fit, new).idxmin()] == 850


@pytest.mark.parametrize(
    ("point", "verdict"),
    [
        ((30, 1460), "not detected"),
        ((18, 250), "not detected"),
        ((20, 250), "hidden"),
        ((33, 100), "out of range"),
    ],
)
def test_a_low_leverage_is_never_called_safe(point, verdict):
    box = hp.explore.leverage_contours()
    box.set(point=point)
    assert box.readout["Extrapolation"] == verdict


@pytest.mark.parametrize(
    ("name", "answer", "feedback"),
    [
        ("00.1", 0.24, "before the correction"),
        ("01.4", [0.073, 0.606], "more timber"),
        ("01.4", [0.069, 0.609], "22 degrees of freedom"),
        ("01.8", 71.1, "Rank helps"),
        ("01.8", 142.3, "Divide the fall"),
        ("02.2", 4.06, "stop 21"),
        ("02.4", ["minister", "conductor", "rr engineer"], "income is far"),
    ],
)
def test_answers_as_a_learner_types_them(name, answer, feedback):
    assert feedback in repr(hp.exercise(name).check(answer))
