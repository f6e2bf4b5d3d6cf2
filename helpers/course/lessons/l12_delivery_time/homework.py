"""Homework questions of lesson 12: an analysis from start to finish."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand
from helpers.course.questions import Number, Version, question, table, written


def _repairs(rng: Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Twenty-five service calls, one of which is very large and took longer than the trend."""
    units, distance = rng.integers(2, 15, 25), rng.uniform(5, 40, 25).round()
    error, row = rng.normal(0, 4, 25), rng.integers(25)
    units[row], error[row] = rng.integers(27, 33), rng.uniform(30, 45)
    return units, distance, (12 + 4 * units + 0.8 * distance + error).round(1)


@question("12.a", "How much one row changes an answer")
def change_in_prediction(rng: Generator) -> Version:
    units, distance, minutes = _repairs(rng)
    fit, new = ByHand(minutes, units, distance), int(rng.integers(13, 17))
    change = fit.dfbeta[fit.cooks.argmax()]
    return Version(
        f"""
        The table `calls` gives the `units` repaired, the `distance` driven and the `minutes` taken
        on 25 service calls. The manager wants the predicted time for a call with {new} units at a
        distance of 20, from `minutes ~ units + distance`.

        By how many minutes does that prediction fall if the call with the largest Cook's distance
        is left out? Give it to two decimals.
        """,
        {"calls": table(units=units, distance=distance, minutes=minutes)},
        Number(
            change @ [1, new, 20],
            decimals=2,
            unit="minutes|min",
            why="This measures the row's influence in the units of the manager's own question.",
            slips={
                "That is DFFIT, the change in the deleted call's own fitted value.": (
                    change @ fit.X[fit.cooks.argmax()]
                ),
                "The other coefficients change too, not only that of units.": change[1] * new,
            },
        ),
        solution=f"""
        fit = hp.ols("minutes ~ units + distance", calls)
        refit = fit.without(hp.influence(fit)["cooks_d"].idxmax())
        new = {{"units": [{new}], "distance": [20]}}
        answer = (fit.predict(new) - refit.predict(new)).item()
        """,
    )


@question("12.b", "One row's share of PRESS")
def share_of_press(rng: Generator) -> Version:
    units, distance, minutes = _repairs(rng)
    fit = ByHand(minutes, units, distance)
    squares, row = fit.press_residuals**2, fit.cooks.argmax()
    return Version(
        """
        Fit `minutes ~ units + distance` to the service calls of another depot, in the table
        `depot`.

        What percentage of PRESS comes from the single call that contributes most? Give it to one
        decimal.
        """,
        {"depot": table(units=units, distance=distance, minutes=minutes)},
        Number(
            100 * squares.max() / squares.sum(),
            decimals=1,
            percent=True,
            why="PRESS is a sum of squared PRESS residuals, so one high-leverage outlier "
            "can decide "
            "a comparison of models by itself.",
            slips={
                "That is its share of SSE, which uses the raw residuals.": (
                    100 * fit.e[row] ** 2 / fit.sse
                ),
                "Square the PRESS residuals before you take the share.": (
                    100 * np.sqrt(squares.max()) / np.sqrt(squares).sum()
                ),
            },
        ),
        solution="""
        squares = hp.residuals(hp.ols("minutes ~ units + distance", depot))["press"] ** 2
        answer = 100 * squares.max() / squares.sum()
        """,
    )


@question("12.c", "Comparing models in the same units")
def same_units(rng: Generator) -> Version:
    n = 20
    crates = rng.integers(2, 30, n)
    minutes = ((3 + 0.2 * crates + rng.normal(0, 0.4, n)) ** 2).round(1)
    fit = ByHand(np.sqrt(minutes), crates)
    return Version(
        """
        The table `loading` gives the `crates` and `minutes` for 20 loads. To compare
        `sqrt(minutes) ~ crates` with a model for `minutes` itself, predict each load from the other
        19 on the square-root scale, and square the prediction.

        What is the sum of the squared errors of those predictions, in minutes squared? Give it to
        one decimal.
        """,
        {"loading": table(crates=crates, minutes=minutes)},
        Number(
            np.sum((minutes - (fit.y - fit.press_residuals) ** 2) ** 2),
            decimals=1,
            why="A row's prediction from the others is its response minus its PRESS residual. "
            "Squaring that puts it in minutes.",
            slips={
                "That is PRESS on the square-root scale, which is in other units.": (
                    np.sum(fit.press_residuals**2)
                ),
                "That uses the fitted values, each of which has seen its own row.": (
                    np.sum((minutes - (fit.y - fit.e) ** 2) ** 2)
                ),
            },
        ),
        solution="""
        fit = hp.ols("sqrt(minutes) ~ crates", loading)
        predicted = (np.sqrt(loading["minutes"]) - hp.residuals(fit)["press"]) ** 2
        answer = ((loading["minutes"] - predicted) ** 2).sum()
        """,
    )


deleting_until_it_fits = written(
    "12.w",
    "Deleting until it fits",
    """
    An analyst deletes the row with the largest Cook's distance, refits, and repeats this five times
    on a table of 30 rows. The residual standard error falls from 3.2 to 1.4, and PRESS falls by
    three quarters. The report says that this proves that the five rows were errors, and gives
    prediction intervals from the final fit.

    Review this in about five sentences, and say what the analyst should have done.
    """,
    model_answer="""
    Deleting the worst-fitting rows lowers s and PRESS in almost any data, even when every row is
    correct, so the fall proves nothing. The final prediction intervals will be too narrow, because
    future rows will not have been screened in the same way. The analyst should first have checked
    the records of the influential rows, and then asked whether another model, such as a
    transformation, fits all 30. If no error is found, the report should keep the rows, show the fit
    with and without them, and say for which range of the predictors it can be trusted.
    """,
    rubric=[
        "Says that s and PRESS fall after such deletions even in correct data.",
        "Says that the final intervals are too narrow for new rows.",
        "Proposes checking the records, and trying another model.",
        "Proposes reporting both fits, with the scope of the conclusion.",
    ],
)
