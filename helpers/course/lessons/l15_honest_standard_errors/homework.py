"""Homework questions of lesson 15: honest standard errors."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, shuffled
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question("15.a", "A standard error from the deletions")
def hc3_error(rng: Generator) -> Version:
    n = 18
    income = rng.lognormal(3, 0.6, n).round(1)
    spending = (5 + 3 * income + rng.normal(0, 0.8 * income)).round(1)
    fit = ByHand(spending, income)
    weights = (fit.X @ fit.C)[:, 1]
    return Version(
        """
        The table `districts` gives the `income` and `spending` of 18 districts. The errors of
        `spending ~ income` have unequal variances.

        What is the HC3 standard error of the slope? Give it to three decimals.
        """,
        {"districts": table(income=income, spending=spending)},
        Number(
            np.linalg.norm(fit.dfbeta[:, 1]),
            decimals=3,
            why="Its square is the sum of the squared DFBETAs of the slope.",
            slips={
                "That is the classical standard error, which assumes equal variances.": fit.se[1],
                "That is HC0, which uses the raw residuals. HC3 uses the PRESS residuals.": (
                    np.linalg.norm(weights * fit.e)
                ),
                "That is HC2. HC3 divides each residual by 1 − h, not by its square root.": (
                    np.linalg.norm(weights * fit.e / np.sqrt(1 - fit.h))
                ),
            },
        ),
        solution="""
        fit = hp.ols("spending ~ income", districts)
        answer = np.sqrt((hp.dfbeta(fit)["income"] ** 2).sum())  # as hp.sandwich(fit) gives
        """,
    )


@question("15.b", "Pupils in the same class")
def clustered_error(rng: Generator) -> Version:
    groups, size = 10, 5
    n, room = groups * size, np.repeat(np.arange(groups), size)
    hours = rng.uniform(1, 6, groups).round(1)[room]
    mark = (50 + 3 * hours + rng.normal(0, 6, groups)[room] + rng.normal(0, 4, n)).round()
    fit = ByHand(mark, hours)
    pulls = (fit.X @ fit.C)[:, 1] * fit.e
    plain = np.linalg.norm(np.bincount(room, pulls))
    return Version(
        """
        The table `pupils` gives each pupil's `room`, weekly `hours` of tutoring and `mark`. All the
        pupils in a room had the same hours. You fit `mark ~ hours`.

        What is the CR1 standard error of the slope, allowing for the way that the data were
        collected? Give it to two decimals.
        """,
        {"pupils": table(room=room + 1, hours=hours, mark=mark)},
        Number(
            plain * np.sqrt(groups / (groups - 1) * (n - 1) / (n - 2)),
            decimals=2,
            why="Pupils in one room share part of their error, so the rooms are the clusters.",
            slips={
                "That is the classical standard error, which treats the pupils as independent.": (
                    fit.se[1]
                ),
                "That lacks the correction of CR1 for the small number of clusters.": plain,
            },
        ),
        solution="""
        fit = hp.ols("mark ~ hours", pupils)
        answer = hp.sandwich(fit, "CR1", cluster="room").se["hours"]
        """,
    )


@question(
    "15.c",
    "When the classical standard error is too large",
    Margin("the factor between the classical and HC3 standard errors, either way", 1.4, 2),
)
def too_large(rng: Generator) -> Version | None:
    n = 60
    x = rng.uniform(-5, 5, n).round(1)
    deviations = [np.exp(-(x**2) / 7) + 0.1, np.ones(n), (x / 5) ** 4 + 0.05]
    errors = rng.normal(0, deviations)
    responses = [(20 + x + 2 * e / e.std()).round(1) for e in errors]
    fits = [ByHand(y, x) for y in responses]
    ratios = [np.linalg.norm(fit.dfbeta[:, 1]) / fit.se[1] for fit in fits]
    if not 0.9 < ratios[1] < 1.1:
        return None
    names = shuffled(rng, "ABC")
    return Version(
        """
        The table `probes` has a predictor `x` and three responses, `A`, `B` and `C`. Regress each
        on `x`, and look at its residuals.

        For which response is the classical standard error of the slope much too large, and for
        which is it much too small? Give two letters, in that order.
        """,
        {"probes": table(x=x, **dict(sorted(zip(names, responses, strict=True))))},
        Word(
            [names[0], names[2]],
            options="ABC",
            why="The slope depends most on the rows at the ends. The classical standard error is "
            "too large when those rows have small variances, and too small when they have "
            "large ones.",
            slips={
                "Those are the other way round. Ask which rows decide the slope, and how large "
                "their errors are.": [names[2], names[0]]
            },
        ),
        solution="""
        fits = {name: hp.ols(f"{name} ~ x", probes) for name in ["A", "B", "C"]}
        ratio = pd.Series({name: f.se["x"] / hp.sandwich(f).se["x"] for name, f in fits.items()})
        answer = [ratio.idxmax(), ratio.idxmin()]
        """,
        margin=min(1 / ratios[0], ratios[2]),
    )


what_it_cannot_cure = written(
    "15.w",
    "Robust standard errors as a cure for everything",
    """
    A study measures 600 pupils in 6 schools, and its residual plot is clearly curved. The authors
    write: "We used HC3 standard errors, so our estimates and p-values are valid whatever is wrong
    with the model."

    Review this in about five sentences, and say what you would do.
    """,
    model_answer="""
    HC3 allows for unequal variances, but it still assumes that the rows are independent. Pupils in
    one school probably share part of their error, so the standard errors should be clustered by
    school. With only six schools I would use CR2 with its degrees of freedom, which will be about
    five at best, and expect wide intervals. No kind of standard error changes the coefficients, so
    none corrects the curvature. I would first correct the equation for the mean, with a
    transformation or a further term.
    """,
    rubric=[
        "Says that HC3 allows for heteroscedasticity but assumes independent rows.",
        "Proposes clustering by school.",
        "Notes that six clusters give few degrees of freedom.",
        "Says that standard errors cannot correct a wrong equation for the mean.",
    ],
)
