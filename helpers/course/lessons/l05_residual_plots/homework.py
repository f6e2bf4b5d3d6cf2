"""Homework questions of lesson 05: reading residual plots."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, lead, related, shuffled
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


def _evidence(y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Approximate z scores for curvature, a funnel and autocorrelation."""
    e, u = ByHand(y, x).e, x - x.mean()
    pairs = [(e, u**2), (np.abs(e), u), (e[1:], e[:-1])]
    return np.array([abs(np.corrcoef(a, b)[0, 1]) * np.sqrt(len(x)) for a, b in pairs])


@question(
    "05.a",
    "Name the violation",
    Margin("the weakest evidence for a planted violation, as a z score", 4.2, 5.5),
)
def name_the_violation(rng: Generator) -> Version | None:
    n = 70
    x = rng.uniform(1, 10, n).round(1)
    noise = rng.normal(size=(3, n))
    for i in range(1, n):
        noise[2, i] = 0.75 * noise[2, i - 1] + 0.66 * noise[2, i]
    errors = [0.14 * (x - 5.5) ** 2 + noise[0], 0.03 * x**2 * noise[1], noise[2]]
    responses = [(10 + 2 * x + 2 * (e - e.mean()) / e.std()).round(1) for e in errors]
    evidence = np.array([_evidence(y, x) for y in responses])
    if (evidence[~np.eye(3, dtype=bool)] > 1.9).any():
        return None
    names = shuffled(rng, "ABC")
    return Version(
        """
        The table `gauges` has a predictor `x` and three responses, `A`, `B` and `C`, with its rows
        in time order. Regress each response on `x`. Each regression violates one assumption.

        Which response shows curvature, which heteroscedasticity, and which autocorrelation? Give
        three letters, in that order.
        """,
        {"gauges": table(x=x, **dict(sorted(zip(names, responses, strict=True))))},
        Word(
            names,
            options="ABC",
            why="Curvature and a funnel show in a plot of the residuals against x, and "
            "autocorrelation only in a plot of them in time order.",
            slips={
                "Curvature moves the mean of the residuals as x changes. Heteroscedasticity "
                "changes their variance.": [names[1], names[0], names[2]],
                "Autocorrelation shows as runs in time order, not as a pattern against x.": [
                    names[2],
                    names[1],
                    names[0],
                ],
            },
        ),
        solution="""
        pvalues = {}
        for name in ["A", "B", "C"]:  # the residual plots show the same thing
            fit = hp.ols(f"{name} ~ x", gauges)
            pvalues[name] = [
                hp.reset(fit).pvalue,
                hp.breusch_pagan(fit).pvalue,
                hp.durbin_watson(fit).pvalue,
            ]
        answer = pd.DataFrame(pvalues).idxmin(axis=1).tolist()
        """,
        margin=np.diag(evidence).min(),
    )


@question(
    "05.b",
    "Which predictor needs a curve?",
    Margin("the largest t statistic of a squared term divided by the second largest", 3.5, 8),
)
def curved_predictor(rng: Generator) -> Version | None:
    n, names = 60, ["x1", "x2", "x3", "x4"]
    X = rng.uniform(0, 10, (4, n)).round(1)
    bent, strong = rng.permutation(4)[:2]
    y = 20 + X.sum(axis=0) + 4 * X[strong] + 0.25 * (X[bent] - 5) ** 2 + rng.normal(0, 1.8, n)
    fits = [ByHand(y.round(1), *X, x**2) for x in X]
    t = np.array([fit.b[-1] / fit.se[-1] for fit in fits])
    if np.abs(t).argmax() != bent:
        return None
    return Version(
        """
        In the table `blends`, the model `y ~ x1 + x2 + x3 + x4` has the right predictors, but the
        relationship with one of them is curved. Scatter plots of `y` will not show clearly which.

        Which predictor is it? Give its name.
        """,
        {"blends": table(**dict(zip(names, X, strict=True)), y=y.round(1))},
        Word(
            names[bent],
            options=names,
            why="Its partial residual plot is curved, and only its square improves the fit.",
            slips={
                "That predictor has the strongest relationship with y, but it is a straight "
                "one.": names[strong]
            },
        ),
        solution="""
        sse = {}
        for name in ["x1", "x2", "x3", "x4"]:  # partial residual plots show the same thing
            sse[name] = hp.ols(f"y ~ x1 + x2 + x3 + x4 + I({name}**2)", blends).sse
        answer = pd.Series(sse).idxmin()
        """,
        margin=lead(t),
    )


@question("05.c", "The slope of an added-variable plot")
def added_variable_slope(rng: Generator) -> Version:
    n = 25
    age, mileage = related(rng, n, 0.5, (8, 2), (90, 20))
    price = (300 - 9 * age - 1.1 * mileage + rng.normal(0, 10, n)).round()
    return Version(
        """
        The table `vans` gives the `age` (years), `mileage` (thousands) and `price` (hundreds) of 25
        used vans. Take the residuals of `price ~ mileage` and the residuals of `age ~ mileage`, and
        plot the first against the second.

        What is the least-squares slope in that plot? Give it to two decimals.
        """,
        {"vans": table(age=age, mileage=mileage, price=price)},
        Number(
            ByHand(price, age, mileage).b[1],
            decimals=2,
            why="This is the added-variable plot for age, so its slope is the coefficient of age "
            "in the model with both predictors.",
            slips={
                "That is the slope of price on age alone, with no allowance for mileage.": (
                    ByHand(price, age).b[1]
                ),
                "Mileage must be removed from age as well as from price.": (
                    ByHand(ByHand(price, mileage).e, age).b[1]
                ),
            },
        ),
        solution="""
        price_left = hp.ols("price ~ mileage", vans).resid
        age_left = hp.ols("age ~ mileage", vans).resid
        answer = (price_left * age_left).sum() / (age_left**2).sum()
        """,
    )


three_rejections = written(
    "05.w",
    "Three tests reject",
    """
    For a straight-line fit to 80 rows, the RESET, Breusch-Pagan and Shapiro-Wilk tests all reject
    at the 5% level. A colleague concludes that there are three separate problems, and wants to
    begin with the non-normal errors.

    Reply in about five sentences. Say whether the conclusion follows, in what order you would work,
    and which results of the regression each problem would make wrong.
    """,
    model_answer="""
    The conclusion does not follow, because each test assumes that the rest of the model is right,
    and a missed curve can make the residuals look heteroscedastic and skewed as well. I would plot
    the residuals and correct the equation for the mean first, since curvature makes the predictions
    themselves wrong. Then I would check the variance again: heteroscedasticity leaves the
    coefficients unbiased but makes their standard errors wrong. Normality comes last, because with
    80 rows it matters mainly for prediction intervals.
    """,
    rubric=[
        "Says that one problem can make several tests reject.",
        "Corrects the mean first and judges normality last, checking again after each change.",
        "Says that curvature affects predictions, and heteroscedasticity the standard errors.",
        "Says that non-normality mainly affects prediction intervals or small samples.",
    ],
)
