"""Homework questions of lesson 08: collinearity."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, related, shuffled
from helpers.course.questions import Labels, Margin, Number, Version, question, table, written


@question(
    "08.a",
    "Find the near-dependency",
    Margin("the smallest VIF inside the dependency divided by the largest outside", 4, 15),
)
def near_dependency(rng: Generator) -> Version | None:
    n, Z = 40, rng.normal(size=(6, 40))
    Z[2] = (Z[0] + Z[1] + rng.normal(0, 0.17, n)) / 1.4
    Z[4] = 0.85 * Z[3] + 0.5 * Z[4]
    names = shuffled(rng, [f"x{j}" for j in range(1, 7)])
    X = (50 + 10 * Z).round(1)
    R = np.asarray(np.corrcoef(X))
    vif = np.diag(np.linalg.inv(R))
    if np.abs(R[2, :2]).max() > R[3, 4]:
        return None
    y = (X.sum(axis=0) / 5 + rng.normal(0, 4, n)).round(1)
    return Version(
        """
        In the table `sensors`, `y` is to be regressed on the six predictors `x1` to `x6`. Some of
        them are very nearly linearly dependent.

        Which predictors take part in the strongest near-dependency? Give their names.
        """,
        {"sensors": table(**dict(sorted(zip(names, X, strict=True))), y=y)},
        Labels(
            names[:3],
            options=sorted(names),
            why="These three have large VIFs and share the smallest eigenvalue, although no two "
            "of them are the most highly correlated pair.",
            slips={
                "Those two have the highest correlation, but a near-dependency can involve more "
                "than a pair.": names[3:5]
            },
        ),
        solution="""
        vif = hp.vif(hp.ols("y ~ .", sensors))["vif"]
        answer = list(vif.nlargest(3).index)  # the other three are far smaller
        """,
        margin=vif[:3].min() / vif[3:].max(),
    )


@question("08.b", "What collinearity costs")
def without_collinearity(rng: Generator) -> Version:
    n = 30
    height, span, stride = related(rng, n, 0.35, (170, 9), (172, 10), (75, 5))
    jump = (0.8 * height + 0.3 * span + 0.6 * stride + rng.normal(0, 15, n)).round()
    se, vif = ByHand(jump, height, span, stride).se[1], 1 / (1 - ByHand(height, span, stride).r2)
    return Version(
        """
        The table `athletes` gives the `height`, arm `span`, `stride` and standing `jump` of 30
        athletes, in centimetres. You fit `jump ~ height + span + stride`.

        What would the standard error of the coefficient of `height` be if `height` were
        uncorrelated with the other predictors, while its own variance and $s$ stayed the same? Give
        it to three decimals.
        """,
        {"athletes": table(height=height, span=span, stride=stride, jump=jump)},
        Number(
            se / np.sqrt(vif),
            decimals=3,
            why="The VIF multiplies the variance, so its square root multiplies the "
            "standard error.",
            slips={
                "The VIF multiplies the variance, not the standard error.": se / vif,
                "That is the standard error with the collinearity.": se,
            },
        ),
        solution="""
        fit = hp.ols("jump ~ height + span + stride", athletes)
        answer = fit.se["height"] / np.sqrt(hp.vif(fit).loc["height", "vif"])
        """,
    )


@question("08.c", "A slope after dropping a predictor")
def after_dropping(rng: Generator) -> Version:
    a, b = round(rng.uniform(1.2, 2.8), 1), round(rng.uniform(3, 6), 1)
    r, ratio = round(rng.uniform(0.8, 0.95), 2), round(rng.uniform(1.4, 2.5), 1)
    return Version(
        f"""
        In the regression of $y$ on $x_1$ and $x_2$, the slopes are −{a} and {b}. The correlation
        between the two predictors is {r}, and the standard deviation of $x_2$ is {ratio} times that
        of $x_1$. You do not have the data.

        What is the slope of $x_1$ when $x_2$ is dropped from the model? Give it to two decimals.
        (Replace $x_2$ in the fitted equation by its own least-squares line on $x_1$, whose slope is
        the correlation times the ratio of the two standard deviations.)
        """,
        {},
        Number(
            -a + b * r * ratio,
            decimals=2,
            why="When x1 rises by one, x2 rises on average by the slope of x2 on x1. The slope of "
            "x1 then includes the change in y that goes with that rise.",
            slips={
                "The slope of x2 on x1 is their correlation times the ratio of their standard "
                "deviations.": -a + b * r,
                "The ratio of the standard deviations is upside down.": -a + b * r / ratio,
                "The slope would stay the same only if the predictors were uncorrelated.": -a,
            },
        ),
        solution=f"""
        x2_on_x1 = {r} * {ratio}
        answer = -{a} + {b} * x2_on_x1
        """,
    )


nothing_significant = written(
    "08.w",
    "A significant F test with no significant t test",
    """
    A regression of blood pressure on weight and waist size has an F test with p < 0.001, but
    neither slope has p below 0.2. Both VIFs are 14. A colleague concludes that neither predictor
    matters, and that collinearity has violated the assumptions, so that even predictions are
    invalid.

    Reply in about five sentences.
    """,
    model_answer="""
    The F test shows that at least one of the predictors matters. Each t test asks only whether a
    predictor adds anything to the other, and since they are so highly correlated, either can stand
    in for the other. A VIF of 14 makes each standard error about 3.7 times as large as it would be
    without the correlation. Collinearity violates no assumption: if the model is well specified,
    the estimates are unbiased and the wide intervals are valid. Predictions are reliable for people
    whose weight and waist size are related as they are in the data.
    """,
    rubric=[
        "Explains that each t test is conditional on the other predictor.",
        "Interprets the VIF as a factor of 14 on the variance, or 3.7 on the standard error.",
        "Says that collinearity violates no assumption and causes no bias.",
        "Says that predictions are reliable within the pattern of the data.",
    ],
)
