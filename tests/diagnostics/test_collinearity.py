import numpy as np
import pandas as pd
import pytest

import helpers as hp


def independent(n=200):
    return pd.DataFrame(np.random.default_rng(1).normal(size=(n, 7)), columns=list("abcdefy"))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("intercept", [True, False])
def test_agrees_with_the_svd_of_the_whole_design(weighted, intercept):
    data = hp.load("longley")
    w = np.arange(1.0, 17) if weighted else np.ones(16)
    fit = hp.ols("employed ~ .", data, weights=w if weighted else None)
    X = fit.X.to_numpy()
    X = X if intercept else X[:, 1:] - np.average(X[:, 1:], axis=0, weights=w)
    X = X * np.sqrt(w)[:, None]
    _, d, Vt = np.linalg.svd(X / np.linalg.norm(X, axis=0), full_matrices=False)
    variance = (Vt / d[:, None]) ** 2

    result = hp.collinearity(fit, intercept=intercept)
    np.testing.assert_allclose(result.eigenvalues, d**2, rtol=1e-9)
    np.testing.assert_allclose(result.condition_index, d[0] / d, rtol=1e-9)
    np.testing.assert_allclose(result.condition_number, (d[0] / d) ** 2, rtol=1e-9)
    np.testing.assert_allclose(result.proportions, variance / variance.sum(axis=0), atol=1e-10)
    assert list(result.proportions) == list(fit.coef.index[0 if intercept else 1 :])


def test_names_the_columns_of_two_separate_dependencies():
    data = independent().eval("b = a + 0.001 * b").eval("e = c + d + 0.1 * e")
    result = hp.collinearity(hp.ols("y ~ .", data))
    assert [found.columns for found in result.dependencies] == [("a", "b"), ("c", "d", "e")]
    assert "a strong near-dependency among a, b." in repr(result)
    assert "a weak near-dependency among c, d, e." in repr(result)


def test_a_dependency_hidden_by_a_stronger_one_still_gets_partners():
    data = independent().eval("b = a + 0.0001 * b").eval("c = a + 0.05 * c")
    result = hp.collinearity(hp.ols("y ~ a + b + c + d", data))
    assert [found.columns for found in result.dependencies] == [("a", "b"), ("a", "b", "c")]


def test_a_distant_origin_is_collinear_with_the_intercept_only_until_centred():
    fit = hp.ols("y ~ a + b", independent().eval("a = a + 2000"))
    assert hp.collinearity(fit).dependencies[0].columns == ("Intercept", "a")
    assert "no near-dependency" in repr(hp.collinearity(fit, intercept=False))


def test_prints_both_conventions():
    text = repr(hp.collinearity(hp.ols("Y ~ .", hp.load("ridgereg")), intercept=False))
    assert "√(λ₁/λ), is 44.066" in text
    assert "λ₁/λ, is 1941.85" in text


@pytest.mark.parametrize("intercept", [True, False])
def test_an_exact_dependency_is_the_limit_of_a_near_one(intercept):
    data, formula = independent() + 3, "y ~ a + b + s + c"
    near = hp.ols(formula, data.eval("s = a + b + 1e-6 * f"))
    with pytest.warns(hp.FitWarning):
        fit = hp.ols(formula, data.eval("s = a + b"))
    exact, near = (hp.collinearity(model, intercept=intercept) for model in (fit, near))
    assert (exact.eigenvalues.iloc[-1], exact.condition_index.iloc[-1]) == (0, np.inf)
    np.testing.assert_allclose(exact.eigenvalues, near.eigenvalues, atol=1e-5)
    partners = ["a", "b", "s"]
    np.testing.assert_allclose(exact.proportions[partners], near.proportions[partners], atol=1e-5)
    np.testing.assert_allclose(exact.proportions.sum(), 1)
    assert "an exact dependency among a, b, s." in repr(exact)


def test_a_constant_column():
    with pytest.warns(hp.FitWarning):
        fit = hp.ols("y ~ a + k", independent().assign(k=0.1))
    assert "an exact dependency among Intercept, k." in repr(hp.collinearity(fit))
    assert "k does not vary" in repr(hp.collinearity(fit, intercept=False))


def test_a_fit_without_an_intercept_is_never_centred():
    fit = hp.ols("y ~ a + b - 1", independent() + 5)
    result = hp.collinearity(fit, intercept=False)
    assert not result.centred
    pd.testing.assert_series_equal(result.eigenvalues, hp.collinearity(fit).eigenvalues)


def test_refuses_a_model_with_no_predictor():
    with pytest.raises(hp.DataError, match="no predictor"):
        hp.collinearity(hp.ols("y ~ 1", independent()), intercept=False)


def test_names_stay_text_and_members_are_copies():
    data = independent().rename(columns={"a": "<b>"})
    result = hp.collinearity(hp.ols_xy(data[["<b>", "c"]], data["y"]))
    assert "<b>" not in result._repr_html_()
    table = result.proportions
    table.iloc[0, 0] = 99
    assert result.proportions.iloc[0, 0] <= 1
