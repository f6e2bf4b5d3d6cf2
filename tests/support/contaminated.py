"""Contaminated data for the tests of robust methods."""

import numpy as np
import pandas as pd


def contaminated(n=80, seed=0):
    """Slopes 2 and -1 and three groups, with a tenth each of vertical and leverage outliers."""
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(rng.normal(size=(n, 2)), columns=["x", "z"])
    data["g"] = np.array(list("abc"))[np.arange(n) % 3]
    data["w"] = rng.uniform(1, 4, n)
    data["y"] = 2 * data.x - data.z + np.arange(n) % 3 + rng.normal(size=n)
    data.loc[: n // 10 - 1, "y"] += 15
    data.loc[n // 10 : n // 5 - 1, "x"] += 12
    return data
