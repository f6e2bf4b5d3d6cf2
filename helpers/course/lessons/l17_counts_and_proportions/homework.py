"""Homework questions of lesson 17: counts and proportions."""

import numpy as np
from numpy.random import Generator
from scipy import special

from helpers.course.lessons.by_hand import ByHand
from helpers.course.questions import Number, Version, question, table, written


def _irls(y: np.ndarray, x: np.ndarray, *, logistic: bool) -> ByHand:
    """The last weighted regression of a logistic or Poisson fit."""
    eta = np.zeros(len(y)) if logistic else np.log(y + 0.5)
    for _ in range(8):
        mean = special.expit(eta) if logistic else np.exp(eta)
        variance = mean * (1 - mean) if logistic else mean
        step = ByHand(eta + (y - mean) / variance, x, weights=variance)
        eta = step.X @ step.b
    return step


@question("17.a", "An odds ratio")
def odds_ratio(rng: Generator) -> Version | None:
    n, gap = 80, int(rng.integers(8, 13))
    age = rng.integers(25, 75, n)
    ill = (rng.random(n) < special.expit(0.08 * (age - 50))).astype(int)
    slope = _irls(ill, age, logistic=True).b[1]
    if not 0.05 < slope < 0.12:
        return None
    return Version(
        f"""
        The table `patients` gives the `age` of 80 patients and whether each is `ill` (1) or not
        (0). Fit a logistic regression of `ill` on `age`.

        By what factor are the odds of illness higher for a patient who is {gap} years older? Give
        it to two decimals.
        """,
        {"patients": table(age=age, ill=ill)},
        Number(
            np.exp(gap * slope),
            decimals=2,
            why="Each year adds the slope to the log odds, and so multiplies the odds by its "
            "exponential.",
            slips={
                "That is the odds ratio for one year.": np.exp(slope),
                "That is the difference in the log odds.": gap * slope,
                "The yearly factors multiply; they do not add.": gap * np.exp(slope),
            },
        ),
        solution=f"""
        fit = hp.glm("ill ~ age", patients, family="binomial")
        answer = np.exp({gap} * fit.coef["age"])
        """,
    )


@question("17.b", "A standard error under overdispersion")
def overdispersed(rng: Generator) -> Version:
    n = 30
    cover = rng.uniform(0, 1, n).round(2)
    beetles = rng.poisson(np.exp(2 + 1.2 * cover) * rng.gamma(5, 1 / 5, n))
    fit = _irls(beetles, cover, logistic=False)
    poisson = np.sqrt(fit.C[1, 1])
    return Version(
        """
        The table `traps` gives the plant `cover` around 30 traps and the number of `beetles`
        caught. Fit a Poisson regression of `beetles` on `cover`, and estimate the dispersion from
        Pearson's statistic.

        What is the standard error of the slope when it allows for that dispersion? Give it to three
        decimals.
        """,
        {"traps": table(cover=cover, beetles=beetles)},
        Number(
            fit.se[1],
            decimals=3,
            why="The quasi-Poisson standard error is the Poisson one times the square root of the "
            "dispersion.",
            slips={
                "That is the Poisson standard error, which assumes a dispersion of 1.": poisson,
                "The dispersion multiplies the variance, not the standard error.": (
                    poisson * fit.s**2
                ),
            },
        ),
        solution="""
        fit = hp.glm("beetles ~ cover", traps, family="poisson")
        dispersion = fit.pearson_chi2 / fit.df_resid
        answer = fit.se["cover"] * np.sqrt(dispersion)
        """,
    )


@question("17.c", "A rate, not a count")
def rate_ratio(rng: Generator) -> Version:
    n = 24
    night = np.arange(n) % 2
    hours = (rng.uniform(20, 60, n) * (1.6 - night)).round()
    faults = rng.poisson(0.2 * hours * (1 + night))
    day_faults, night_faults = np.bincount(night, faults)
    day_hours, night_hours = np.bincount(night, hours)
    ratio = (night_faults / night_hours) / (day_faults / day_hours)
    return Version(
        """
        The table `shifts` gives, for 24 machines, whether each ran at `night` (1) or by day (0),
        the `hours` that it ran and its number of `faults`. Fit a Poisson model for the rate of
        faults per hour, with `night` as its only predictor.

        How many times as high is that rate at night as by day? Give it to two decimals.
        """,
        {"shifts": table(night=night, hours=hours, faults=faults)},
        Number(
            ratio,
            decimals=2,
            why="With the logarithm of the hours as an offset, the exponential of the coefficient "
            "is the ratio of the rates.",
            slips={
                "That compares the counts, but the machines ran for different times.": (
                    night_faults / day_faults
                ),
                "That is the coefficient, which is the logarithm of the ratio.": np.log(ratio),
            },
        ),
        solution="""
        fit = hp.glm("faults ~ night + offset(log(hours))", shifts, family="poisson")
        answer = np.exp(fit.coef["night"])
        """,
    )


two_curves = written(
    "17.w",
    "Checking a logistic regression",
    """
    A colleague plots the residuals of a logistic regression against its fitted values, sees two
    curved bands, and decides that the model is wrong. In a second model she adds a treatment under
    which every patient recovered. Her program reports a coefficient of 19 for it, with a
    standard error of 3,000, and she decides that the treatment has no effect.

    Reply to both conclusions in about five sentences.
    """,
    model_answer="""
    The residuals of a response of 0 or 1 always lie on two curves, one for each value, even when
    the model is right. To check the model she should average the residuals in bins, or plot
    quantile residuals. The second fit shows separation: since every treated patient recovered, the
    likelihood keeps rising with the coefficient, and there is no finite estimate. The reported
    coefficient and standard error only show where the program stopped, so their ratio is
    meaningless. The data may in fact be strong evidence for the treatment, and she should report
    the counts themselves.
    """,
    rubric=[
        "Says that two bands are inevitable for a response of 0 or 1.",
        "Proposes binned or quantile residuals.",
        "Names separation, and says that there is no finite estimate.",
        "Says that the huge standard error is no evidence of no effect.",
    ],
)
