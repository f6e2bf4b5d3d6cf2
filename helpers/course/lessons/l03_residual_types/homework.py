"""Homework questions of lesson 03: the kinds of residual."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, lead
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question(
    "03.a",
    "An outlier that the raw residuals miss",
    Margin("the largest externally studentized residual divided by the second largest", 1.3, 2),
)
def hidden_outlier(rng: Generator) -> Version | None:
    n = 16
    row, error = rng.integers(n), rng.uniform(-1.7, 1.7, n)
    depth = rng.uniform(10, 40, n).round()
    depth[row], error[row] = rng.integers(85, 100), rng.choice([-1, 1]) * rng.uniform(5.5, 8)
    hours = (3 + 0.4 * depth + error).round(1)
    fit = ByHand(hours, depth)
    if np.abs(fit.t).argmax() != row:
        return None
    wells = table(depth=depth, hours=hours)
    return Version(
        """
        The table `boreholes` gives the `depth` (metres) of 16 boreholes and the `hours` that it
        took to drill each. You fit `hours ~ depth`.

        Which row disagrees most with the line through the other 15 rows, when its error of
        prediction is measured in standard errors? Give its row label.
        """,
        {"boreholes": wells},
        Word(
            row + 1,
            options=wells.index,
            why="That measure is the externally studentized residual. This row has a high "
            "leverage, so it pulls the line toward itself and its raw residual looks ordinary.",
            slips={
                "That row has the largest raw residual, which does not allow for leverage.": (
                    np.abs(fit.e).argmax() + 1
                )
            },
        ),
        solution="""
        fit = hp.ols("hours ~ depth", boreholes)
        answer = hp.residuals(fit)["external"].abs().idxmax()
        """,
        margin=lead(fit.t),
    )


@question("03.b", "Deleting a row, from a printout")
def from_a_printout(rng: Generator) -> Version:
    n, p = int(rng.integers(14, 22)), 3
    s, h = round(rng.uniform(2, 6), 1), round(rng.uniform(0.25, 0.55), 2)
    e = round(s * np.sqrt(1 - h) * rng.uniform(2.1, 2.7), 1)
    sse = (n - p) * s**2

    def studentized(sse_without: float, df: int) -> float:
        return float(e / np.sqrt(sse_without / df * (1 - h)))

    return Version(
        f"""
        A regression with two predictors and an intercept was fitted to {n} rows, and its residual
        standard error is $s = {s}$. One row has a raw residual of {e} and a leverage of {h}. You do
        not have the data.

        What is that row's externally studentized residual? Give it to two decimals.
        """,
        {},
        Number(
            studentized(sse - e**2 / (1 - h), n - p - 1),
            decimals=2,
            why="Deleting the row lowers SSE by e²/(1 − h) and the degrees of freedom by one. "
            "That gives the standard deviation to divide by.",
            slips={
                "That is the internally studentized residual, which uses the s of all the rows.": (
                    studentized(sse, n - p)
                ),
                "Deleting a row lowers SSE by e²/(1 − h), which is more than e².": (
                    studentized(sse - e**2, n - p - 1)
                ),
                "Without the row there are n − p − 1 degrees of freedom.": (
                    studentized(sse - e**2 / (1 - h), n - p)
                ),
            },
        ),
        solution=f"""
        n, p, s, e, h = {n}, 3, {s}, {e}, {h}
        sse_without = (n - p) * s**2 - e**2 / (1 - h)
        s_without = np.sqrt(sse_without / (n - p - 1))
        answer = e / (s_without * np.sqrt(1 - h))
        """,
    )


@question("03.c", "The error of predicting a new row")
def prediction_error(rng: Generator) -> Version:
    n = 14
    rain, sun = rng.uniform(300, 700, n).round(), rng.uniform(900, 1400, n).round()
    crop = (10 + 0.05 * rain + 0.03 * sun + rng.normal(0, 5, n)).round(1)
    fit = ByHand(crop, rain, sun)
    return Version(
        """
        The table `orchards` gives a season's `rain` (mm), hours of `sun` and `crop` (tonnes) for 14
        orchards. Imagine predicting each orchard's crop from `crop ~ rain + sun` fitted to the
        other 13.

        What is the root mean square of those 14 errors of prediction? Give it in tonnes, to two
        decimals.
        """,
        {"orchards": table(rain=rain, sun=sun, crop=crop)},
        Number(
            np.sqrt(np.mean(fit.press_residuals**2)),
            decimals=2,
            unit="tonnes|t",
            why="Those errors are the PRESS residuals, so this is the square root of PRESS/n.",
            slips={
                "That is s, which comes from the residuals of the fit to all the rows.": fit.s,
                "That uses the raw residuals, each of which helped to make its own fit.": (
                    np.sqrt(fit.sse / n)
                ),
                "That is PRESS. Divide it by n, and take the square root.": (
                    np.sum(fit.press_residuals**2)
                ),
            },
        ),
        solution="""
        fit = hp.ols("crop ~ rain + sun", orchards)
        answer = np.sqrt(hp.press(fit) / fit.n)
        """,
    )


many_rows = written(
    "03.w",
    "Ten outliers among 200 rows?",
    """
    An analyst fits a regression to 200 rows and finds ten externally studentized residuals larger
    than 2 in size. The largest is 2.9. The analyst proposes to delete all ten as outliers.

    Reply in about five sentences. Say what you would expect from a well specified model, how you
    would test the largest residual, and what the deletion would do to the results.
    """,
    model_answer="""
    If the model is well specified, about 5% of these residuals exceed 2 in size, so ten in 200 is
    just what we expect. The largest was chosen from 200, so its p-value of about 0.004 must be
    multiplied by 200, and the Bonferroni p-value of about 0.8 is no evidence of an outlier.
    Deleting the ten would make s too small, and with it every standard error and prediction
    interval. Even a significant residual would only be a reason to check the row, because the test
    does not say why the row is unusual.
    """,
    rubric=[
        "Says that about 5% of the rows, here ten, are expected beyond 2.",
        "Applies the Bonferroni correction to the largest, and finds it not significant.",
        "Says that deletion would make s and the standard errors too small.",
        "Says that a row needs a reason from outside the fit before it is deleted.",
    ],
)
