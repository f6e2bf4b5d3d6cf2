"""Answer keys of lesson 04: Anscombe's quartet."""

import pandas as pd

from helpers.course.answers import Answer, Number, Word, key
from helpers.diagnostics.leverage import leverage
from helpers.model.ols import ols
from helpers.tables.datasets import load


def _set(name: str) -> pd.DataFrame:
    quartet = load("anscombe")
    return quartet[quartet["set"] == name].copy()


@key(
    "04.1",
    "The line passes through the lone point, and through one other place. Which?",
    "It joins (8, the mean y of the ten stacked rows) to (19, the lone y). That mean is near 7.",
)
def miscopied_lone_point() -> Answer:
    fourth = _set("IV")
    before = ols("y ~ x", fourth).coef["x"]
    fourth["y"] = fourth.y.where(fourth.x == 8, 1.25)
    slope = ols("y ~ x", fourth).coef["x"]
    return Number(
        slope,
        decimals=3,
        why="One slipped decimal point reverses the slope, and no residual changes at all.",
        slips={
            "That is the old slope. The line follows a row of leverage 1 all the way.": before,
            "That is the change in the slope. Add it to the old slope.": slope - before,
            "Use the mean y of the ten stacked rows, not of all eleven.": (1.25 - 7.5) / 11,
            "That is the rise. Divide by the run, from x = 8 to x = 19.": 11 * slope,
        },
    )


@key(
    "04.2",
    "Use set II's rows alone. The line is y ~ x, and the parabola is y ~ x + I(x**2).",
    'fit.predict({"x": [19]}) gives the prediction of either fit.',
)
def beyond_the_arch() -> Answer:
    formulas = ("y ~ x", "y ~ x + I(x**2)", "y ~ I(x**2)")
    line, parabola, square = (ols(f, _set("II")).predict({"x": [19]}).iloc[0] for f in formulas)
    return Number(
        [line, parabola],
        names=["line|linear|straight", "parabola|quadratic"],
        why="Within the data the two differ by less than 2. Five units beyond it, by more than 11.",
        slips={
            "Your second model has lost x. A parabola needs both x and its square.": [line, square],
            "The formula reads x**2 as plain x. Write I(x**2) to square it.": [line, line],
        },
    )


@key(
    "04.3",
    "Look along the horizontal axis as well as up and down. Is any row alone out there?",
    "Set II is a pattern shared by all rows. Set III is one large residual. Set IV has none.",
)
def three_residual_plots() -> Answer:
    return Word(
        ["IV", "II", "III"],
        options=["I", "II", "III", "IV"],
        names=["A", "B", "C"],
        why="A has a lone row with a tiny residual, B bends, and C has one row far off the rest.",
        slips={
            "A's odd row is remote in x with a small residual; C's is the reverse.": "III, II, IV",
            "In B all the rows share the pattern. In C only one row is amiss.": "IV, III, II",
            "A does not bend, and B has no row alone in x.": "II, IV, III",
            "That is the lesson's order. The plots have been shuffled.": "II, III, IV",
            "C has no row alone in x, and A has one. Look again at all three.": "III, IV, II",
            "A's residuals look healthy, but see where its last row lies in x.": "I, II, III",
        },
    )


@key(
    "04.4",
    "With only two values of x, the line passes through the mean y at each of them.",
    "Leverage is a row's weight in its own fitted value. What is its weight in a mean of three?",
)
def company_for_the_lone_point() -> Answer:
    design = pd.DataFrame({"x": [8] * 10 + [19] * 3, "y": range(13)})
    h = leverage(ols("y ~ x", design))
    return Number(
        h.iloc[-1],
        why="Three rows share what one held alone, so each can now be checked by the other two.",
        slips={
            "That was its leverage alone. It now shares the fitted value with two others.": 1,
            "That would be right for two rows at x = 19. There are three.": 1 / 2,
            "That is the leverage of a row in the stack at x = 8.": h.iloc[0],
            "That is the mean leverage, p/n.": h.mean(),
        },
    )


@key(
    "04.5",
    "hp.leverage(fit).idxmax() gives the label of the row with the highest leverage.",
    'Pass that label to fit.without, and read .coef["body"].',
)
def elephant() -> Answer:
    fit = ols("brain ~ body", load("mammals"))
    african, asian = leverage(fit).nlargest(2).index
    return Number(
        fit.without(african).coef["body"],
        why="The slope hangs on one species in 62, and without it on the other elephant.",
        slips={
            "That is the species. Now give the slope without it.": african,
            "That is the slope with every species in.": fit.coef["body"],
            "You left out the largest residual. The highest leverage is another animal's.": (
                fit.without(asian).coef["body"]
            ),
            "You left out both elephants. Leave out only the one of highest leverage.": (
                fit.without([african, asian]).coef["body"]
            ),
        },
    )
