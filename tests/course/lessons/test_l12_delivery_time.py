"""What lesson 12 says that its explorers and its exercise's figure show."""

import numpy as np

import helpers as hp
from helpers.course.lessons.l12_delivery_time.exercises import whose_arrow
from helpers.course.lessons.l12_delivery_time.figures import ARROWS


def test_deleting_stops_lowers_s_and_moves_the_influence():
    box = hp.explore.leave_stops_out()
    assert box.readout["Residual standard error"] == "0.71 min"
    for count, first, largest in [
        (1, (), "0.26 (stop 11)"),
        (2, (), "1.26 (stop 22)"),
        (0, (22,), "5.07 (stop 9)"),
    ]:
        box.set(count=count, first=first)
        assert box.readout["Largest Cook's D"] == largest


def test_the_time_of_stop_9_decides_which_model_is_best():
    box = hp.explore.move_stop_nine()
    for time, best in [(65, "plane"), (70, "distance²"), (80, "distance²"), (84, "square root")]:
        box.set(point=(30, time))
        assert box.readout["Lowest PRESS"] == best


def test_only_the_keyed_arrow_points_up_and_to_the_left():
    fit = hp.ols("time ~ cases + distance", hp.load("delivery"))
    moves = {name: (fit.without(stop).coef - fit.coef).iloc[1:] for name, stop in ARROWS.items()}
    (name,) = (name for name, move in moves.items() if list(np.sign(move)) == [-1, 1])
    answer = whose_arrow()
    assert ARROWS[name] == 24
    assert answer.same(name, answer.right)
