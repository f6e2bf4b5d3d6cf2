"""Lesson 13's explorers show what the lesson says that they show."""

import numpy as np
import pytest

import helpers as hp
from helpers.course.lessons.l13_modelling_cycle import explorers as modelling_cycle

HELD_OUT = np.random.default_rng(13).permutation(hp.load("salaries").index)[:100]


def readings(box, control, settings):
    """The live numbers at each setting of one control, a row for each."""
    rows = []
    for setting in settings:
        box.set(**{control: setting})
        rows.append([float(text.split()[0]) for text in box.readout.values()])
    return np.array(rows)


def along_the_first_control(box):
    name, control = next(iter(box._controls.items()))
    return readings(box, name, control.settings())


def test_the_first_control_alone_adds_the_predictors_and_then_noise():
    size, r2, training, left_out = along_the_first_control(hp.explore.build_a_model()).T
    assert size.tolist() == [2, 4, 5, 6, 7, 27, 47, 67]
    assert (np.diff(training) < 0).all()
    assert left_out.argmin() == 2  # at discipline
    assert r2[-1] - r2[4] > 2 * (r2[2] - r2[1])


def test_leaving_out_phd_gives_the_lessons_small_model():
    box = hp.explore.build_a_model()
    box.set(last="discipline", without=("phd",))
    train = hp.load("salaries").drop(HELD_OUT)
    salary = train.salary / 1000
    misses = salary - hp.ols("salary ~ rank + discipline", train).fitted / 1000
    assert box.readout["Training RMSE"] == f"{np.sqrt(np.mean(misses**2)):.2f}"


def test_held_out_salaries_have_no_say_in_building_a_model(monkeypatch):
    before = along_the_first_control(hp.explore.build_a_model())
    altered = hp.load("salaries")
    altered.loc[HELD_OUT, "salary"] *= 3
    monkeypatch.setattr(modelling_cycle, "load", lambda _: altered)
    np.testing.assert_array_equal(along_the_first_control(hp.explore.build_a_model()), before)


@pytest.mark.parametrize("size", [100, 297])
def test_a_search_fools_every_score_but_the_test(size):
    box = hp.explore.training_against_test()
    box.set(size=size)
    start, end = readings(box, "count", [0, 15])
    assert np.sign(end - start)[:3].tolist() == [-1, -1, 1]


def test_the_stored_frames_show_the_whole_curves():
    assert hp.explore.build_a_model().readout["Coefficients"] == "67"
    assert hp.explore.training_against_test().readout["Noise with p < 0.05"] == "11 of 15"
