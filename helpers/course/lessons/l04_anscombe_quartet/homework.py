"""Homework questions of lesson 04: Anscombe's quartet."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, shuffled
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question(
    "04.a",
    "Three responses with one regression table",
    Margin("the outlier's externally studentized residual, in size", 6, 14),
)
def same_table(rng: Generator) -> Version | None:
    n = 21
    x = np.arange(n) + 5.0
    noise, spike = rng.normal(size=(3, n)), np.arange(n) == rng.integers(2, n - 2)
    patterns = [noise[0], (x - x.mean()) ** 2 / 33 + noise[1] / 4, 10 * spike + noise[2]]
    residuals = [ByHand(pattern, x).e for pattern in patterns]
    line = rng.uniform(2, 9) + rng.uniform(0.4, 0.8) * x
    plain, curved, spiked = ((line + 2 * e / e.std()).round(2) for e in residuals)
    if np.abs(ByHand(plain, x).t).max() > 2.5 or np.abs(ByHand(plain, x, x**2).b[2]) > 0.012:
        return None
    names = shuffled(rng, "ABC")
    columns = dict(sorted(zip(names, [plain, curved, spiked], strict=True)))
    return Version(
        """
        The table `trio` has a predictor `x` and three responses, `A`, `B` and `C`. Their
        regressions on `x` have the same coefficients, standard errors and $R^2$.

        Which response is curved, and which has an outlier? Give two letters, in that order.
        """,
        {"trio": table(x=x, **columns)},
        Word(
            names[1:],
            options="ABC",
            why="The regression table cannot tell them apart, but a plot of the residuals can.",
            slips={
                "Those two are the other way round. Curvature involves all the rows, and an "
                "outlier only one.": names[:0:-1]
            },
        ),
        solution="""
        curvature, outlier = {}, {}
        for name in ["A", "B", "C"]:  # a residual plot of each shows the same thing
            curvature[name] = hp.ols(f"{name} ~ x + I(x**2)", trio).r2
            outlier[name] = hp.residuals(hp.ols(f"{name} ~ x", trio))["external"].abs().max()
        answer = [pd.Series(curvature).idxmax(), pd.Series(outlier).idxmax()]
        """,
        margin=np.abs(ByHand(spiked, x).t).max(),
    )


@question("04.b", "A slope that rests on one row")
def one_row_decides(rng: Generator) -> Version:
    n, low, high = 12, int(rng.integers(4, 9)), int(rng.integers(12, 18))
    row, rise = rng.integers(n), int(rng.integers(7, 15))
    dose = np.where(np.arange(n) == row, high, low)
    response = (20 + 1.5 * dose + rng.normal(0, 2, n)).round(1)
    slope = ByHand(response, dose).b[1]
    return Version(
        f"""
        The table `assay` gives the `dose` and `response` of 12 samples, all but one of which had
        the same dose. You fit `response ~ dose`, and then learn that the response of the one sample
        with a different dose was really {rise} units higher than the table says.

        What is the slope after the correction? Give it to two decimals.
        """,
        {"assay": table(dose=dose, response=response)},
        Number(
            slope + rise / (high - low),
            decimals=2,
            why="That sample has a leverage of 1, so the line follows it all the way. The slope "
            "rises by the correction divided by the difference between the two doses.",
            slips={
                "That is the old slope. A residual of zero does not mean that a row has no "
                "effect.": slope,
                "Divide the correction by the difference between the doses, not by the higher "
                "dose.": slope + rise / high,
            },
        ),
        solution=f"""
        corrected = assay.copy()
        corrected.loc[assay["dose"].idxmax(), "response"] += {rise}
        answer = hp.ols("response ~ dose", corrected).coef["dose"]
        """,
    )


@question("04.c", "A prediction from the right model")
def right_model(rng: Generator) -> Version:
    n, new = 15, int(rng.integers(46, 55))
    water = np.linspace(15, 85, n)
    peak = rng.uniform(58, 68)
    strength = (40 - 0.01 * (water - peak) ** 2 + rng.normal(0, 0.5, n)).round(1)
    return Version(
        f"""
        The table `mortar` gives the `water` content and the `strength` of 15 batches of mortar. The
        straight line `strength ~ water` has a significant slope. Look at its residuals, and add
        the one power of `water` that they call for, keeping the model a polynomial.

        What strength does your model predict at a water content of {new}? Give it to one decimal.
        """,
        {"mortar": table(water=water, strength=strength)},
        Number(
            ByHand(strength, water, water**2).at(new, new**2),
            decimals=1,
            why="The residuals form an arch, so the model needs the square of the water content.",
            slips={
                "That is the straight line's prediction. A small p-value does not show that a "
                "line is the right shape.": ByHand(strength, water).at(new)
            },
        ),
        solution=f"""
        fit = hp.ols("strength ~ water + I(water**2)", mortar)
        answer = fit.predict({{"water": [{new}]}}).item()
        """,
    )


table_alone = written(
    "04.w",
    "A report with no plot",
    """
    A report says: "The regression of sales on advertising has an R² of 0.9 and a slope with
    p < 0.001, so a straight line describes the relationship well." It shows no plot.

    In about five sentences, describe three different ways in which the data could give those
    numbers although the conclusion is wrong, and say which check would reveal each.
    """,
    model_answer="""
    The regression table depends on only a few sums, so very different data can give the same
    numbers. The relationship could be curved, which a plot of the residuals against advertising
    would show. One outlier could be tilting the line away from the other rows, which its externally
    studentized residual would show. Or one row far from the rest in advertising could decide the
    slope alone, which its leverage would show although its residual is near zero. I would ask for a
    scatter plot and a residual plot before accepting the conclusion.
    """,
    rubric=[
        "Says that R² and the p-value do not check the form of the model.",
        "Names curvature, and a residual plot as its check.",
        "Names an outlier, and a studentized residual or a plot as its check.",
        "Names a single high-leverage row, and says that leverage finds it where residuals do not.",
    ],
)
