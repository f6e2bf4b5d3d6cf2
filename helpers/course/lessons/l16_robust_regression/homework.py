"""Homework questions of lesson 16: robust regression."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand
from helpers.course.questions import Labels, Margin, Number, Version, question, table, written


@question("16.a", "One step of reweighting")
def one_step(rng: Generator) -> Version:
    n = 15
    years = np.arange(n) + 1.0
    height = 20 + 6 * years + rng.normal(0, 3, n)
    height[rng.integers(n - 3, n)] += rng.uniform(35, 60)
    fit = ByHand(height.round(1), years)
    scale = round(float(np.median(np.abs(fit.e))) / 0.6745, 1)
    weights = np.minimum(1, 1.345 * scale / np.abs(fit.e))

    def slope(w: np.ndarray) -> float:
        return float(ByHand(fit.y, years, weights=w).b[1])

    return Version(
        f"""
        The table `saplings` gives the age in `years` and the `height` of 15 trees. Fit
        `height ~ years` by least squares, and divide its residuals by the robust scale {scale}.
        Give each row Huber's weight, with the constant 1.345, and fit once more with those weights.

        What is the slope after that one step? Give it to two decimals.
        """,
        {"saplings": table(years=years, height=fit.y)},
        Number(
            slope(weights),
            decimals=2,
            why="Huber's weight is 1 up to 1.345 scales, and beyond that it falls as one over the "
            "size of the residual.",
            slips={
                "That is the least-squares slope.": fit.b[1],
                "Huber's method reduces the weight of a large residual, but never to zero.": (
                    slope(np.floor(weights))
                ),
                "Those weights have been squared.": slope(weights**2),
            },
        ),
        solution=f"""
        u = hp.ols("height ~ years", saplings).resid / {scale}
        weights = np.minimum(1, 1.345 / u.abs())
        answer = hp.ols("height ~ years", saplings, weights=weights).coef["years"]
        """,
    )


@question(
    "16.b",
    "Good and bad leverage points",
    Margin("the smallest bad row's residual from the majority, in standard deviations", 9, 16),
)
def bad_leverage(rng: Generator) -> Version:
    n = 28
    x, error = rng.uniform(10, 30, n), rng.uniform(-1.7, 1.7, n)
    bad, good, vertical = np.split(rng.permutation(n)[:6], [3, 5])
    x[bad], x[good], x[vertical] = rng.uniform(55, 60, 3), rng.uniform(55, 62, 2), 20
    error[bad], error[vertical] = rng.uniform(-16, -11, 3), 12
    x = x.round(1)
    y = (4 + 0.8 * x + error).round(1)
    usual = np.delete(np.arange(n), [*bad, *vertical])
    majority = ByHand(y[usual], x[usual])
    pumps = table(speed=x, flow=y)
    return Version(
        """
        The table `pumps` gives the `speed` and `flow` of 28 pumps, for the model `flow ~ speed`.

        Which rows are bad leverage points? Give their row labels.
        """,
        {"pumps": pumps},
        Labels(
            bad + 1,
            options=pumps.index,
            why="These rows are far from the majority in speed, and also far from its line.",
            slips={
                "Two of those high-leverage rows follow the majority's line, so they are good "
                "leverage points.": np.append(bad, good) + 1,
                "One of those has an ordinary speed, so it is a vertical outlier.": (
                    np.append(bad, vertical) + 1
                ),
                "Those are the good leverage points. Least squares makes them look bad.": good + 1,
            },
        ),
        solution="""
        fit = hp.robust("flow ~ speed", pumps)
        far = pumps["speed"] > 45  # the outlier map shows a wide gap in each direction
        answer = list(pumps.index[far & (fit.scaled_resid.abs() > 5)])
        """,
        margin=np.abs(y[bad] - majority.b[0] - majority.b[1] * x[bad]).min() / majority.s,
    )


@question("16.c", "What adding up DFBETAs misses")
def adding_up(rng: Generator) -> Version:
    n = 22
    dose, error = rng.uniform(1, 6, n), rng.normal(0, 1.5, n)
    group = rng.permutation(n)[:3]
    dose[group], error[group] = rng.uniform(11, 12, 3), rng.normal(-18, 1, 3)
    dose = dose.round(1)
    effect = (10 + 1.5 * dose + error).round(1)
    fit, rest = ByHand(effect, dose), ByHand(np.delete(effect, group), np.delete(dose, group))
    guess = fit.b[1] - fit.dfbeta[group, 1].sum()
    return Version(
        """
        Fit `effect ~ dose` to the table `doses`. You can guess the slope without the three rows
        with the highest doses by subtracting the sum of their DFBETAs, or you can find it by a
        refit.

        By how much does the refitted slope exceed the guess? Give it to two decimals.
        """,
        {"doses": table(dose=dose, effect=effect)},
        Number(
            rest.b[1] - guess,
            decimals=2,
            why="Each DFBETA is small, because the other two rows hold the line in place. So their "
            "sum understates the effect of the group.",
            slips={
                "That is the whole change in the slope.": rest.b[1] - fit.b[1],
                "The DFBETAs must be subtracted from the slope, not added.": (
                    rest.b[1] - 2 * fit.b[1] + guess
                ),
            },
        ),
        solution="""
        fit = hp.ols("effect ~ dose", doses)
        group = doses["dose"].nlargest(3).index
        guess = fit.coef["dose"] - hp.dfbeta(fit).loc[group, "dose"].sum()
        answer = fit.without(group).coef["dose"] - guess
        """,
    )


huber_agrees = written(
    "16.w",
    "Two robust fits that disagree",
    """
    For a table of 50 rows, least squares and Huber's method give nearly the same slope, −0.4. An MM
    fit gives +2.1, and gives a weight of zero to five rows that have much larger values of the
    predictor than the rest. A colleague says that two methods against one settles it.

    Reply in about five sentences, and say what you would report.
    """,
    model_answer="""
    The agreement is no reassurance, because Huber's method resists only vertical outliers. A group
    of bad leverage points pulls its line toward them, just as it pulls least squares, and then has
    small residuals and full weight. MM starts from a high-breakdown fit, so it describes the other
    45 rows. That does not show that the five are errors: they may be another population, or the
    relationship may be curved. I would plot the data, investigate the five, and report both slopes
    with the range to which each applies.
    """,
    rubric=[
        "Says that Huber's method does not resist bad leverage points, and why.",
        "Says that MM has a high breakdown point and describes the majority.",
        "Says that the five rows need an explanation and may not be errors.",
        "Proposes a plot, and reporting both fits.",
    ],
)
