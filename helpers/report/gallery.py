"""The plots of a report: one figure each, so that they stay legible on a phone."""

import warnings
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator

from helpers import plots
from helpers.advice.findings import Diagnosis
from helpers.advice.wording.phrases import MOST_LISTED
from helpers.model.fit import Fit
from helpers.plots.predictors import predictor_names
from helpers.plots.rows import excess, limits, measure_values
from helpers.plots.style import STYLE
from helpers.report.html import image

SIZE = (4.4, 3.6)  # inches: two to a row on a laptop
MANY_ROWS = 100_000  # above this, only the plots that a finding calls for join the essential four
MOST_PREDICTORS = 12
ALSO_LABELLED = {"external": 2, "leverage": 1}  # rows, beside those that findings name

ESSENTIALS = {
    "residuals_vs_fitted": (
        "Residuals against fitted values",
        "If the model is well specified, the points form a horizontal band of constant width. "
        "A curve suggests a missing term.",
    ),
    "normal_probability": (
        "Normal probability plot",
        "If the errors are normal, nearly all the points lie within the band.",
    ),
    "scale_location": (
        "Size of the residuals against fitted values",
        "A trend that rises or falls is a sign of heteroscedasticity (unequal error variance).",
    ),
    "residuals_vs_leverage": (
        "Residuals against leverage",
        "Rows with both high leverage and a large residual have the most influence on the fit.",
    ),
}


class Picture(NamedTuple):
    """An embedded image, and how to read it."""

    image: Markup
    caption: str


class Gallery(NamedTuple):
    """The plots of the whole model, those of single predictors, and how many of these are not."""

    overall: list[Picture]
    by_predictor: list[Picture]
    not_shown: int


@contextmanager
def drawing() -> Iterator[None]:
    """The course's style, and no complaint about a letter that its font lacks."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        yield


def rows_to_label(fit: Fit, diagnosis: Diagnosis) -> list[Hashable]:
    """The rows that findings name, and the most extreme of those past a cutoff.

    Empty, so that each plot may choose its own, if no row is named or if labels repeat.
    """
    rows = fit._design.rows
    chosen = [row for finding in diagnosis.findings for row in finding.rows[:MOST_LISTED]]
    if not chosen or not rows.is_unique:
        return []
    cutoffs = limits(fit, "textbook", {})
    for measure, most in ALSO_LABELLED.items():
        size = excess(measure_values(fit, measure), cutoffs[measure])
        past = np.flatnonzero(size > 1)
        chosen += rows[past[np.argsort(-size[past], kind="stable")[:most]]].tolist()
    return list(dict.fromkeys(chosen))


def gallery(fit: Fit, diagnosis: Diagnosis) -> Gallery:
    """Draw the plots. Predictors that a finding names come first."""
    rows = rows_to_label(fit, diagnosis)
    overall = [
        _picture(partial(getattr(plots, x), fit, labels=rows or 5), *ESSENTIALS[x])
        for x in ESSENTIALS
    ]
    if fit.n <= MANY_ROWS or any(x.kind == "autocorrelation" for x in diagnosis.findings):
        reading = "If the rows are in order of time or place, runs suggest autocorrelation."
        in_order = partial(plots.residuals_vs_order, fit, labels=rows or 5)
        overall.append(_picture(in_order, "Residuals in row order", reading))
    names = predictor_names(fit._design)
    concerned = {column for finding in diagnosis.findings for column in finding.columns}
    named = [name for name in names if name in concerned]
    others = [name for name in names if name not in concerned and fit.n <= MANY_ROWS]
    shown = (named + others)[:MOST_PREDICTORS]
    curved = {name for x in diagnosis.findings if x.kind == "nonlinearity" for name in x.columns}
    single = [_of_predictor(fit, name, name in curved, rows) for name in shown]
    return Gallery(overall, single, len(names) - len(shown))


def _of_predictor(fit: Fit, name: str, is_curved: bool, rows: list[Hashable]) -> Picture:
    if is_curved:
        plot = partial(plots.partial_residual, fit, name, labels=rows or 3)
        reading = "The black line is the fitted effect, and the orange curve follows the data."
        return _picture(plot, f"Partial residuals against {name}", reading)
    plot = partial(plots.residuals_vs_predictor, fit, name, labels=rows or 3)
    return _picture(plot, f"Residuals against {name}")


def thin_ticks(figure: Figure) -> None:
    """Leave room between the numbers along the foot of each small plot."""
    for ax in figure.axes:
        if isinstance(locator := ax.xaxis.get_major_locator(), AutoLocator):
            locator.set_params(nbins=5)


def _picture(plot: Callable[..., object], subject: str, reading: str = "") -> Picture:
    with drawing():
        figure = Figure(figsize=SIZE, layout="constrained")
        plot(ax=figure.add_subplot())
        thin_ticks(figure)
        return Picture(image(figure, subject), reading)
