import numpy as np
import pandas as pd
import pytest

from helpers.diagnostics.pairs import correlations


@pytest.mark.parametrize("first", [1.0, np.nan])
def test_a_column_that_varies_only_by_rounding_has_no_correlation(first):
    data = pd.DataFrame({"a": [first, 2, 4, 3], "b": [2.0, 1, 5, 3], "c": [0.3, 0.1 + 0.2] * 2})
    r = correlations(data.assign(a=data.a + 1.7e12))
    assert r.loc["a", "b"] == pytest.approx(data.a.corr(data.b))
    assert r["c"].isna().all()
