"""What lesson 05 says about its explorers."""

import re

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from support.lesson_standard import NOTEBOOKS

import helpers as hp
from helpers.course.lessons.l05_residual_plots.figures import LINEUPS, line_up


def alarms(box, **settings):
    """For each of the 20 samples, the tests that reject at the 5% level."""
    for sample in range(1, 21):
        box.set(sample=sample, **settings)
        yield {name for name, tile in box.readout.items() if float(tile.split()[-1]) < 0.05}


def test_a_pick_reveals_the_data_and_the_next_line_up_hides_them_again():
    box = hp.explore.spot_the_data()
    box.set(pick=1)
    real = int(box.readout["The data are in"].removeprefix("panel "))
    box.set(pick=real)
    assert box.readout["Your pick"] == f"{real}: right"
    box.set(data="cars")
    assert box.readout["The data are in"] == "?"


def test_the_folded_note_names_the_real_panel_of_every_line_up():
    lesson = nbformat.read(NOTEBOOKS / "05_residual_plots.ipynb", as_version=4)
    (note,) = (cell.source for cell in lesson.cells if "Which panels are real?" in cell.source)
    named = dict(re.findall(r"^\| `(\w+)` \| (\d+) \|", note, re.MULTILINE))
    assert list(named) == list(LINEUPS)
    box = hp.explore.spot_the_data()
    for data, panel in named.items():
        box.set(data=data)
        box.set(pick=int(panel))
        assert box.readout["Your pick"] == f"{panel}: right"


@pytest.mark.parametrize("name", LINEUPS)
def test_a_printed_line_up_has_the_real_residuals_where_the_explorer_says(name):
    box = hp.explore.spot_the_data()
    box.set(data=name)
    box.set(pick=1)
    real = int(box.readout["The data are in"].removeprefix("panel "))
    data, formula = LINEUPS[name]
    resid = hp.ols(formula, hp.load(data).dropna()).resid
    line_up(name)
    depths = plt.gca().lines[0].get_ydata().reshape(12, -1)  # the vertical axis points down
    plt.close()
    assert np.corrcoef(depths[real - 1], resid)[0, 1] == pytest.approx(-1)


@pytest.mark.parametrize(
    ("fault", "tests"),
    [
        ("curve", {"RESET", "White"}),
        ("funnel", {"Breusch-Pagan", "Shapiro-Wilk"}),
        ("bow tie", {"White"}),
        ("autocorrelation", {"Durbin-Watson"}),
    ],
)
def test_a_strong_fault_sets_off_its_tests_in_every_sample(fault, tests):
    box = hp.explore.dial_a_fault()
    assert all(tests <= raised for raised in alarms(box, fault=fault, strength=1))


def test_three_samples_with_no_fault_are_rejected():
    assert sum(map(bool, alarms(hp.explore.dial_a_fault(), strength=0))) == 3
