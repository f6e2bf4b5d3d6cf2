"""The explorers and checks of lessons 00 to 02 do what those lessons say."""

import pytest

import helpers as hp


@pytest.mark.parametrize("point", [(2.18, 3.2), (2.18, 3.4)])
def test_the_sliders_reach_the_line_where_both_sums_vanish(point):
    box = hp.explore.beat_the_line()
    box.set(point=point)
    assert list(box.readout.values()) == ["402.1", "402.1", "0.0", "0"]


@pytest.mark.parametrize(
    ("point", "verdict"),
    [((30, 1460), "none"), ((20, 250), "hidden"), ((33, 100), "in plain sight")],
)
def test_only_a_stop_beyond_the_data_is_an_extrapolation(point, verdict):
    box = hp.explore.leverage_contours()
    box.set(point=point)
    assert box.readout["Extrapolation"] == verdict


@pytest.mark.parametrize(
    ("name", "answer", "feedback"),
    [
        ("00.1", 0.24, "before the repair"),
        ("01.4", [0.073, 0.606], "adds timber"),
        ("01.4", [0.069, 0.609], "22 degrees of freedom"),
        ("02.2", 4.06, "stop 21"),
        ("02.4", ["minister", "conductor", "rr engineer"], "income is far"),
    ],
)
def test_answers_as_a_learner_types_them(name, answer, feedback):
    assert feedback in repr(hp.exercise(name).check(answer))
