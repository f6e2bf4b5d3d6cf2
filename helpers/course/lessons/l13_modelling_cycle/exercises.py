"""Answer keys of lesson 13: the modelling cycle."""

import numpy as np

from helpers.course.answers import Answer, Labels, Number, Word, key
from helpers.remedies.selection import best_subsets
from helpers.tables.datasets import load


@key(
    "13.1",
    "Only the change matters, so the constant drops out. Use natural logarithms.",
    "Both change by n log(new SSE / old SSE), plus a charge for each of two coefficients.",
)
def two_verdicts() -> Answer:
    n, added, ratio = 200, 2, 960 / 1000
    gain, charges = n * np.log(ratio), np.array([2, np.log(n)])
    return Number(
        gain + added * charges,
        decimals=2,
        names=["AIC", "BIC"],
        why="AIC falls and BIC rises: the gain lies between their two prices.",
        slips={
            "You charged for one coefficient. Three levels need two columns.": gain + charges,
            "You charged for three coefficients. The baseline needs none.": gain + 3 * charges,
            "Those are logarithms to base 10. Use natural ones.": n * np.log10(ratio)
            + added * np.array([2, np.log10(n)]),
        },
    )


@key(
    "13.2",
    "Find the chance that none of the 12 does as well as 0.01.",
    "Each fails with probability 0.99, independently. Take the product from 1.",
)
def best_of_twelve() -> Answer:
    pvalue, tried = 0.01, 12
    return Number(
        1 - (1 - pvalue) ** tried,
        decimals=3,
        why="A result that noise gives one time in nine is weak evidence.",
        slips={
            "That would be right for a predictor named in advance.": pvalue,
            "That is Bonferroni's upper bound. Independence gives an exact value.": tried * pvalue,
            "That is the chance that none does so well.": (1 - pvalue) ** tried,
            "That is the chance of a p-value below 0.05. This one was 0.01.": 1 - 0.95**tried,
        },
    )


@key(
    "13.3",
    "One curve can never rise when a column is added. Which score is that?",
    "Of the other two, one comes from the rows that chose the columns, and so is flattered.",
)
def three_scores() -> Answer:
    return Word(
        "B",
        options="ABC",
        why="Only rows that had no part in the search show that the later columns do harm.",
        slips={
            "C is lowest and falls at every step, as training error must.": "C",
            "A is leave-one-out error, flattered because the same rows chose the columns.": "A",
        },
    )


@key(
    "13.4",
    'hp.best_subsets("y ~ .", crime) sorts by BIC. Its first row holds a formula.',
    'Call it again with criterion="aic", and compare the two first formulas.',
)
def what_aic_adds() -> Answer:
    table = best_subsets("y ~ .", load("uscrime"))
    by_aic, by_bic = (
        set(table.sort_values(criterion).formula.iloc[0].removeprefix("y ~ ").split(" + "))
        for criterion in ("aic", "bic")
    )
    return Labels(
        sorted(by_aic - by_bic),
        options=load("uscrime").columns.drop("y"),
        why="AIC charges less for a coefficient, so it keeps predictors with weaker evidence.",
        slips={
            "That is the whole of BIC's model.": sorted(by_bic),
            "That is the whole of AIC's model. Which of them does BIC leave out?": sorted(by_aic),
        },
    )


@key(
    "13.5",
    "For each plan, ask whether the responses being predicted had any say in the model.",
    "Choosing is part of fitting. So is choosing between finished models.",
)
def honest_plan() -> Answer:
    return Word(
        "C",
        options={
            "A": "keeps the five predictors most correlated with the response, then reports that "
            "model's ten-fold cross-validated error",
            "B": "holds out 50 rows, fits thirty models to the rest, and reports the lowest of "
            "their errors on the 50",
            "C": "makes ten folds, picks five predictors afresh without each fold, and reports the "
            "error on the folds left out",
        },
        why="Every choice is made again without the rows on which it is scored.",
        slips={
            "In A, every row helped to choose the five predictors before it was left out.": "A",
            "In B, the test rows chose the winner, so its score is the luckiest of thirty.": "B",
        },
    )
