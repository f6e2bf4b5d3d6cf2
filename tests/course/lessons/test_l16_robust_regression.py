"""What lesson 16 says about its explorers."""

import helpers as hp


def slopes(box, **controls):
    box.set(**controls)
    return [float(value) for name, value in box.readout.items() if name.startswith("Slope")]


def test_the_cluster_defeats_huber_at_once_and_mm_at_ten_rows():
    box = hp.explore.drag_a_cluster()
    least_squares, huber, mm = slopes(box, size=5)
    assert max(least_squares, huber) < 0 < 0.9 < mm
    assert slopes(box, size=10)[2] < 0 < 0.9 < slopes(box, size=9)[2]


def test_ranking_again_deletes_star_seven_which_seemed_to_raise_the_slope():
    box = hp.explore.delete_the_worst()
    box.set(k=1)
    assert box.readout["Slope, by refitting"] == box.readout["By adding DFBETAs"]
    box.set(k=5, ranking="after each deletion")
    assert box.readout["Last star deleted"] == "7"
    assert hp.dfbeta(hp.ols("log_light ~ log_te", hp.load("stars"))).log_te[7] > 0
