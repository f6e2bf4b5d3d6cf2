import numpy as np
import pandas as pd
import pytest
from support.assumption_cases import WEIGHTS, delivery, simulated

import helpers as hp


def flagged(table):
    return {name: table.index[column].tolist() for name, column in table.items()}


def test_textbook_cutoffs():
    assert hp.cutoffs(delivery()).to_dict() == pytest.approx(
        {
            "leverage": 0.24,
            "external": 2,
            "cooks_d": 0.16,
            "dffits": 0.69282032,
            "dfbetas": 0.4,
            "covratio": 0.36,
        }
    )


def test_r_cutoffs():
    # qf(0.5, 3, 22); 3 * sqrt(3 / 22)
    expected = [0.36, np.inf, 0.8136547, 1.1078234, 1, 9 / 22]
    assert hp.cutoffs(delivery(), "r").tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        (None, [[9, 22], [], [9], [9, 22], [9, 22], [9]]),
        (WEIGHTS, [[9], [], [9], [9, 20], [9], [9, 10, 20]]),
    ],
)
def test_flags_are_those_of_r(weights, expected):
    # influence.measures(lm(time ~ cases + distance, weights = w))$is.inf
    assert list(flagged(hp.flags(delivery(weights=weights), "r")).values()) == expected


def test_textbook_flags_from_statsmodels_measures():
    import statsmodels.formula.api as smf

    data = simulated()
    theirs = smf.ols("y ~ x + z", data).fit().get_influence()
    expected = {
        "leverage": theirs.hat_matrix_diag > 6 / 60,
        "external": abs(theirs.resid_studentized_external) > 2,
        "cooks_d": theirs.cooks_distance[0] > 4 / 60,
        "dffits": abs(theirs.dffits[0]) > theirs.dffits[1],
        "dfbetas": (abs(theirs.dfbetas) > 2 / 60**0.5).any(axis=1),
        "covratio": abs(theirs.cov_ratio - 1) > 9 / 60,
    }
    pd.testing.assert_frame_equal(hp.flags(hp.ols("y ~ x + z", data)), pd.DataFrame(expected))


def test_an_override_changes_one_rule():
    usual, own = flagged(hp.flags(delivery())), flagged(hp.flags(delivery(), cooks_d=1))
    assert own == usual | {"cooks_d": [9]}
    assert not hp.flags(delivery(), leverage=np.inf).leverage.any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rules": "R"}, "Did you mean 'r'"),
        ({"cook": 1}, "Did you mean 'cooks_d'"),
        *(({"dffits": bad}, "dffits") for bad in [-1, np.nan, "2", None, True]),
    ],
)
def test_refusals(options, message):
    with pytest.raises(hp.DataError, match=message):
        hp.flags(delivery(), **options)


def test_a_leverage_on_the_cutoff_is_not_beyond_it():
    for slope in np.linspace(0.1, 5, 20):  # the end rows have h = 1/12 + 1/4 = 2p/n
        x = slope * np.array([-1, -1, 1, 1, *[0] * 8])
        assert not hp.flags(hp.ols_xy(x, np.sin(np.arange(12)))).leverage.any()


def test_a_row_of_leverage_one_is_flagged_for_that_alone():
    data = hp.load("anscombe").query("set == 'IV'")
    with pytest.warns(hp.FitWarning, match="everage"):
        row = hp.flags(hp.ols("y ~ x", data))[data.x == 19].iloc[0]
    assert row.index[row].tolist() == ["leverage"]


def test_aliased_columns_and_repeated_labels():
    data = simulated().set_axis([7] * 60)
    with pytest.warns(hp.FitWarning):
        aliased = hp.flags(hp.ols("y ~ x + z + I(x + z)", data))
    pd.testing.assert_frame_equal(aliased, hp.flags(hp.ols("y ~ x + z", data)))
