"""Homework questions of lesson 10: reading a principal components report."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import Components, related
from helpers.course.questions import Number, Version, question, table, written


@question("10.a", "From one program's convention to another's")
def condition_index(rng: Generator) -> Version:
    last, second = round(rng.uniform(0.002, 0.009), 4), round(rng.uniform(0.3, 0.9), 4)
    first = round(3 - second - last, 4)
    return Version(
        f"""
        A report on three predictors lists the two smaller eigenvalues of their correlation matrix,
        {second} and {last}. The line with the largest has been cut off.

        What is the largest condition *index* of the centred predictors? Give it to one decimal.
        """,
        {},
        Number(
            np.sqrt(first / last),
            decimals=1,
            why="The eigenvalues add up to 3, which gives the largest. The index is the square "
            "root of the largest divided by the smallest.",
            slips={
                "That is the condition number of NCSS, which is the square of the index.": (
                    first / last
                ),
                "Use the largest eigenvalue, not the second.": np.sqrt(second / last),
            },
        ),
        solution=f"""
        largest = 3 - {second} - {last}
        answer = np.sqrt(largest / {last})
        """,
    )


@question("10.b", "A row with no response")
def missing_response(rng: Generator) -> Version:
    n = 18
    x1, x3 = rng.uniform(2, 20, (2, n)).round(1)
    x2 = (x1 + x3 + rng.normal(0, 0.4, n)).round(1)
    y = (3 + x1 + x2 - 0.5 * x3 + rng.normal(0, 2, n)).round(1)
    row = int(rng.integers(n))
    known = np.arange(n) != row
    pcs, new = Components(y[known], x1[known], x2[known], x3[known]), (x1[row], x2[row], x3[row])
    return Version(
        """
        In the table `batches`, one row has no value of `y`. Fit `y ~ x1 + x2 + x3` to the other
        rows by principal components regression, dropping only the component with the smallest
        eigenvalue.

        What value of `y` does that model predict for the incomplete row? Give it to two decimals.
        """,
        {"batches": table(x1=x1, x2=x2, x3=x3, y=np.where(known, y, np.nan))},
        Number(
            pcs.at(pcs.first(2), *new),
            decimals=2,
            why="A row that lacks only its response is left out of the fit, but can be predicted.",
            slips={
                "That keeps one component. Dropping one of three leaves two.": (
                    pcs.at(pcs.first(1), *new)
                ),
                "That is the least-squares prediction.": pcs.at(pcs.first(3), *new),
            },
        ),
        solution="""
        model = hp.pcr("y ~ x1 + x2 + x3", batches.dropna(), components=2)
        answer = model.predict(batches[batches["y"].isna()]).item()
        """,
    )


@question("10.c", "What dropping a component does to a VIF")
def vif_after(rng: Generator) -> Version:
    n = 20
    x1, x2, x3 = related(rng, n, 0.45, (30, 6), (12, 2), (70, 15))
    x3 = (2 * x1 + 5 * x2 + rng.normal(0, 2, n)).round(1)
    y = (x1 + x2 + rng.normal(0, 3, n)).round(1)
    pcs = Components(y, x1, x2, x3)
    terms = pcs.P[0] ** 2 / pcs.eigenvalues
    return Version(
        """
        Fit `y ~ x1 + x2 + x3` to the table `kilns` by principal components regression. The VIF of a
        predictor is then a sum with one term for each component that is kept.

        What is the VIF of `x1` when the first two components are kept? Give it to two decimals.
        """,
        {"kilns": table(x1=x1, x2=x2, x3=x3, y=y)},
        Number(
            terms[:2].sum(),
            decimals=2,
            why="Each term is the predictor's squared loading divided by the eigenvalue, so "
            "dropping the smallest eigenvalue removes by far the largest term.",
            slips={
                "That is the least-squares VIF, with all three components.": terms.sum(),
                "That keeps only the first component.": terms[0],
            },
        ),
        solution="""
        answer = hp.pcr("y ~ x1 + x2 + x3", kilns, components=2).vif["x1"]
        """,
    )


new_row = written(
    "10.w",
    "Predicting off the pattern",
    """
    In some data, X2 is always very nearly X1 + X3. Least squares and a principal components
    regression without the last component have very different slopes, but almost the same fitted
    values. A client now wants a prediction for X1 = 10, X3 = 10 and X2 = 5, each of which is within
    its own range in the data.

    In about five sentences, explain why the fitted values agree and what you would tell the client.
    """,
    model_answer="""
    The two sets of slopes differ only along the direction X2 − X1 − X3, in which the data hardly
    vary, so they give almost the same value for any row that follows the pattern. The client's row
    has X2 − X1 − X3 = −15, so it is a hidden extrapolation, and there the two models will disagree
    widely. Least squares will report a very large standard error. PCR will report a small one, but
    only because it assumes that the slope in that direction is zero. I would say that these data
    cannot support the prediction, and that rows which break the pattern are needed.
    """,
    rubric=[
        "Explains that the slopes differ in a direction in which the data hardly vary.",
        "Recognizes the new row as a hidden extrapolation.",
        "Says that PCR's small standard error rests on an assumption, and omits bias.",
        "Advises against the prediction, or asks for new data.",
    ],
)
