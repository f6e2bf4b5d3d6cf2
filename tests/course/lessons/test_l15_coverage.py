"""The explorers' quick count of coverage agrees with fitting every sample."""

import numpy as np
import pytest

import helpers as hp
from helpers.course.lessons.l15_honest_standard_errors.coverage import coverage

ROW = np.arange(24)


@pytest.mark.parametrize(
    ("x", "kinds"),
    [(ROW**3.0, ["classical", "HC0", "HC4"]), (ROW < 12, ["CR2"]), (ROW % 2, ["CR2"])],
)
def test_coverage_is_that_of_real_fits(x, kinds):
    errors = np.random.default_rng(0).normal(size=(60, 24)) * (1 + ROW) ** 2
    fits, expected = [hp.ols_xy(x, y) for y in errors], []
    for kind in kinds:
        cluster = ROW // 4 if kind == "CR2" else None
        each = (
            fits if kind == "classical" else [hp.sandwich(f, kind, cluster=cluster) for f in fits]
        )
        expected.append(100 * np.mean([f.coef_table().pvalue["x1"] > 0.05 for f in each]))
    assert coverage(fits[0], errors, kinds, 4) == pytest.approx(expected)
