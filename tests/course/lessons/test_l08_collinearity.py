"""The shortcuts that keep the explorers of lessons 08 and 09 quick give the right numbers."""

import numpy as np
import pytest

import helpers as hp
from helpers.course.lessons.l08_collinearity.explorers import Study


@pytest.mark.parametrize("r", [-0.98, 0, 0.5, 0.98])
def test_stretched_slopes_equal_real_refits(r):
    study = Study(25, 4)
    fits = [study.fit(r, sample) for sample in range(4)]
    assert np.allclose(np.cov(fits[0].X.to_numpy()[:, 1:].T), [[1, r], [r, 1]])
    assert np.allclose(study.coefs(r), [fit.coef for fit in fits])


@pytest.mark.parametrize("kept", [1, 2, 3, 4])
def test_bias_and_variance_follow_the_eigenvalues(kept):
    cement = hp.load("cement")
    centred = (cement - cement.mean()).to_numpy()
    scaled = centred / np.linalg.norm(centred, axis=0)
    U, d, _ = np.linalg.svd(scaled[:, :4], full_matrices=False)
    along = U.T @ scaled[:, 4]
    truth, error_variance = np.append((along / d)[:3], 1.2), (1 - along @ along) / 8

    box = hp.explore.bias_and_variance()
    box.set(kept=kept, fourth=1.2)
    assert box.readout["Squared bias"] == f"{np.sum(truth[kept:] ** 2):.3f}"
    assert box.readout["Variance"] == f"{np.sum(error_variance / d[:kept] ** 2):.3f}"
    assert box.readout["Best number to keep"] == "4"
