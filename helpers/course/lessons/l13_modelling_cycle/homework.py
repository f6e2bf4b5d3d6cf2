"""Homework questions of lesson 13: the modelling cycle."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, shuffled
from helpers.course.questions import Labels, Margin, Number, Version, question, table, written


@question(
    "13.a",
    "Choose the predictors",
    Margin("the BIC of the second-best model minus that of the best", 1.5, 4),
)
def choose_predictors(rng: Generator) -> Version | None:
    n, names = 50, shuffled(rng, ["x1", "x2", "x3", "x4"])
    Z = rng.normal(size=(4, n))
    Z[2] = 0.62 * (Z[0] + Z[1]) + 0.35 * Z[2]  # the best predictor alone, but not needed
    X, y = (10 + 2 * Z).round(1), (20 + 2 * Z[0] + 2 * Z[1] + rng.normal(0, 1.2, n)).round(1)
    subsets = [list(chosen) for size in range(1, 5) for chosen in combinations(range(4), size)]
    bic = [n * np.log(ByHand(y, *X[chosen]).sse) + len(chosen) * np.log(n) for chosen in subsets]
    if subsets[np.argmin(bic)] != [0, 1] or np.corrcoef(X, y)[-1, :4].argmax() != 2:
        return None
    return Version(
        """
        In the table `trials`, consider every model for `y` that has an intercept and some of the
        predictors `x1` to `x4`.

        Which predictors are in the model with the smallest BIC? Give their names.
        """,
        {"trials": table(**dict(sorted(zip(names, X, strict=True))), y=y)},
        Labels(
            names[:2],
            options=sorted(names),
            why="The predictor that is most correlated with y adds too little to make up for "
            "BIC's penalty once these two are in the model.",
            slips={
                "The full model always has the smallest SSE, but BIC charges for each "
                "coefficient.": names,
                "One of those is the best predictor alone, so a forward search takes it first, "
                "but the other two make it needless.": names[:3],
            },
        ),
        solution="""
        best = hp.best_subsets("y ~ .", trials, criterion="bic")["formula"].iloc[0]
        answer = best.split(" ~ ")[1].split(" + ")
        """,
        margin=np.sort(bic)[1] - min(bic),
    )


@question("13.b", "A test on held-out rows")
def held_out(rng: Generator) -> Version:
    n, kept = 40, 25
    area, floor, age = rng.uniform([[30], [0], [0]], [[140], [12], [60]], (3, n)).round()
    price = (40 + 2 * area + 3 * floor - age + rng.normal(0, 20, n)).round()
    fit = ByHand(price[:kept], area[:kept], floor[:kept], age[:kept])
    whole = ByHand(price, area, floor, age)
    return Version(
        """
        Fit `price ~ area + floor + age` to rows 1 to 25 of the table `sales`, and keep rows 26 to
        40 for testing.

        What is the root mean squared error of prediction on the test rows? Give it to one decimal.
        """,
        {"sales": table(area=area, floor=floor, age=age, price=price)},
        Number(
            np.sqrt(np.mean((price - whole.X @ fit.b)[kept:] ** 2)),
            decimals=1,
            why="The test rows played no part in the fit, so their errors are like those of "
            "new rows.",
            slips={
                "That is the error on the training rows.": np.sqrt(fit.sse / kept),
                "That model was fitted to all 40 rows, so it has seen the test rows.": (
                    np.sqrt(np.mean(whole.e[kept:] ** 2))
                ),
            },
        ),
        solution="""
        training, test = sales.loc[:25], sales.loc[26:]
        fit = hp.ols("price ~ area + floor + age", training)
        answer = np.sqrt(((test["price"] - fit.predict(test)) ** 2).mean())
        """,
    )


@question("13.c", "The best of many")
def best_of_many(rng: Generator) -> Version:
    count, p = int(rng.integers(25, 70)), int(rng.integers(8, 16)) / 1000
    return Version(
        f"""
        A researcher regresses a response on each of {count} candidate predictors in turn, and
        reports only the best, whose p-value is {p}. Suppose that none of the candidates is really
        related to the response, and that the {count} tests are independent.

        What is the probability that the best p-value would be at least that small? Give it to two
        decimals.
        """,
        {},
        Number(
            1 - (1 - p) ** count,
            decimals=2,
            why="The best p-value is larger only if every one of the p-values is larger.",
            slips={
                "That is Bonferroni's upper bound. With independent tests you can find the exact "
                "probability.": count * p,
                "That is the probability that no p-value is so small.": (1 - p) ** count,
            },
        ),
        solution=f"""
        none_so_small = (1 - {p}) ** {count}
        answer = 1 - none_so_small
        """,
    )


after_selection = written(
    "13.w",
    "Results after a stepwise search",
    """
    A paper starts from 40 candidate predictors and 80 rows. A stepwise search keeps six, all with p
    < 0.02. The authors cross-validate that final model on the same 80 rows, report its small error,
    and conclude that the six are the causes of the response.

    Review this in about five sentences, and describe a fair way to assess the model.
    """,
    model_answer="""
    The six were chosen because they looked good in these rows, so their p-values are too small and
    their coefficients tend to be too large; a search among 40 often finds some in pure noise.
    The cross-validated error is also too low, because every fold helped to choose the predictors. A
    fair assessment repeats the whole search inside each fold, or tests the model on rows that were
    set aside before the search. Even a model that predicts well does not identify causes, since a
    chosen predictor may only stand in for one that was dropped or never measured.
    """,
    rubric=[
        "Says that selection makes p-values too small or coefficients too large.",
        "Explains why cross-validating only the final model is optimistic.",
        "Proposes held-out rows, or repeating the selection inside each fold.",
        "Rejects the causal conclusion, with a reason.",
    ],
)
