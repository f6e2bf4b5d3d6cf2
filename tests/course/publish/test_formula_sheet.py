"""The formulas and cutoffs of docs/formulas.md, read from the page and tried on the library."""

import re

import numpy as np
import pytest
from markdown_it import MarkdownIt
from scipy import stats

import helpers as hp
from helpers.advice.checks.overlap import LARGE_VIF
from helpers.diagnostics.collinearity import LARGE_PROPORTION, STRONG_INDEX
from helpers.tables.bundled import bundled

SHEET = (bundled("docs") / "formulas.md").read_text(encoding="utf-8")
MEASURES = {
    "Leverage": "leverage",
    "Externally studentized residual, in size": "external",
    "Cook's distance": "cooks_d",
    "DFFITS, in size": "dffits",
    "DFBETAS, in size": "dfbetas",
    "COVRATIO, away from 1": "covratio",
}
SYMBOLS = {"h_{ii}": "h", "e_{(i)}": "E", "s_{(i)}": "S", "e_i": "e", "r_i": "r", "t_i": "t"}


def table(heading):
    """The rows under a heading, by their first cell."""
    section = SHEET.partition(f"## {heading}")[2].partition("\n## ")[0]
    rows = [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("| ")]
    return {first: rest for first, *rest in rows[1:]}


def value(tex, **letters):
    """Work out a formula whose symbols are single letters, or among SYMBOLS."""
    for old, new in {**SYMBOLS, r"\sqrt": "√", "{": "(", "}": ")", "$": "", " ": ""}.items():
        tex = tex.replace(old, new)
    python = re.sub(r"(?<=[\w)])(?=[a-zA-Z(√])", "*", tex).replace("^", "**").replace("√", "sqrt")
    return eval(python, {"sqrt": np.sqrt}, letters)


@pytest.fixture(params=[("time ~ cases + distance", "delivery"), ("mpg ~ .", "mtcars")])
def fit(request):
    formula, name = request.param
    return hp.ols(formula, hp.load(name))


@pytest.mark.parametrize(("column", "rules"), [(0, "textbook"), (1, "r")])
def test_the_cutoffs_are_the_librarys(fit, column, rules):
    n, p = fit.n, fit.rank
    worded = {"none": np.inf, "median of $F(p, n - p)$": stats.f.median(p, n - p)}
    printed = {
        MEASURES[name]: worded.get(cells[column]) or value(cells[column], n=n, p=p)
        for name, cells in table("Cutoffs").items()
    }
    assert printed == pytest.approx(hp.cutoffs(fit, rules).to_dict())


def test_the_alarms_for_collinearity_are_the_librarys():
    printed = [float(alarm.partition(",")[0]) for _, alarm in table("Collinearity").values()]
    assert printed == [LARGE_VIF, STRONG_INDEX, LARGE_PROPORTION]


def test_the_formulas_for_a_row_give_the_librarys_numbers(fit):
    rows = hp.residuals(fit).join(hp.influence(fit))
    letters = {"n": fit.n, "p": fit.rank, "s": fit.sigma, "S": np.sqrt(rows.deleted_variance)}
    columns = {"h": "leverage", "e": "raw", "E": "press", "r": "internal", "t": "external"}
    letters |= {letter: rows[column] for letter, column in columns.items()}
    printed = table("Residuals") | table("Influence")
    for name, column in {
        "Scaled $d_i$": "scaled",
        "Internally studentized $r_i$": "internal",
        "Externally studentized $t_i$": "external",
        "PRESS residual $e_{(i)}$": "press",
        "Delete-one variance $s_{(i)}^2$": "deleted_variance",
        "DFFIT": "dffit",
        "DFFITS": "dffits",
        "Cook's distance $D_i$": "cooks_d",
        "COVRATIO": "covratio",
    }.items():
        assert np.allclose(value(printed[name][0], **letters), rows[column]), name


def test_markdown_leaves_the_maths_alone():
    """GitHub reads a page as Markdown first, and only then looks for maths."""
    page = MarkdownIt().enable("table").render(SHEET)
    assert [tex for tex in re.findall(r"\$[^$]+\$", SHEET) if tex not in page] == []
