"""Generated counts and proportions, with a model of every kind that ``glm`` fits."""

import numpy as np
import pandas as pd

import helpers as hp


def table(n=80, seed=0):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame({"x": rng.normal(size=n), "z": rng.uniform(size=n)}, 100 + np.arange(n))
    data["g"] = np.resize(["a", "b", "c"], n)
    data["trials"], data["time"] = rng.integers(2, 9, n), rng.uniform(0.5, 3, n)
    eta = (0.3 + 0.7 * data.x - 0.5 * data.z + 0.4 * (data.g == "b")).to_numpy()
    data["event"] = rng.binomial(1, 1 / (1 + np.exp(-eta)))
    data["answer"] = np.where(data.event, "yes", "no")
    data["wins"] = rng.binomial(data.trials, 1 / (1 + np.exp(-eta)))
    data["share"] = data.wins / data.trials
    data["visits"] = rng.poisson(data.time * np.exp(eta))
    data["days"] = rng.poisson(data.time * np.exp(1 + eta) * rng.gamma(2, 0.5, n))
    return data


CASES = {
    "binary": ("event ~ x + z + g", "binomial", None),
    "text": ("answer ~ x * g", "binomial", None),
    "cbind": ("cbind(wins, trials - wins) ~ x + g + offset(z)", "binomial", None),
    "share": ("share ~ x + z - 1", "binomial", "trials"),
    "rate": ("visits ~ x + g + offset(log(time))", "poisson", None),
    "weighted": ("visits ~ x + z", "poisson", "trials"),
    "quasi": ("days ~ x + g + offset(log(time))", "quasipoisson", None),
    "quasi_fractions": ("time ~ x + g", "quasipoisson", "z"),
    "theta": ("days ~ x + g + offset(log(time))", "negative_binomial", None),
    "weighted_theta": ("days ~ x + z", "negative_binomial", "trials"),
}


def fitted(case, data=None):
    formula, family, weights = CASES[case]
    return hp.glm(formula, table() if data is None else data, family=family, weights=weights)
