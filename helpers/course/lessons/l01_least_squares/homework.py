"""Homework questions of lesson 01: least squares."""

import numpy as np
from numpy.random import Generator

from helpers.course.questions import Number, Version, question, table, written


def _solve(y: np.ndarray, *columns: np.ndarray) -> tuple[np.ndarray, float]:
    """The coefficients, with the intercept first, and the residual sum of squares."""
    X = np.column_stack([np.ones(len(y)), *columns])
    coef = np.linalg.lstsq(X, y)[0]
    return coef, float(((y - X @ coef) ** 2).sum())


@question("01.a", "Two cars of the same age")
def same_age(rng: Generator) -> Version:
    n = 30
    age = rng.uniform(2, 11, n).round(1)
    distance = (12 * age + rng.uniform(-20, 20, n)).round()
    price = (26 - 0.9 * age - rng.uniform(0.04, 0.08) * distance + rng.normal(0, 0.6, n)).round(1)
    extra = int(rng.integers(15, 30))
    coef, _ = _solve(price, age, distance)
    return Version(
        f"""
        The table `used_cars` gives the `age` (years), `distance` driven (thousands of km) and
        `price` (thousands of euros) of 30 cars of one model.

        Two such cars are of the same age, but the second has been driven {extra} thousand km
        farther than the first. Fit a suitable linear model, with no interaction, and estimate the
        price of the second car minus the price of the first. Give it in thousands of euros, to two
        decimals.
        """,
        {"used_cars": table(age=age, distance=distance, price=price)},
        Number(
            extra * coef[2],
            decimals=2,
            why="In a model with both predictors, the coefficient of distance compares cars of the "
            "same age. Multiply it by the difference in distance.",
            slips={
                "That comes from a model without age. Cars that have gone farther also tend to be "
                "older, so its slope mixes the two effects.": extra * _solve(price, distance)[0][1],
                "That is the difference for 1,000 km. Multiply it by the difference in "
                "distance.": coef[2],
                "That is the first price minus the second.": -extra * coef[2],
            },
        ),
        solution=f"""
        fit = hp.ols("price ~ age + distance", used_cars)  # age is held fixed
        answer = {extra} * fit.coef["distance"]
        """,
    )


@question("01.b", "A slope for each variety")
def slope_of_a_group(rng: Generator) -> Version:
    n = 32
    late = rng.permutation(n) < n // 2
    nitrogen = rng.uniform(2, 16, n).round(1)
    slope = rng.uniform(1, 2) + rng.uniform(0.8, 1.8) * late
    grain = (40 - 6 * late + slope * nitrogen + rng.normal(0, 2, n)).round(1)
    coef, _ = _solve(grain, nitrogen, late, nitrogen * late)
    variety = np.where(late, "late", "early")
    return Version(
        """
        The table `barley_plots` gives the `nitrogen` applied (kg), the `variety` sown (early or
        late) and the `grain` harvested (kg) on 32 plots. Fit a model in which each variety has its
        own intercept and its own slope.

        By how much does the estimated mean harvest of the **late** variety rise for each extra
        kilogram of nitrogen? Give it in kilograms, to two decimals.
        """,
        {"barley_plots": table(nitrogen=nitrogen, variety=variety, grain=grain)},
        Number(
            coef[1] + coef[3],
            decimals=2,
            unit="kilograms|kg",
            why="The coefficient of nitrogen is the slope of the reference variety, early. The "
            "interaction is the difference between the slopes, so the late variety's is their sum.",
            slips={
                "That is the slope of the reference variety, early.": coef[1],
                "That is the interaction, which is the difference between the two slopes.": coef[3],
                "That is the common slope of two parallel lines. The model needs an "
                "interaction.": _solve(grain, nitrogen, late)[0][1],
            },
        ),
        solution="""
        fit = hp.ols("grain ~ nitrogen * variety", barley_plots)
        answer = fit.coef["nitrogen"] + fit.coef["nitrogen:variety[T.late]"]
        """,
    )


@question("01.c", "Does the weather help?")
def partial_f(rng: Generator) -> Version | None:
    n = 28
    adverts, sunshine = rng.uniform(1, 9, n).round(1), rng.uniform(0, 12, n).round(1)
    warmth = (14 + 0.8 * sunshine + rng.normal(0, 2, n)).round(1)
    visitors = (200 + 25 * adverts + 3 * sunshine + 3 * warmth + rng.normal(0, 28, n)).round()
    small, large = _solve(visitors, adverts)[1], _solve(visitors, adverts, sunshine, warmth)[1]
    gain, mse = small - large, large / (n - 4)
    if not 4 < gain / 2 / mse < 20:
        return None
    return Version(
        """
        The table `garden_days` gives the number of `visitors` to a garden on 28 days, with the
        spending on `adverts`, the hours of `sunshine` and the `warmth` (°C).

        The manager's linear model uses adverts alone. Compute the F statistic that tests whether
        the two weather variables, taken together, add anything to that model. Give it to two
        decimals.
        """,
        {
            "garden_days": table(
                adverts=adverts, sunshine=sunshine, warmth=warmth, visitors=visitors
            )
        },
        Number(
            gain / 2 / mse,
            decimals=2,
            why="The partial F statistic is the fall in the residual sum of squares for each added "
            "coefficient, divided by the mean squared error of the larger model.",
            slips={
                "That is the overall F statistic, which tests all three predictors at once.": (
                    (_solve(visitors)[1] - large) / 3 / mse
                ),
                "Divide the fall in the residual sum of squares by the number of added "
                "coefficients, which is two.": gain / mse,
                "The denominator must be the mean squared error of the larger model, not of the "
                "smaller.": gain / 2 / (small / (n - 2)),
            },
        ),
        solution="""
        small = hp.ols("visitors ~ adverts", garden_days)
        large = hp.ols("visitors ~ adverts + sunshine + warmth", garden_days)
        sse_small, sse_large = (small.resid**2).sum(), (large.resid**2).sum()
        answer = ((sse_small - sse_large) / 2) / (sse_large / (28 - 4))
        """,
    )


residuals_and_errors = written(
    "01.w",
    "What the residuals cannot show",
    """
    A student fits a linear model with an intercept by least squares, and writes: "The residuals
    have a mean of zero and are uncorrelated with every predictor. This confirms that the errors
    have a mean of zero and that the model has the right form."

    Reply in about five sentences. Explain how residuals differ from errors, say whether the
    student's conclusion follows, and suggest a better check.
    """,
    model_answer="""
    An error is the difference between a response and its true mean, and is never observed. A
    residual is the difference between the response and its fitted value. The normal equations,
    X′e = 0, force the residuals to sum to zero and to be uncorrelated with each predictor in any
    least-squares fit with an intercept. Both facts would therefore hold even if a straight line
    were fitted to a parabola, so they confirm nothing about the model. A better check is to plot
    the residuals against the fitted values and each predictor, and to look for a curve.
    """,
    rubric=[
        "Distinguishes errors (from the true mean, unobserved) from residuals (from the fit).",
        "Says that the normal equations force both properties.",
        "Concludes that they would hold for a wrong model too, and so are no evidence.",
        "Suggests a check that could fail, such as a residual plot or a test of an added term.",
    ],
)
