"""Homework questions of lesson 19: the lasso and partial least squares."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, Components, lead, related, shuffled
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question("19.a", "Soft thresholding")
def thresholding(rng: Generator) -> Version:
    penalty = round(rng.uniform(0.6, 1.1), 2)
    b = rng.uniform([2, 1.3, 0.1], [4, 1.9, 0.4]).round(2)
    kept = b[0] - b[1] / 2
    return Version(
        f"""
        Three predictors are uncorrelated, and each has mean 0 and variance 1, with divisor $n$.
        Their least-squares slopes are {b[0]}, −{b[1]} and {b[2]}, and the mean response is 0. You
        fit the lasso that minimizes $\\mathrm{{SSE}}/2n + \\lambda \\sum_j |b_j|$, with
        $\\lambda = {penalty}$.

        What does it predict for a row whose predictors are 1, 0.5 and 2? Give it to two decimals.
        """,
        {},
        Number(
            kept - penalty / 2,
            decimals=2,
            why="Each slope moves toward zero by the penalty, and the third stops at zero.",
            slips={
                "The slopes that survive are shrunk too.": kept,
                "A negative slope also moves toward zero.": kept - 1.5 * penalty,
                "A slope stops at zero; it does not change sign.": (
                    kept - penalty / 2 + 2 * (b[2] - penalty)
                ),
            },
        ),
        solution=f"""
        b = np.array([{b[0]}, -{b[1]}, {b[2]}])
        shrunk = np.sign(b) * np.maximum(np.abs(b) - {penalty}, 0)
        answer = shrunk @ [1, 0.5, 2]
        """,
    )


@question(
    "19.b",
    "The last predictor to leave",
    Margin("the largest correlation with the response divided by the second largest", 1.15, 1.5),
)
def last_to_leave(rng: Generator) -> Version | None:
    n, names = 40, shuffled(rng, ["x1", "x2", "x3", "x4"])
    Z = rng.normal(size=(4, n))
    Z[0] = 0.62 * (Z[1] + Z[2]) + 0.4 * Z[0]
    X = (30 + Z * rng.permutation([2, 4, 6, 8])[:, None]).round(1)
    y = (10 + 2 * Z[1] + 2 * Z[2] + rng.normal(0, 1, n)).round(1)
    r = Components(y, *X).r
    if np.abs(r).argmax() != 0:
        return None
    return Version(
        """
        Fit the lasso for `y` on the standardized predictors `x1` to `x4` of the table `markers`,
        and raise the penalty until only one slope is not zero.

        Which predictor has that slope? Give its name.
        """,
        {"markers": table(**dict(sorted(zip(names, X, strict=True))), y=y)},
        Word(
            names[0],
            options=sorted(names),
            why="It is the predictor that is most correlated with y, although least squares gives "
            "it a small slope because the others can replace it.",
            slips={
                "That predictor has the largest standardized least-squares slope, but the order on "
                "the lasso's path is not the order of those slopes.": names[
                    np.abs(ByHand(y, *X).b[1:] * X.std(axis=1)).argmax()
                ]
            },
        ),
        solution="""
        correlations = markers.drop(columns="y").corrwith(markers["y"]).abs()
        penalty = 0.95 * correlations.max() * markers["y"].std(ddof=0)  # just before all are zero
        answer = hp.lasso("y ~ .", markers, penalty=penalty).coef.drop("Intercept").abs().idxmax()
        """,
        margin=lead(r),
    )


@question("19.c", "One component, two ways")
def one_component(rng: Generator) -> Version:
    n = 25
    x1, x2 = related(rng, n, 0.4, (20, 4), (50, 8))
    x3 = rng.normal(10, 2, n).round(1)
    y = (0.3 * x1 + 2 * x3 + rng.normal(0, 1.5, n)).round(1)
    pcs = Components(y, x1, x2, x3)
    pls, pcr = ByHand(y, pcs.scaled @ pcs.r).r2, ByHand(y, pcs.scaled @ pcs.P[:, 0]).r2
    return Version(
        """
        Fit `y ~ x1 + x2 + x3` to the table `fuels` with one component of the standardized
        predictors, first by partial least squares and then by principal components regression.

        By how much does the $R^2$ of PLS exceed that of PCR? Give it to two decimals.
        """,
        {"fuels": table(x1=x1, x2=x2, x3=x3, y=y)},
        Number(
            pls - pcr,
            decimals=2,
            why="PLS weights each predictor by its correlation with y, whereas the first principal "
            "component ignores y and depends only on the correlations among the predictors.",
            slips={
                "That is the R² of PLS itself.": pls,
                "That compares PCR with least squares, which has all three components.": (
                    ByHand(y, x1, x2, x3).r2 - pcr
                ),
            },
        ),
        solution="""
        pls = hp.pls("y ~ x1 + x2 + x3", fuels, components=1)
        pcr = hp.pcr("y ~ x1 + x2 + x3", fuels, components=1)
        answer = pls.r2 - pcr.r2
        """,
    )


selected_genes = written(
    "19.w",
    "What the lasso's choice shows",
    """
    From 500 correlated gene measurements on 60 patients, the lasso selects 7. The authors refit
    those 7 by least squares and report their small p-values. They quote the smallest
    cross-validated error on the lasso's path as the model's accuracy, and conclude that the other
    493 genes are irrelevant.

    Review each of these three steps, in about five sentences in all.
    """,
    model_answer="""
    The p-values are too small, because the same patients were used to choose the 7 genes and to
    test them. The smallest cross-validated error is somewhat optimistic, since the penalty was
    chosen to minimize it; nested cross-validation or new patients would give a fair estimate. Among
    correlated predictors the lasso tends to keep one and drop the rest, and a slightly different
    sample can change which. A gene that was dropped may therefore be as relevant as one that was
    kept. The elastic net, or repeating the selection on resampled rows, would show such groups.
    """,
    rubric=[
        "Says that p-values after selection on the same rows are too small.",
        "Says that the tuned error is optimistic, and proposes nested cross-validation or "
        "new rows.",
        "Says that the choice among correlated predictors is unstable.",
        "Rejects the claim that the dropped genes are irrelevant.",
    ],
)
