"""What lesson 06 says about its explorers."""

import pytest

import helpers as hp


def tiles(box, **controls):
    box.set(**controls)
    return {name: float(value) for name, value in box.readout.items()}


@pytest.mark.parametrize("y", [-2, 16])
def test_a_row_at_the_centre_spares_the_slope_and_stays_below_a_half(y):
    # With h = 1/12 and r² at most n - p = 10, D is at most 10 / 2 / 11.
    row = tiles(hp.explore.cooks_contours(), point=(0, y))
    assert row["DFBETAS, slope"] == 0
    assert 1 / 3 < row["Cook's D of row 12"] < 5 / 11


def test_at_the_far_right_a_slip_of_under_two_units_passes_one():
    box = hp.explore.cooks_contours()
    low, on_the_line, high = (tiles(box, point=(14, y)) for y in (9.4, 11.2, 13))
    assert on_the_line["Cook's D of row 12"] == 0
    assert min(low["Cook's D of row 12"], high["Cook's D of row 12"]) > 1


def test_the_solid_contour_is_crossed_near_five():
    box = hp.explore.cooks_contours()
    inside, outside = (tiles(box, point=(x, 4))["Cook's D of row 12"] for x in (4.5, 5.5))
    assert inside < 1 < outside


def test_correcting_b_exposes_a_and_swamps_b():
    pair = tiles(hp.explore.masking_pair(), pair=[[18, 9.4], [19, 16]])
    assert pair["Without A"] == pair["Without both"]  # so B is on the others' line
    assert min(pair["Cook's D of A"], pair["Cook's D of B"]) > 2


def test_with_b_in_the_cloud_only_a_stands_out():
    pair = tiles(hp.explore.masking_pair(), pair=[[18, 9.4], [0, 5]])
    assert pair["Cook's D of B"] < 4 / 16 < 1 < pair["Cook's D of A"]


def test_together_the_pair_reverse_the_slope_unseen():
    pair = tiles(hp.explore.masking_pair(), pair=[[18, 0], [19, 0]])
    assert pair["Slope, all rows"] < 0 < pair["Without both"]
    assert max(pair["Cook's D of A"], pair["Cook's D of B"]) < 1
