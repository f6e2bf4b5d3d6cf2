"""Homework questions of lesson 11: ridge regression."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import Components, lead, related, shuffled
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question("11.a", "A ridge slope")
def ridge_slope(rng: Generator) -> Version:
    n, k = 22, round(rng.uniform(0.1, 0.4), 2)
    sand, clay, lime = related(rng, n, 0.2, (40, 6), (20, 3), (8, 2))
    firmness = (2 * sand + 3 * clay + rng.normal(0, 8, n)).round(1)
    pcs = Components(firmness, sand, clay, lime)
    return Version(
        f"""
        Fit `firmness ~ sand + clay + lime` to the table `soils` by ridge regression, adding
        $k = {k}$ to the diagonal of the correlation matrix.

        What is the slope of `sand`, in the original units? Give it to two decimals.
        """,
        {"soils": table(sand=sand, clay=clay, lime=lime, firmness=firmness)},
        Number(
            pcs.slopes(pcs.ridge(k))[0],
            decimals=2,
            why="Solve (R + kI)B = r, where r holds the correlations of the predictors with the "
            "response, and convert B to the original units.",
            slips={
                "That is the standardized slope.": pcs.standardized(pcs.ridge(k))[0],
                "That is the least-squares slope.": pcs.slopes(pcs.ridge(0))[0],
                "That adds k to X′X for predictors of standard deviation 1, which is n − 1 times "
                "the correlation matrix.": pcs.slopes(pcs.ridge(k / (n - 1)))[0],
            },
        ),
        solution=f"""
        answer = hp.ridge("firmness ~ sand + clay + lime", soils, k={k}).coef["sand"]
        """,
    )


@question("11.b", "Effective degrees of freedom")
def effective_df(rng: Generator) -> Version:
    small, middle = round(rng.uniform(0.01, 0.09), 2), round(rng.uniform(0.2, 0.7), 2)
    values, k = np.array([round(3 - middle - small, 2), middle, small]), rng.integers(10, 40) / 100
    factors = values / (values + k)
    return Version(
        f"""
        The correlation matrix of three predictors has the eigenvalues {values[0]}, {middle} and
        {small}. You fit a ridge regression with an intercept and $k = {k}$.

        What is the trace of the matrix that turns $y$ into its fitted values? Give it to two
        decimals.
        """,
        {},
        Number(
            1 + factors.sum(),
            decimals=2,
            why="Each component counts for its shrinkage factor, and the intercept for 1.",
            slips={
                "The intercept is not shrunk, and adds 1.": factors.sum(),
                "The shrinkage factors are not squared here.": 1 + (factors**2).sum(),
            },
        ),
        solution=f"""
        eigenvalues = np.array([{values[0]}, {middle}, {small}])
        answer = 1 + (eigenvalues / (eigenvalues + {k})).sum()
        """,
    )


@question(
    "11.c",
    "The least stable slope",
    Margin("the largest change in a standardized slope divided by the second largest", 1.4, 2.2),
)
def least_stable(rng: Generator) -> Version | None:
    n, Z = 30, rng.normal(size=(4, 30))
    Z[0] = (Z[1] + Z[2] + Z[3] + rng.normal(0, 0.2, n)) / 1.7
    X, names = (20 + 4 * Z).round(1), shuffled(rng, ["x1", "x2", "x3", "x4"])
    y = (50 + 5 * Z[1] + Z[2] + rng.normal(0, 3, n)).round(1)
    pcs = Components(y, *X)
    shrunk = pcs.standardized(pcs.ridge(0.1))
    change = np.abs(pcs.standardized(pcs.ridge(0)) - shrunk)
    return Version(
        """
        Draw the ridge trace for the regression of `y` on `x1` to `x4` in the table `alloys`.

        Which predictor's standardized slope changes most between $k = 0$ and $k = 0.1$? Give its
        name.
        """,
        {"alloys": table(**dict(sorted(zip(names, X, strict=True))), y=y)},
        Word(
            names[change.argmax()],
            options=sorted(names),
            why="A small k shrinks mainly the component with the smallest eigenvalue, and this "
            "predictor has the largest part in that component.",
            slips={
                "That predictor has the largest ridge slope, but the question is about change.": (
                    names[np.abs(shrunk).argmax()]
                )
            },
        ),
        solution="""
        before = hp.ols("y ~ .", alloys).coef.drop("Intercept")
        after = hp.ridge("y ~ .", alloys, k=0.1).coef.drop("Intercept")
        answer = ((after - before) * alloys.std()).abs().idxmax()
        """,
        margin=lead(change),
    )


always_better = written(
    "11.w",
    "Is ridge regression always better?",
    """
    A colleague has read that some positive k always gives ridge regression a smaller expected
    squared error than least squares. He concludes that ridge regression should always be used, and
    proposes to choose the k that makes the residual sum of squares smallest.

    Reply in about five sentences.
    """,
    model_answer="""
    The theorem is true, but the k that achieves it depends on the true slopes, which we do not
    know. Shrinking lowers the variance and adds bias, and if the true slopes on the small
    components are large, a k chosen from the data can do worse than least squares. The residual sum
    of squares is always smallest at k = 0, so his rule would just return least squares. For
    prediction I would choose k by cross-validation or GCV, and for stable coefficients I would look
    at the ridge trace.
    """,
    rubric=[
        "Says that the best k depends on the unknown true slopes.",
        "Describes the trade between bias and variance, and when it goes badly.",
        "Says that the residual sum of squares always chooses k = 0.",
        "Proposes cross-validation, GCV or the ridge trace, according to the aim.",
    ],
)
