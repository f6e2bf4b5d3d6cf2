"""Homework questions of lesson 09: principal components regression."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import Components, lead, related
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question("09.a", "A slope in the original units")
def original_units(rng: Generator) -> Version:
    n = 24
    length, width, depth = related(rng, n, 0.25, (60, 9), (20, 2), (12, 3))
    mass = (3 * length + 5 * width + 2 * depth + rng.normal(0, 15, n)).round()
    pcs = Components(mass, length, width, depth)
    B = pcs.standardized(pcs.first(1))[0]
    return Version(
        """
        The table `carp` gives the `length`, `width`, `depth` and `mass` of 24 fish. Standardize the
        data, and regress `mass` on the first principal component of the three predictors.

        What is the resulting slope of `length`, in the original units? Give it to two decimals.
        """,
        {"carp": table(length=length, width=width, depth=depth, mass=mass)},
        Number(
            pcs.slopes(pcs.first(1))[0],
            decimals=2,
            why="B = PA gives the standardized slope, which is then multiplied by the standard "
            "deviation of mass and divided by that of length.",
            slips={
                "That is the standardized slope.": B,
                "The ratio of the standard deviations is upside down.": (
                    B * length.std() / mass.std()
                ),
                "That is the least-squares slope, which keeps all three components.": (
                    pcs.slopes(pcs.first(3))[0]
                ),
            },
        ),
        solution="""
        answer = hp.pcr("mass ~ length + width + depth", carp, components=1).coef["length"]
        """,
    )


@question(
    "09.b",
    "Which component holds the signal?",
    Margin("the largest correlation with the response divided by the second largest", 2.5, 6),
)
def which_component(rng: Generator) -> Version:
    n, chosen = 40, int(rng.integers(1, 4))
    axes = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]])
    X = (50 + rng.normal(size=(n, 4)) * [10, 5, 2.5, 1] @ axes).round(1)
    pcs = Components(X[:, 0], *X.T)
    Z = pcs.scaled @ pcs.P / np.sqrt(pcs.eigenvalues / n)
    y = (30 + 4 * Z[:, chosen] + Z[:, 0] + rng.normal(0, 1.5, n)).round(1)
    return Version(
        """
        In the table `spectra`, form the principal components of the four standardized predictors.
        The first component has the largest eigenvalue, and the fourth has the smallest.

        Leaving out which single component would lower the regression sum of squares of `y` most?
        Give its number.
        """,
        {"spectra": table(x1=X[:, 0], x2=X[:, 1], x3=X[:, 2], x4=X[:, 3], y=y)},
        Word(
            chosen + 1,
            options=[1, 2, 3, 4],
            why="The components are uncorrelated, so each adds the square of its own correlation "
            "with y to R². That correlation can be large even when the eigenvalue is small.",
            slips={
                "The first component has the most variance of the predictors, but it was chosen "
                "without looking at the response.": 1
            },
        ),
        solution="""
        scores = hp.pcr("y ~ .", spectra, components=4).scores
        gains = scores.corrwith(spectra["y"]) ** 2
        answer = gains.argmax() + 1
        """,
        margin=lead(Z.T @ (y - y.mean())),
    )


@question("09.c", "Bias against variance")
def bias_against_variance(rng: Generator) -> Version:
    small, variance = round(rng.uniform(0.01, 0.04), 3), round(rng.uniform(0.02, 0.05), 3)
    slope = round(rng.uniform(0.2, 0.6), 2)
    return Version(
        f"""
        With every column centred and scaled to length 1, the errors of a regression have variance
        $\\sigma_s^2 = {variance}$. The last principal component has eigenvalue {small}, and its
        true slope is {slope}.

        By how much does dropping that component lower the expected squared error of the
        standardized coefficients? Give the amount to two decimals.
        """,
        {},
        Number(
            variance / small - slope**2,
            decimals=2,
            why="Dropping it removes the error variance over the eigenvalue, and adds the square "
            "of its true slope as squared bias.",
            slips={
                "That is the variance removed. Dropping the component also adds bias.": (
                    variance / small
                ),
                "The bias must be squared.": variance / small - slope,
            },
        ),
        solution=f"""
        variance_removed = {variance} / {small}
        squared_bias_added = {slope} ** 2
        answer = variance_removed - squared_bias_added
        """,
    )


variance_explained = written(
    "09.w",
    "Keeping 99% of the variance",
    """
    A colleague keeps the first two of six principal components, "because they explain 99% of the
    variance, so the regression can lose only 1% of its R²". She adds that the much smaller standard
    errors prove that the new slopes are closer to the truth.

    Reply to both claims in about five sentences, and say how you would choose the number of
    components.
    """,
    model_answer="""
    The 99% is a share of the variance of the predictors, and the components were calculated without
    the response. A component with a tiny eigenvalue can still explain most of the response, so R²
    can fall by any amount. Dropping components lowers the variance of the slopes but adds bias, and
    the standard errors measure only the variance. I would look at how much of the response each
    component explains, and compare the numbers of components by cross-validation.
    """,
    rubric=[
        "Says that the 99% concerns the predictors and not the response.",
        "Says that a small component may carry the response.",
        "Says that the standard errors do not allow for bias.",
        "Proposes cross-validation, or checking each component against the response.",
    ],
)
