"""Answer keys of lesson 11: ridge regression."""

import numpy as np

from helpers.course.answers import Answer, Labels, Number, key
from helpers.remedies.ridge import ridge
from helpers.tables.datasets import load


@key(
    "11.1",
    "Each component keeps the share λ / (λ + k).",
    "Add the three shares, and 1 for the intercept.",
)
def effective_coefficients() -> Answer:
    eigenvalues, k = np.array([2.5, 0.45, 0.05]), 0.05
    shares = eigenvalues / (eigenvalues + k)
    return Number(
        1 + shares.sum(),
        digits=3,
        why="The thinnest component has an eigenvalue equal to k, so it counts as a half.",
        slips={
            "Add 1 for the intercept, which is not shrunk.": shares.sum(),
            "You added the shares lost, k / (λ + k). Add the shares kept.": 1 + (1 - shares).sum(),
            "That is p, the count for least squares.": 1 + len(shares),
            "The shares are squared in a variance, but not in the trace.": 1 + (shares**2).sum(),
        },
    )


@key(
    "11.2",
    "At the far left the trace is almost least squares. Compare that with the grey bar.",
    "Size is distance from zero, on either side of it.",
)
def coefficients_that_grow() -> Answer:
    model = ridge("y ~ x1 + x2 + x3 + x4", load("cement"), k=0.1)
    before, after = model.with_k(0).std_coef, model.std_coef
    names, grew = before.index, after.abs() > before.abs()
    return Labels(
        names[grew],
        options=names,
        why="Ridge shortens the vector of coefficients. Single entries can grow, or change sign.",
        slips={
            "Those are the ones that moved toward zero.": names[~grew],
            "That one changes sign and does end up larger. So does another.": names[
                before * after < 0
            ],
            "That one grows. Look also at the one that passes through zero.": names[
                grew & (before * after > 0)
            ],
        },
    )


@key(
    "11.3",
    "The best k for a single component is σₛ² / α².",
    "With f = λ / (λ + k), the error is f² σₛ² / λ + (1 − f)² α².",
)
def between_keeping_and_dropping() -> Answer:
    eigenvalue, slope, sigma = 0.01, 0.3, 0.05
    k = sigma**2 / slope**2
    share = eigenvalue / (eigenvalue + k)
    variance, squared_bias = share**2 * sigma**2 / eigenvalue, (1 - share) ** 2 * slope**2
    return Number(
        variance + squared_bias,
        digits=3,
        why="Keeping about a quarter of the component beats keeping all of it, or none.",
        slips={
            "That is the best k. Now find the error that it gives.": k,
            "That is the share kept. Now find the error that it gives.": share,
            "That is the variance alone. Add the squared bias.": variance,
            "That is the squared bias alone. Add the variance.": squared_bias,
            "The variance is multiplied by the square of the share.": variance / share
            + squared_bias,
        },
    )


@key(
    "11.4",
    'Fit with k="gcv". Then model.cv_path([model.k]) has a column gcv.',
    "GCV is a mean squared error, in squared miles per gallon.",
)
def error_for_the_cars() -> Answer:
    model = ridge("mpg ~ .", load("mtcars"), k="gcv")
    unshrunk, shrunk = model.cv_path([0, model.k])["gcv"]
    return Number(
        np.sqrt(shrunk),
        unit="miles per gallon|mpg",
        why="With ten overlapping predictors and 32 cars, shrinking helps prediction a good deal.",
        slips={
            "That is GCV itself, a mean squared error. Take its root.": shrunk,
            "That is ten-fold cross-validation. Use the column gcv.": model.cv_path([model.k])[
                "rmse"
            ].iloc[0],
            "That is the k that GCV chooses.": model.k,
            "That is the figure for least squares, at k = 0.": np.sqrt(unshrunk),
            "That is sigma, which comes from the residuals of the rows fitted.": model.sigma,
        },
    )


@key(
    "11.5",
    "Her columns have a sum of squares of n, and ours of 1. What is her X'X in terms of R?",
    "She solves with nR + 8I, which is n times R + (8/n)I.",
)
def alpha_to_k() -> Answer:
    n, alpha = 32, 8
    return Number(
        alpha / n,
        why="The same penalty weighs n times less against columns whose sum of squares is n.",
        slips={
            "The two are equal only for columns of unit length.": alpha,
            "That would be right for standard deviations with the divisor n − 1.": alpha / (n - 1),
            "Her columns are longer than ours, so k is the smaller. Divide.": alpha * n,
            "The penalty competes with squared lengths, so take no root.": alpha / np.sqrt(n),
        },
    )
