"""Every figure in the plain reading is checked against statsmodels."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import helpers as hp
from helpers.report.reading import reading
from helpers.report.study import noting_doubts

RNG, N = np.random.default_rng(5), 301
DATA = pd.DataFrame(
    {
        "x": RNG.permutation(np.linspace(1, 11, N)),  # its deciles are 2, 3, ..., 10
        "z": RNG.permutation(np.linspace(0, 4, N)),
        "g": RNG.choice(["a", "b", "c"], N),
        "years": RNG.uniform(1, 3, N),
    }
)
ETA = 0.2 * DATA.x - 0.1 * DATA.z + 0.4 * (DATA.g == "b")
DATA["y"] = np.exp(ETA + RNG.normal(0, 0.2, N))
DATA["visits"] = RNG.poisson(DATA.years * np.exp(ETA))
DATA["won"] = RNG.binomial(1, 1 / (1 + np.exp(3 - 3 * ETA)))


def line(fit, opening):
    (found,) = (x for x in "\n".join(reading(fit)).splitlines() if x.startswith(f"{opening},"))
    return found.removeprefix(opening)


def figures(sentence):
    return [float(x) for x in re.findall(r"\d+\.?\d*", sentence.replace("95% interval", ""))]


def peer_contrast(peer, start, end):
    """The difference between two of patsy's rows, and its interval."""
    from patsy import dmatrix

    rows = pd.DataFrame([{"x": 5, "z": 1, "g": "a"} | values for values in (start, end)])
    info = dmatrix(peer.model.formula.partition("~")[2], DATA).design_info
    test = peer.t_test(np.diff(np.asarray(dmatrix(info, rows)), axis=0))
    return test.effect.item(), *test.conf_int()[0]


@pytest.mark.parametrize(
    ("terms", "opening", "start", "end"),
    [
        ("x + z", "x is 1 higher", {"x": 3}, {"x": 4}),
        ("np.log(x) + z", "x is twice as high", {"x": 3}, {"x": 6}),
        ("np.log10(x) + z", "x is twice as high", {"x": 3}, {"x": 6}),
        ("x + g", "g is b rather than a", {}, {"g": "b"}),
        ("g + x - 1", "g is b rather than a", {}, {"g": "b"}),
        ("x + C(g, Sum)", "g is b rather than a", {}, {"g": "b"}),
        ("x + I(x**2)", "x is 10 rather than 6", {"x": 6}, {"x": 10}),
        ("x + np.log(x)", "x is 6 rather than 2", {"x": 2}, {"x": 6}),
        ("bs(x, df=5) + g", "x is 6 rather than 2", {"x": 2}, {"x": 6}),
        ("x * g", "x is 1 higher and g is c", {"g": "c"}, {"x": 6, "g": "c"}),
        ("x * g", "g is b rather than a and x is 8.5", {"x": 8.5}, {"x": 8.5, "g": "b"}),
        ("x * z", "z is 1 higher and x is 3.5", {"x": 3.5}, {"x": 3.5, "z": 2}),
    ],
)
def test_differences(terms, opening, start, end):
    sentence = line(hp.ols(f"y ~ {terms}", DATA), f"Where {opening}")
    estimate, low, high = peer_contrast(smf.ols(f"y ~ {terms}", DATA).fit(), start, end)
    margin = (high - low) / 2
    assert figures(sentence) == pytest.approx([abs(estimate), margin], abs=margin / 20)
    assert ("lower" in sentence) == (estimate < 0)


@pytest.mark.parametrize("log", ["log", "log2", "np.log10"])
def test_a_logged_response_is_read_in_per_cent_whatever_the_base(log):
    sentence = line(hp.ols(f"{log}(y) ~ log(x) + z", DATA), "Where x is twice as high")
    logs = peer_contrast(smf.ols("np.log(y) ~ np.log(x) + z", DATA).fit(), {"x": 1}, {"x": 2})
    assert "the typical value of y is" in sentence
    assert figures(sentence) == pytest.approx(100 * np.expm1(logs), abs=0.5)


def test_odds_ratios():
    sentence = line(hp.glm("won ~ x + g", DATA, family="binomial"), "Where g is b rather than a")
    peer = smf.glm("won ~ x + g", DATA, family=sm.families.Binomial()).fit()
    assert re.match(r", the odds that won is 1 are [\d.]+ times as high", sentence)
    expected = np.exp(peer_contrast(peer, {}, {"g": "b"}))
    assert figures(sentence)[1:] == pytest.approx(expected, rel=0.005)


def test_rate_ratios():
    fit = hp.glm("visits ~ x + z + offset(log(years))", DATA, family="poisson")
    peer = smf.glm("visits ~ x + z", DATA, family=sm.families.Poisson(), exposure=DATA.years).fit()
    estimate, low, high = -100 * np.expm1(peer_contrast(peer, {}, {"z": 2}))
    sentence = line(fit, "Where z is 1 higher")
    assert re.match(r", the rate of visits per unit of exposure is [\d.]+% lower", sentence)
    assert figures(sentence) == pytest.approx([estimate, high, low], abs=0.5)


def test_sandwich_errors_set_the_margin():
    fit = hp.sandwich(hp.ols("y ~ x", DATA), cluster=DATA.x.round())
    row = fit.coef_table().loc["x"]
    assert figures(line(fit, "Where x is 1 higher"))[1] == pytest.approx(row.upper - row.coef, 0.05)


@pytest.mark.parametrize("terms", ["x * z", "x + I(x**2)", "bs(x, df=4)", "x * g", "x:g"])
def test_a_coefficient_of_statsmodels_is_not_read_alone_if_it_is_not_alone(terms):
    fit = hp.from_statsmodels(smf.ols(f"y ~ {terms}", DATA).fit())
    assert not any("Where" in paragraph for paragraph in reading(fit))


def test_aliased_predictors_have_no_reading():
    with noting_doubts():
        first, second, third = reading(hp.ols("y ~ x + w + z", DATA.assign(w=2 * DATA.x)))
    assert "cannot separate x" in first
    assert "cannot separate w" in second
    assert third.startswith("Where z is 1 higher")


def test_a_column_is_never_taken_for_the_code_that_it_is_named_like():
    data = DATA.rename(columns={"y": "log(y)", "x": "log(x)"})
    assert reading(hp.ols("`log(y)` ~ `log(x)`", data))[0].startswith(
        "Where log(x) is 1 higher, log(y) is"
    )
