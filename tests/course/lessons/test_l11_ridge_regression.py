"""Lesson 11's explorers show what the lesson says that they show."""

import helpers as hp


def test_the_vifs_fall_below_10_long_after_the_best_predictions():
    box = hp.explore.turn_up_k()
    shown = {}
    for k in ("0", "0.0002", "0.015", "0.02"):
        box.set(k=k)
        shown[k] = {name: float(text) for name, text in box.readout.items()}
    assert shown["0.015"]["Largest VIF"] > 10 > shown["0.02"]["Largest VIF"]
    rmse = {k: readout["Leave-one-out RMSE"] for k, readout in shown.items()}
    assert rmse["0.0002"] < rmse["0"] < rmse["0.02"]


def test_the_best_k_for_one_truth_is_worse_than_least_squares_for_another():
    box = hp.explore.three_estimators()
    box.set(true_slope=1)
    box.set(k=box.readout["Best k"], true_slope=3)
    assert float(box.readout["Ridge at this k"]) > 2 * float(box.readout["Least squares"])
