"""What lesson 03 says that its explorers show."""

import helpers as hp


def test_leverage_hides_the_outlier_from_all_but_the_press_residual():
    box = hp.explore.hiding_outlier()
    box.set(place=25)
    names = ["Scaled", "Externally studentized", "PRESS"]
    assert [box.readout[name] for name in names] == ["0.87", "3.04", "8.00"]


def test_a_fixed_cutoff_is_exceeded_more_often_with_more_rows():
    box = hp.explore.sound_residuals()
    for n, cutoff, fits in [(8, 2, "77%"), (25, 2, "91%"), (25, 3.5, "6%"), (200, 3, "50%")]:
        box.set(n=n, cutoff=cutoff)
        assert box.readout["Fits with a row beyond"] == fits
    box.set(n=6, cutoff=2)
    assert box.readout["Upper bound"] == "1.73"
    assert box.readout["Internally studentized, beyond cutoff"] == "0.0%"
