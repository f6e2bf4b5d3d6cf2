"""Homework questions of lesson 18: curves and smoothers."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question(
    "18.a",
    "Choose the degree",
    Margin("the second smallest PRESS divided by the smallest", 1.08, 1.3),
)
def choose_the_degree(rng: Generator) -> Version:
    n, degree = 20, int(rng.integers(2, 5))
    x = np.linspace(-1.9, 1.9, n).round(1)
    for _ in range(200):  # redraw here, so that each degree is the answer equally often
        curve = np.polynomial.Legendre(rng.uniform(3, 5, degree + 1))(x / 2)
        y = (20 + curve + rng.normal(0, 1, n)).round(1)
        fits = [ByHand(y, *(x**k for k in range(1, top + 1))) for top in range(1, 7)]
        press = np.array([np.sum(fit.press_residuals**2) for fit in fits])
        margin = np.delete(press, degree - 1).min() / press[degree - 1]
        if 1.08 <= margin <= 1.3:
            break
    return Version(
        """
        For the table `profile`, fit `y` by a polynomial in `x` of each degree from one to six.

        Which degree has the smallest leave-one-out error? Give the degree.
        """,
        {"profile": table(x=x, y=y)},
        Word(
            degree,
            options=range(1, 7),
            why="The leave-one-out error is the root mean square of the PRESS residuals. It tends "
            "to fall while a further term captures real curvature, and to rise once the terms only "
            "follow the noise.",
            slips={"The highest degree always has the smallest SSE, but it predicts worse.": 6},
        ),
        solution="""
        press = {}
        for degree in range(1, 7):
            press[degree] = hp.press(hp.ols(f"y ~ poly(x, {degree})", profile))
        answer = pd.Series(press).idxmin()
        """,
        margin=margin,
    )


@question("18.b", "A prediction from a cubic spline")
def spline_prediction(rng: Generator) -> Version:
    n, knot, new = 31, int(rng.integers(9, 14)), int(rng.integers(15, 21))
    day = np.arange(n) * 1.0
    level = (30 + 25 * np.exp(-(((day - knot) / 5) ** 2)) + rng.normal(0, 1.5, n)).round(1)

    def predict(power: int, *knots: int) -> float:
        x = np.append(day, new) / 10
        columns = [x**k for k in range(1, power + 1)]
        columns += [np.maximum(x - place / 10, 0) ** power for place in knots]
        basis = np.array(columns)
        return ByHand(level, *basis[:, :n]).at(*basis[:, n])

    return Version(
        f"""
        The table `river` gives the water `level` on each `day`. Fit a cubic regression spline in
        `day` with one knot, at day {knot}.

        What is the fitted level on day {new}? Give it to one decimal.
        """,
        {"river": table(day=day, level=level)},
        Number(
            predict(3, knot),
            decimals=1,
            why="The spline is a cubic plus one more column, which is zero up to the knot and the "
            "cube of the distance from the knot after it.",
            slips={
                "That is a single cubic, with no knot.": predict(3),
                "That is a linear spline: two straight lines that meet at the knot.": (
                    predict(1, knot)
                ),
            },
        ),
        solution=f"""
        fit = hp.ols("level ~ bs(day, knots=[{knot}])", river)
        answer = fit.predict({{"day": [{new}]}}).item()
        """,
    )


@question("18.c", "Leaving a row out of a smoother")
def smoother_without(rng: Generator) -> Version:
    own = round(rng.uniform(0.3, 0.5), 2)
    left = round(rng.uniform(0.2, 0.35), 2)
    weights = np.array([left, own, round(1 - own - left, 2)])
    y = (rng.uniform(10, 14, 3) + np.array([0, 7, 0])).round(1)
    residual = y[1] - weights @ y
    return Version(
        f"""
        One row of a smoother matrix has just three weights that are not zero: {weights[0]},
        {weights[1]} and {weights[2]}. The middle one is on the diagonal. The three responses that
        they multiply are {y[0]}, {y[1]} and {y[2]}.

        What is the leave-one-out residual of the middle row? Give it to two decimals.
        """,
        {},
        Number(
            residual / (1 - own),
            decimals=2,
            why="As with the hat matrix, divide the residual by one minus the diagonal entry.",
            slips={
                "That is the ordinary residual.": residual,
                "Divide by one minus the diagonal entry, not by its square root.": (
                    residual / np.sqrt(1 - own)
                ),
            },
        ),
        solution=f"""
        weights, y = np.array({weights.tolist()}), np.array({y.tolist()})
        answer = (y[1] - weights @ y) / (1 - weights[1])
        """,
    )


forecast_by_polynomial = written(
    "18.w",
    "A forecast from a polynomial",
    """
    A polynomial of degree 8 fitted to 20 yearly values has an R² of 0.99, and its residuals are
    smallest in the first and last years. An analyst takes this as a sign that the fit is especially
    reliable at the ends, and uses it to forecast three years ahead.

    Review this in about five sentences, and suggest a better approach.
    """,
    model_answer="""
    A polynomial of high degree has leverages near 1 at the ends of the data, so the residuals there
    are small whatever the responses are. The PRESS residuals would show that it predicts those
    years badly, and R² rises with every added term, so it is no guide either. Beyond the data the
    highest power takes over, and the forecast can be absurd. I would use a natural spline, which is
    straight beyond the data, and choose its degrees of freedom by the leave-one-out error. Even
    then the forecast rests on an assumption that the data cannot check.
    """,
    rubric=[
        "Explains the small residuals at the ends by their high leverage.",
        "Says that R² cannot choose the degree, and proposes the leave-one-out error.",
        "Says that polynomials extrapolate badly.",
        "Proposes a natural spline or a simpler curve, and still cautions against extrapolation.",
    ],
)
