"""What lesson 07 says about its explorers."""

import pytest

import helpers as hp


@pytest.mark.parametrize("growth", [-1, 0.5, 1, 1.5, 2])
def test_the_power_one_minus_a_equalizes_the_standard_deviations(growth):
    box = hp.explore.steady_the_spread()
    box.set(growth=growth, power=1 - growth)
    assert float(box.readout["Largest / smallest sd, after"]) == pytest.approx(1, abs=0.02)


def test_the_cars_allow_the_powers_from_three_to_six_tenths():
    box, inside = hp.explore.ladder_of_powers(), []
    for tenths in range(-10, 21):
        box.set(power=tenths / 10)
        if float(box.readout["Below the peak by"]) < 1.92:
            inside.append(tenths)
    assert inside == [3, 4, 5, 6]


def test_ozone_fails_reset_at_its_best_power():
    box = hp.explore.ladder_of_powers()
    box.set(model="ozone ~ wind", power=0.3)
    assert (box.readout["Below the peak by"], box.readout["RESET"]) == ("0.0", "p < 0.001")


def test_the_mean_distance_admits_smearing_and_refuses_s_for_its_square():
    # R: f <- lm(sqrt(dist) ~ speed, cars); predict(f, list(speed = 20))^2 plus each correction
    variance, smearing, deviation = 60.90, 60.85, 60.78
    exercise = hp.exercise("07.5")
    assert exercise.check(variance)
    assert exercise.check(smearing)
    assert "Add the variance" in exercise.check(deviation).message
