"""The explorers of lesson 19 do what the lesson says."""

import numpy as np
import pytest

import helpers as hp


def test_the_lasso_stays_at_the_corner_while_ridge_crosses_the_axis():
    box, seen = hp.explore.diamond_and_ellipse(), {}
    for penalty in (0, 0.25, 0.3, 0.8, 1.1, 1.35):
        box.set(penalty=penalty)
        seen[penalty] = box.readout
    assert [r["Lasso b₂"] == "exactly 0" for r in seen.values()] == [False] * 2 + [True] * 4
    assert np.all(np.diff([float(r["Lasso b₁"]) for r in seen.values()]) > 0)
    quoted = {0.3: "0.17", 0.8: "0.00", 1.1: "-0.04", 1.35: "0.00"}
    assert {penalty: seen[penalty]["Ridge b₂"] for penalty in quoted} == quoted
    assert seen[0]["Ridge b₁"] == seen[0]["Lasso b₁"]


@pytest.mark.parametrize("angle", [0, 90])
def test_pls_matches_least_squares_along_a_principal_component(angle):
    box = hp.explore.first_direction()
    box.set(angle=angle)
    assert box.readout["R² of PLS"] == box.readout["R² of least squares"] == "0.90"
    assert box.readout["R² of PCR"] == ("0.00" if angle else "0.90")


@pytest.mark.parametrize(("correlation", "turn"), [(0.6, 55), (0.9, 17)])
def test_pls_turns_less_in_a_thinner_cloud(correlation, turn):
    box = hp.explore.first_direction()
    box.set(angle=80, correlation=correlation)
    eigenvalue_ratio = (1 - correlation) / (1 + correlation)
    assert round(np.degrees(np.arctan(eigenvalue_ratio * np.tan(np.radians(80))))) == turn
    assert box.readout["Angle of PLS"] == f"{turn}°"
