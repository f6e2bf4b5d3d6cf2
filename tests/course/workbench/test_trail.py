"""Repairs, undo, and changes to the form after a repair."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support.workbench import buttons, coefficients, press, send, upload

import helpers as hp
from helpers.course.workbench import view
from helpers.course.workbench.view import draw

MAMMALS = hp.load("mammals").reset_index(drop=True)


def log_line(table):
    return np.polyfit(np.log(table["body"]), np.log(table["brain"]), 1)[::-1]


@pytest.fixture
def logged(bench):
    upload(bench, "mammals.csv", MAMMALS.to_csv(index=False).encode())
    bench.set(response="brain")
    press(bench, "log")
    return bench


def test_a_repair_is_saved_in_the_report_and_can_be_undone(logged, tmp_path):
    assert coefficients(logged) == pytest.approx(log_line(MAMMALS))
    assert "Before the last step" in logged._form.coefficients.value
    logged._form.save.click()
    assert "log(brain) ~ log(body)" in (tmp_path / "mammals-report.html").read_text("utf-8")
    assert json.loads(logged.report.to_json())["findings"] == []
    press(logged, "Undo")
    assert coefficients(logged) == pytest.approx(np.polyfit(MAMMALS.body, MAMMALS.brain, 1)[::-1])
    assert "Undo" not in buttons(logged)
    assert logged._form.saved.value == ""


def test_a_second_click_on_a_button_that_has_gone_does_nothing(logged):
    key = buttons(logged)["Undo"]
    send(logged, key)
    before = logged.report
    send(logged, key)
    assert logged.report is before


def test_a_repair_outlives_a_typing_mistake_and_is_applied_to_the_new_rows(logged):
    logged._form.leave_out.value = "1-500"
    assert logged.report is None
    logged._form.leave_out.value = "1-5"
    assert coefficients(logged) == pytest.approx(log_line(MAMMALS.iloc[5:]))
    assert "applied again" in logged._form.message.value
    report = logged.report
    logged.set(plot="Added variables", save_as="mine")
    assert (logged.report, logged._form.message.value) == (report, "")


def test_a_repair_that_no_longer_applies_is_undone_with_a_word(logged):
    logged.set(formula="log(brain) ~ log(body)")
    assert coefficients(logged) == pytest.approx(log_line(MAMMALS))
    assert "No longer offered" in logged._form.message.value
    assert "Undo" not in buttons(logged)
    logged.set(leave_out=1)  # a quick second change must not hide the news
    assert "No longer offered" in logged._form.message.value
    logged.set(formula="", leave_out="")
    assert len(logged.report._study.steps) == 1
    press(logged, "Undo")
    logged.set(leave_out=1)
    assert (logged.report._study.steps, logged._form.message.value) == ((), "")


def test_a_new_file_starts_afresh(logged):
    upload(logged, "again.csv", MAMMALS.to_csv(index=False).encode())
    assert "no longer apply" in logged._form.message.value
    logged.set(response="brain")
    assert logged.report._study.steps == ()


def test_leaving_rows_out_is_called_a_sensitivity_analysis(bench):
    press(bench, "without row 9")
    assert coefficients(bench) == pytest.approx([4.447, 1.498, 0.010], abs=1e-3)  # Montgomery
    assert "report both fits" in bench._form.findings.value


def panel():
    rng = np.random.default_rng(3)
    firm = np.repeat(np.arange(20), 8)
    x = rng.normal(size=20)[firm] + rng.normal(0, 0.5, 160)
    return pd.DataFrame(
        {
            "firm": [f"F{i}" for i in firm],
            "year": np.tile(np.arange(2001, 2009), 20),
            "x": x,
            "sales": x + rng.normal(0, 2, 20)[firm] + rng.normal(size=160),
            "won": rng.binomial(1, 1 / (1 + np.exp(-2 * x))),
            "visits": rng.poisson(np.exp(0.3 + 0.8 * x)),
        }
    ).sample(frac=1, random_state=0)


@pytest.mark.parametrize(
    ("response", "words", "reference"),
    [("won", "logistic", smf.logit), ("visits", "Use Poisson", smf.poisson)],
)
def test_a_button_changes_the_family(bench, response, words, reference):
    upload(bench, "panel.csv", panel().to_csv(index=False).encode())
    bench.set(response=response, predictors="x")
    press(bench, words)
    expected = reference(f"{response} ~ x", panel()).fit(disp=0).params.tolist()
    assert coefficients(bench) == pytest.approx(expected)
    assert "deviance" in bench._form.findings.value
    assert f"{response} ~ x" in repr(bench)
    assert all(draw(bench.report._study, plot)[1:4] == b"PNG" for plot in view.PLOTS)


def test_suggested_clusters_and_order_are_chosen_with_a_button(bench):
    upload(bench, "panel.csv", panel().to_csv(index=False).encode())
    bench.set(response="sales", predictors="x")
    press(bench, "Take firm as the clusters")
    press(bench, "clustered by firm")
    press(bench, "Take year as the time order")
    assert (bench._form.cluster.value, bench._form.order.value) == ("firm", "year")
    assert not any(label.startswith("Take") for label in buttons(bench))
    expected = hp.sandwich(hp.ols("sales ~ x", panel()), cluster="firm").se.tolist()
    assert bench.report._study.fit.se.tolist() == pytest.approx(expected)
    assert draw(bench.report._study, "Residuals in order")[1:4] == b"PNG"


def test_a_code_becomes_categories_with_a_button(bench):
    table = panel().assign(**{"the region": [1, 2, 3, 4] * 40})
    upload(bench, "panel.csv", table.to_csv(index=False).encode())
    bench.set(response="sales", predictors=["x", "the region"])
    press(bench, "Take the region as categories")
    expected = smf.ols("sales ~ x + C(Q('the region'))", table).fit().params
    assert sorted(coefficients(bench)) == pytest.approx(sorted(expected))


def test_a_plot_that_a_robust_fit_lacks_leaves_the_findings_standing(bench, monkeypatch):
    hp.load("hills").to_csv("hills.csv")
    bench.set(file="hills.csv", response="time")
    monkeypatch.setattr(view, "draw", draw)
    press(bench, "robust")
    assert "<img" in bench._form.picture.value
    bench.set(plot="Added variables")
    assert "no such plot" in bench._form.picture.value
    assert "Undo" in buttons(bench)
