"""Homework questions of lesson 07: transformations."""

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from helpers.course.lessons.by_hand import ByHand
from helpers.course.questions import Margin, Number, Version, Word, question, table, written


@question(
    "07.a",
    "Choose the power",
    Margin("the log-likelihood of the best power minus that of the next best", 4, 14),
)
def choose_the_power(rng: Generator) -> Version | None:
    n, names = 50, ["reciprocal", "logarithm", "square root", "none"]
    powers, chosen = [-1, 0, 0.5, 1], int(rng.integers(4))

    def on_scale(y: np.ndarray, power: float) -> np.ndarray:
        return np.asarray(stats.boxcox(y, power))

    low, high = on_scale(np.array([10.0, 80.0]), powers[chosen])
    for _ in range(200):  # redraw here, so that each power is the answer equally often
        x = rng.uniform(0, 10, n).round(1)
        z = low + (high - low) * (x / 10 + rng.uniform(-1, 1, n) * rng.uniform(0.06, 0.12))
        y = special.inv_boxcox(z, powers[chosen]).round(2)
        if not (y > 0).all():
            continue
        relative = y / stats.gmean(y)
        loglik = np.array([-n / 2 * np.log(ByHand(on_scale(relative, q), x).sse) for q in powers])
        gap = loglik[chosen] - np.delete(loglik, chosen).max()
        if 4 <= gap <= 14:
            break
    return Version(
        """
        In the table `cultures`, the response `y` is positive and the model is `y ~ x`. Which of
        these transformations of `y` does the Box-Cox method support best: `"reciprocal"`,
        `"logarithm"`, `"square root"` or `"none"`?
        """,
        {"cultures": table(x=x, y=y)},
        Word(
            names[chosen],
            options=names,
            why="Of the powers −1, 0, 0.5 and 1, this one has the highest Box-Cox likelihood.",
            slips={
                "That power is a neighbour of the best one, but its likelihood is clearly "
                "lower.": names[abs(chosen - 1)]
            },
        ),
        solution="""
        best = hp.boxcox(hp.ols("y ~ x", cultures)).lam
        powers = pd.Series({"reciprocal": -1, "logarithm": 0, "square root": 0.5, "none": 1})
        answer = (powers - best).abs().idxmin()
        """,
        margin=gap,
    )


@question("07.b", "Back to the original units")
def upper_limit(rng: Generator) -> Version:
    n, new = 25, int(rng.integers(12, 19))
    length = rng.uniform(5, 22, n).round(1)
    cost = np.exp(3 + 0.12 * length + rng.normal(0, 0.3, n)).round()
    fit = ByHand(np.log(cost), length)
    h, t = np.array([1, new]) @ fit.C @ [1, new], stats.t.ppf(0.975, n - 2)
    centre, half = fit.at(new), t * fit.s * np.sqrt(1 + h)
    return Version(
        f"""
        The table `hulls` gives the `length` (metres) of 25 boats and the `cost` of repainting each.
        You fit `log(cost) ~ length`.

        What is the upper end of the 95% prediction interval for the cost of one boat of length
        {new}? Give it in the units of `cost`, to one decimal.
        """,
        {"hulls": table(length=length, cost=cost)},
        Number(
            np.exp(centre + half),
            decimals=1,
            why="Find the interval on the log scale, and then transform its end back.",
            slips={
                "That is still on the log scale.": centre + half,
                "That comes from the confidence interval, which leaves out one boat's own "
                "error.": np.exp(centre + t * fit.s * np.sqrt(h)),
                "Add the margin on the log scale, and then transform the sum back.": (
                    np.exp(centre) + np.exp(half)
                ),
            },
        ),
        solution=f"""
        fit = hp.ols("log(cost) ~ length", hulls)
        interval = fit.predict({{"length": [{new}]}}, interval="prediction")
        answer = np.exp(interval["upper"].item())
        """,
    )


@question("07.c", "Choose the weights")
def weighted_slope(rng: Generator) -> Version:
    n = 20
    flow = rng.uniform(1, 20, n).round(1)
    silt = (8 + 4 * flow + rng.normal(0, 0.9 * flow)).round(1)

    def slope(weights: np.ndarray) -> float:
        return float(ByHand(silt, flow, weights=weights).b[1])

    return Version(
        """
        The table `streams` gives the `flow` of 20 streams and the `silt` that each carries. The
        mean of `silt` is a straight line in `flow`, and the standard deviation of its errors is
        proportional to `flow`.

        What is the slope by weighted least squares? Give it to two decimals.
        """,
        {"streams": table(flow=flow, silt=silt)},
        Number(
            slope(1 / flow**2),
            decimals=2,
            why="Each weight is one over the variance, which is proportional to the square "
            "of flow.",
            slips={
                "Those weights are one over the standard deviation, not the variance.": (
                    slope(1 / flow)
                ),
                "Those weights are the variances, so the least precise rows count most.": (
                    slope(flow**2)
                ),
                "That is the slope without weights.": slope(np.ones(n)),
            },
        ),
        solution="""
        fit = hp.ols("silt ~ flow", streams, weights=1 / streams["flow"] ** 2)
        answer = fit.coef["flow"]
        """,
    )


comparing_scales = written(
    "07.w",
    "Comparing two scales",
    """
    A model for income has an R² of 0.61, and the same model for the logarithm of income has an R²
    of 0.58. A colleague says that the first model is therefore better. He adds that, in any case,
    one could estimate mean income from the second model by taking the exponential of its fitted
    value.

    Reply to both claims in about five sentences, and say how you would choose between the models.
    """,
    model_answer="""
    The two values of R² describe different responses, so they cannot be compared. I would compare
    the scales by their Box-Cox likelihoods, and look at each model's residuals for curvature and
    heteroscedasticity. If the errors on the log scale are symmetric, the exponential of a fitted
    value estimates the median income, which is below the mean. To estimate the mean it must be
    multiplied by a correction, such as exp(s²/2) for normal errors.
    """,
    rubric=[
        "Says that R² cannot be compared between transformations of the response.",
        "Proposes the Box-Cox likelihood, or residual plots, to choose.",
        "Says that the exponential estimates the median, and understates the mean.",
        "Names a correction for the mean.",
    ],
)
