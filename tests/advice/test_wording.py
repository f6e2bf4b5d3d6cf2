"""A finding's numbers and rows can be found again in the data, the tables and the plots."""

import numpy as np
import pandas as pd
import pytest

import helpers as hp
from helpers.advice.wording.phrases import amounts, rows_dropped
from helpers.report import gallery
from helpers.report.study import Study

REPAIRED = "computed after correcting for the earlier findings"


@pytest.mark.parametrize("value", ["1233", "1234567.89", "-0.00012345", "20000000001"])
def test_an_observed_value_is_quoted_as_recorded(value):
    x = np.arange(30.0)
    y = 5 + x + np.random.default_rng(0).normal(0, 0.1, 30)
    y[15] = float(value)
    finding = hp.diagnose(hp.ols("y ~ x", {"x": x, "y": y})).findings[0]
    assert f"Its y is {value}, but" in finding.evidence


def test_large_numbers_keep_the_decimals_that_tell_them_apart():
    assert amounts(1000.1, 1000.4) == ("1,000.1", "1,000.4")


def test_a_cooks_distance_is_the_tables_unless_the_sentence_says_otherwise():
    rng = np.random.default_rng(0)
    x, z, noise = rng.normal(size=(3, 200))
    z[0], noise[0] = 12, 15
    data = {"x": x, "z": z, "straight": x + z + noise, "curved": 5 * x**2 + z + noise}

    fit = hp.ols("straight ~ x + z", data)
    evidence = hp.diagnose(fit).findings[0].evidence
    assert f"Cook's distance is {hp.influence(fit)['cooks_d'].iloc[0]:.2g}." in evidence
    assert REPAIRED not in evidence

    curve, row = hp.diagnose(hp.ols("curved ~ x + z", data)).findings
    assert (curve.kind, row.kind) == ("nonlinearity", "influence")
    assert REPAIRED in row.evidence


def test_a_long_list_of_dropped_rows_stays_short():
    reasons = pd.Series([f"missing x{i % 12:02}" for i in range(1200)])
    said = rows_dropped(reasons)
    assert said.endswith("; and 200 more.")
    assert len(said) < 1000
    assert rows_dropped(reasons[:0]) == ""


def test_every_plot_of_a_report_labels_the_rows_that_a_finding_names(monkeypatch):
    def labels_drawn(figure, _):
        figure.draw_without_rendering()
        return {text.get_text() for text in figure.axes[0].texts if text.get_visible()}

    monkeypatch.setattr(gallery, "image", labels_drawn)
    fit = hp.ols("time ~ dist + climb", hp.load("hills").drop("Knock Hill"))
    diagnosis = hp.diagnose(fit)
    assert diagnosis.findings[0].rows == ["Bens of Jura", "Two Breweries"]
    pictures = gallery.gallery(Study(fit), diagnosis, None)
    for picture in pictures.overall + pictures.by_predictor:
        assert picture.image >= {"Bens of Jura", "Two Breweries"}
