"""diagnose on simulated data, where the truth is known. benchmarks/diagnose.py has the rates."""

import numpy as np
import pandas as pd
import pytest

import helpers as hp
from helpers.advice.case import Case
from helpers.advice.examine import examine


def table(seed, n=150):
    """Predictors a, b and g, and a standard normal error e."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame(rng.normal(size=(n, 3)), columns=list("abe")).assign(g=np.arange(n) % 3)


def diagnosis(data, y, terms="a + b", **options):
    return hp.diagnose(hp.ols(f"y ~ {terms}", data.assign(y=y), **options))


def kinds(result):
    return [finding.kind for finding in result.findings]


def remembering(e, correlation):
    return np.convolve(e, correlation ** np.arange(40))[: len(e)]


@pytest.mark.parametrize("n", [20, 100])
def test_sound_models_rarely_get_a_finding(n):
    alarms = 0
    for seed in range(200):
        rng = np.random.default_rng([n, seed])
        X = np.column_stack([rng.lognormal(size=n), rng.normal(size=n), np.arange(n) % 2])
        weights = rng.lognormal(size=n) if seed % 2 else np.ones(n)
        y = X.sum(axis=1) + rng.normal(size=n) / np.sqrt(weights)
        alarms += bool(hp.diagnose(hp.ols_xy(X, y, weights=weights)).findings)
    assert alarms <= 10


@pytest.mark.parametrize(
    ("error", "kind", "title"),
    [
        (lambda d: d.e + d.a**2, "nonlinearity", "with a is curved"),
        (lambda d: d.e + 1.5 * d.a * d.b, "nonlinearity", "a depends on b"),
        (lambda d: d.e / 3 + 3 * (d.a > 0.3), "nonlinearity", "has a jump"),
        (
            lambda d: d.e * np.exp(0.5 * (d.a + d.b)),
            "unequal_variance",
            "increases with the fitted",
        ),
        (lambda d: d.e * np.exp(-0.7 * d.b), "unequal_variance", "decreases with b"),
        (lambda d: d.e * (0.2 + abs(d.a)), "unequal_variance", "largest at the extremes of a"),
        (lambda d: d.e * np.where(d.g == 0, 4, 1), "unequal_variance", "groups of C(g)"),
        (lambda d: np.exp(0.7 * d.e), "non_normality", "skewed to the right"),
        (lambda d: -np.exp(0.7 * d.e), "non_normality", "skewed to the left"),
        (lambda d: d.e * abs(d.e), "non_normality", "heavy tails"),
        (lambda d: np.sign(d.e) + d.e / 9, "non_normality", "bimodal"),
        (lambda d: remembering(d.e, 0.6), "autocorrelation", "positively"),
        (lambda d: remembering(d.e, -0.6), "autocorrelation", "negatively"),
        (lambda d: d.e + 9 * (d.index == (d.a**2 + d.b**2).argmin()), "outlier", "is an outlier"),
    ],
)
def test_a_planted_fault_is_named_and_described(error, kind, title):
    named = 0
    for data in map(table, range(5)):
        fit = hp.ols("y ~ a + b + C(g)", data.assign(y=data.a + data.b + error(data)))
        found = examine(Case(fit)).findings  # without the repairs, which take far longer
        named += bool(found) and found[0].kind == kind and title in found[0].title
    assert named >= 4


def test_a_response_that_needs_a_log_is_one_fault():
    data = table(0)
    result = diagnosis(data, np.exp(0.5 * (data.a + data.b) + 0.2 * data.e))
    assert kinds(result) == ["nonlinearity"]
    assert result.findings[0].repairs[0].code == 'hp.refit(fit, "log(y) ~ a + b")'


@pytest.mark.parametrize("count", [1, 2, 15])
def test_far_rows_cannot_mask_one_another(count):
    data = table(1)
    data.loc[: count - 1, "a"] = 9 + data.a[:count] / 10
    result = diagnosis(data, data.a + data.b + data.e - 12 * (data.index < count))
    assert [(f.kind, f.rows) for f in result.findings] == [("influence", list(range(count)))]


def test_a_far_row_on_the_line_is_no_fault():
    data = table(1)
    data.loc[0, "a"] = 12
    assert kinds(diagnosis(data, data.a + data.b + data.e)) == []


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("slip", [60, 1e12])
def test_a_slip_is_not_lost_among_skewed_errors(seed, slip):
    data = table(seed)
    result = diagnosis(data, data.a + np.exp(0.7 * data.e) + slip * (data.index == 5))
    assert result.findings[0].rows == [5]
    assert "non_normality" in kinds(result)


@pytest.mark.parametrize(("miss", "said"), [(6, True), (30, False)])
def test_heavy_tails_are_offered_for_a_stray_row_but_not_for_a_gross_one(miss, said):
    data = table(0)
    row = (data.a**2 + data.b**2).argmin()
    (finding,) = diagnosis(data, data.a + data.e.mask(data.index == row, miss)).findings
    assert (finding.kind, finding.rows) == ("outlier", [row])
    assert ("heavy tails" in finding.advice) == said


def test_two_faults_are_both_reported():
    data = table(2, n=300)
    result = diagnosis(data, data.a**2 + data.e * np.exp(0.6 * data.b))
    found = {(finding.kind, *finding.columns) for finding in result.findings}
    assert found == {("nonlinearity", "a"), ("unequal_variance", "b")}


def test_wrong_weights_are_blamed():
    data = table(0)
    weights = np.random.default_rng(1).lognormal(sigma=1.5, size=len(data))
    result = diagnosis(data, data.a + data.e, weights=weights)
    assert result.findings[0].title == "The weights do not match the error variance"


def test_a_missing_intercept_is_blamed():
    data = table(0)
    assert "intercept" in diagnosis(data, 3 + data.a + data.e, "a + b - 1").findings[0].advice


@pytest.mark.parametrize("keys", [["y"], ["g", "y"]])
def test_sorting_by_the_response_is_not_autocorrelation(keys):
    data = table(0).eval("y = a + e").sort_values(keys)
    result = diagnosis(data, data.y)
    assert kinds(result) == []
    assert any("sorted by y" in note for note in result.notes)


@pytest.mark.parametrize("curve", [np.log, np.square, lambda x: x > 9])
def test_a_curve_in_sorted_rows_is_not_autocorrelation(curve):
    data = table(0).assign(a=np.linspace(1, 20, 150))
    y = curve(data.a) / np.std(curve(data.a)) + data.e / 20
    assert kinds(diagnosis(data, y)) == ["nonlinearity"]


def test_a_steep_trend_is_still_checked_for_autocorrelation():
    data = table(0).assign(a=np.arange(150))
    result = diagnosis(data, 10 * data.a + remembering(data.e, 0.7))
    assert kinds(result) == ["autocorrelation"]
    assert "order of the rows means something" in result.findings[0].evidence


@pytest.mark.parametrize(
    "terms", ["a + I(a**2) + I(a**3)", "a * b", "a * b * C(g) + I(b**2)", "log(b) + b"]
)
def test_uncentred_powers_and_products_are_not_collinearity(terms):
    data = table(1).eval("a = 2000 + 10 * a").eval("b = 50 + b")
    result = diagnosis(data, data.e, terms)
    assert "collinearity" not in kinds(result)
    assert any("by construction" in note for note in result.notes)


def test_a_square_does_not_excuse_real_collinearity():
    data = table(1).eval("a = 50 + a").eval("b = a + b / 20").eval("c = a * a")
    finding = diagnosis(data, data.e, "a + b + c").findings[0]
    assert (finding.kind, finding.columns) == ("collinearity", ["a", "b"])


def test_with_many_rows_slight_departures_are_only_notes():
    data = table(0, n=40_000).eval("c = b + 0.2 * g")
    noise = remembering(data.e + 0.04 * data.e**2, 0.05) * np.exp(0.08 * data.b)
    result = diagnosis(data, data.a + data.b + data.c + 0.07 * data.a**2 + noise, "a + b + c")
    assert result.findings == []
    for words in (
        "slight curvature",
        "heteroscedasticity",
        "not exactly normal",
        "too small",
        "little harm",
    ):
        assert any(words in note for note in result.notes), words


@pytest.mark.parametrize("count", [1, 30, 300])
def test_with_many_rows_every_missing_value_code_is_found(count):
    data = table(0, n=20_000)
    result = diagnosis(data, (data.a + data.e).mask(data.index < count, -999))
    assert [finding.rows for finding in result.findings] == [list(range(count))]
