import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import helpers as hp

RNG = np.random.default_rng(0)
X, Y = RNG.normal(size=(30, 3)), RNG.normal(size=30)
A, B, C = X.T
PRODUCTS, SQUARES = [A * B, A * C, B * C], [A**2, B**2, C**2]
EXTRA = {
    "linear": [],
    "interaction": PRODUCTS,
    "quadratic": PRODUCTS + SQUARES,
    "purequadratic": SQUARES,
}


@pytest.mark.parametrize("model", EXTRA)
def test_every_field_against_statsmodels(model):
    design = np.column_stack([np.ones(30), X, *EXTRA[model]])
    fit = sm.OLS(Y, design).fit()
    measures, stats = fit.get_influence(), hp.regstats(Y, X, model)
    expected = {
        "beta": fit.params,
        "covb": fit.cov_params(),
        "yhat": fit.fittedvalues,
        "r": fit.resid,
        "mse": fit.mse_resid,
        "rsquare": fit.rsquared,
        "adjrsquare": fit.rsquared_adj,
        "leverage": measures.hat_matrix_diag,
        "hatmat": design @ np.linalg.pinv(design),
        "s2_i": measures.sigma2_not_obsi,
        "beta_i": measures.params_not_obsi.T,
        "standres": measures.resid_studentized_internal,
        "studres": measures.resid_studentized_external,
        "dfbetas": measures.dfbetas.T,
        "dffit": (design * (fit.params - measures.params_not_obsi)).sum(axis=1),
        "dffits": measures.dffits[0],
        "covratio": measures.cov_ratio,
        "cookd": measures.cooks_distance[0],
        "fstat": (fit.ssr, fit.df_resid, fit.df_model, fit.ess, fit.fvalue, fit.f_pvalue),
    }
    for name, value in expected.items():
        assert np.shape(getattr(stats, name)) == np.shape(value), name
        assert_allclose(getattr(stats, name), value, atol=1e-11, err_msg=name)
    assert_allclose(stats.tstat[:4], [fit.params, fit.bse, fit.tvalues, fit.pvalues])
    assert stats.tstat.dfe == fit.df_resid
    assert_allclose(stats.Q @ stats.R, design, atol=1e-12)
    assert_allclose(stats.Q.T @ stats.Q, np.eye(len(fit.params)), atol=1e-12)
    assert not np.tril(stats.R, -1).any()
    assert {name for name in dir(stats) if name[0] != "_"} == {
        *expected,
        "Q",
        "R",
        "tstat",
        "dwstat",
    }


def test_durbin_watson_field():
    data = hp.load("delivery")  # lmtest::dwtest(m, alternative = "two.sided")
    stats = hp.regstats(data.time, data[["cases", "distance"]])
    assert (stats.dwstat.dw, stats.dwstat.pval) == pytest.approx((1.16956724662, 0.0240338707178))


def test_the_hat_matrix_waits_to_be_asked_for():
    x = np.linspace(0, 1, 6000)
    stats = hp.regstats(np.sin(9 * x), x)
    assert "6000 × 6000, on request" in repr(stats)
    with pytest.raises(hp.DataError, match="5,000"):
        _ = stats.hatmat


def test_column_vectors_labels_and_missing_rows():
    holed = pd.DataFrame(X, index=range(100, 130)).mask(X[4, 1] == X)
    expected = hp.regstats(np.delete(Y, 4), np.delete(X, 4, axis=0), "quadratic")
    assert_allclose(hp.regstats(Y[:, None], holed, "quadratic").cookd, expected.cookd)
    labelled = pd.Series(Y, index=holed.index)
    assert_allclose(hp.regstats(labelled, holed.to_numpy(), "quadratic").cookd, expected.cookd)


def test_whole_numbers_do_not_overflow_when_squared():
    x = np.arange(30, dtype=np.int8) * 4
    assert_allclose(hp.regstats(Y, x, "quadratic").beta, np.polyfit(x.astype(float), Y, 2)[::-1])


def test_the_square_of_a_dummy_is_aliased():
    with pytest.warns(hp.FitWarning, match=r"x1\^2"):
        stats = hp.regstats(Y, np.c_[A > 0, B], "purequadratic")
    assert np.isnan(stats.beta).tolist() == [False, False, False, True, False]
    assert_allclose(stats.Q @ stats.R, np.c_[np.ones(30), A > 0, B, A > 0, B**2], atol=1e-12)


def test_an_exact_fit_has_no_tests():
    with pytest.warns(hp.FitWarning):
        stats = hp.regstats(1 + A, X)
    assert np.isnan([stats.fstat.f, stats.dwstat.dw, *stats.tstat.t, *stats.cookd]).all()


def test_fields_are_read_only():
    with pytest.raises(ValueError, match="read-only"):
        hp.regstats(Y, X).beta_i[0, 0] = 0


@pytest.mark.parametrize(
    ("predictors", "model", "message"),
    [
        (X, "quadratc", "Did you mean 'quadratic'"),
        (pd.DataFrame({"g": list("ab") * 15}), "linear", "'g'"),
        (np.ones((30, 2, 2)), "linear", "not a table"),
        (X[:20], "linear", "20"),
    ],
)
def test_refusals(predictors, model, message):
    with pytest.raises(hp.DataError, match=message):
        hp.regstats(Y, predictors, model)


@pytest.mark.parametrize(
    ("shape", "message"), [((5, 1000), "501,501 columns.*2,000"), ((9, 3), "10 columns.*few rows")]
)
def test_too_many_products_are_refused_before_any_is_computed(shape, message, monkeypatch):
    monkeypatch.setattr(pd.Series, "__mul__", None)
    with pytest.raises(hp.DataError, match=message):
        hp.regstats(np.ones(shape[0]), np.ones(shape), "quadratic")


@pytest.mark.parametrize(("library", "name"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_other_frames_keep_their_column_names(library, name):
    make = getattr(pytest.importorskip(library), name)
    data = hp.load("delivery")
    stats = hp.regstats(data.time, make(data[["cases", "distance"]].to_dict("list")))
    assert "Intercept, cases, distance" in repr(stats)
    assert stats.beta.round(4).tolist() == [2.3412, 1.6159, 0.0144]
