"""Homework questions of lesson 02: the hat matrix."""

import numpy as np
from numpy.random import Generator

from helpers.course.questions import Margin, Number, Version, Word, question, table, written


def _leverage(X: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """x′(X′X)⁻¹x for each of `rows`."""
    return np.asarray((rows * np.linalg.solve(X.T @ X, rows.T).T).sum(axis=1))


@question(
    "02.a",
    "The most unusual flat",
    Margin("the largest leverage divided by the second largest", 1.4, 2.4),
)
def unusual_flat(rng: Generator) -> Version | None:
    n = 30
    size = rng.uniform(-1.7, 1.7, n)
    apart = rng.uniform(-0.35, 0.35, n)
    row = rng.integers(n)  # it is ordinary in each predictor, and far from their common trend
    size[row], apart[row] = rng.uniform(-0.4, 0.4), rng.choice([-1, 1]) * rng.uniform(0.6, 0.8)
    area, heating = (80 + 22 * size).round(), (900 + 240 * (size + apart)).round(-1)
    rent = (300 + 9 * area - 0.1 * heating + rng.normal(0, 60, n)).round()
    X = np.column_stack([np.ones(n), area, heating])
    h = _leverage(X, X)
    e = rent - X @ np.linalg.lstsq(X, rent)[0]
    if h.argmax() != row:
        return None
    flats = table(area=area, heating=heating, rent=rent)
    return Version(
        """
        The table `flats` gives the floor `area` (square metres), yearly `heating` cost and monthly
        `rent` of 30 flats. You fit `rent ~ area + heating`.

        Suppose that one flat's rent had been recorded 100 too high. For which flat would that
        mistake change the flat's own fitted value the most? Give its row label.
        """,
        {"flats": flats},
        Word(
            row + 1,
            options=flats.index,
            why="A change in a row's response moves its own fitted value by its leverage times "
            "that change. This flat has the highest leverage, because its heating cost is unusual "
            "for its area.",
            slips={
                "That flat has the largest residual, but leverage does not depend on the rent.": (
                    np.abs(e).argmax() + 1
                ),
                "That flat has the most extreme area. Leverage depends on the two predictors "
                "together.": np.abs(area - area.mean()).argmax() + 1,
                "That flat has the lowest leverage, so its fitted value would change the least.": (
                    h.argmin() + 1
                ),
            },
        ),
        solution="""
        fit = hp.ols("rent ~ area + heating", flats)
        change = 100 * hp.leverage(fit)  # in each flat's own fitted value
        answer = change.idxmax()
        """,
        margin=h.max() / np.sort(h)[-2],
    )


@question("02.b", "A corrected fuel reading")
def corrected_reading(rng: Generator) -> Version:
    n = 18
    distance, load = rng.uniform(60, 420, n).round(), rng.uniform(2, 18, n).round(1)
    fuel = (8 + 0.24 * distance + 1.9 * load + rng.normal(0, 5, n)).round(1)
    X = np.column_stack([np.ones(n), distance, load])
    h = _leverage(X, X)
    row, rise = h.argmax(), int(rng.integers(12, 30))
    e = (fuel - X @ np.linalg.lstsq(X, fuel)[0])[row]
    return Version(
        f"""
        The table `lorries` gives the `distance` (km), `load` (tonnes) and `fuel` used (litres) on
        18 journeys. You fit `fuel ~ distance + load`, and then learn that the journey labelled
        {row + 1} really used {rise} litres more than the table says.

        What will the residual of that journey be when the model is fitted to the corrected data?
        Give it in litres, to two decimals.
        """,
        {"lorries": table(distance=distance, load=load, fuel=fuel)},
        Number(
            e + rise * (1 - h[row]),
            decimals=2,
            unit="litres|liters|l",
            why="The fitted value rises by h times the correction, so the residual rises by only "
            "1 − h times the correction.",
            slips={
                "That assumes that the fitted value stays the same, but it rises too.": e + rise,
                "It is the fitted value that rises by h times the correction. The residual rises "
                "by the rest.": e + rise * h[row],
                "That is the change in the residual. Add it to the old residual.": (
                    rise * (1 - h[row])
                ),
                "That is the residual before the correction.": e,
            },
        ),
        solution=f"""
        fit = hp.ols("fuel ~ distance + load", lorries)
        h = hp.leverage(fit)[{row + 1}]
        answer = fit.resid[{row + 1}] + {rise} * (1 - h)
        """,
    )


@question(
    "02.c",
    "A hidden extrapolation",
    Margin("the factor by which each new leverage is above or below the data's largest", 1.5, 3),
)
def hidden_extrapolation(rng: Generator) -> Version | None:
    n, letters = 30, "ABCDE"
    along = np.append(rng.uniform(-1.7, 1.7, n), [rng.uniform(-0.5, 0.5), 1, -1, 0.4, -0.3])
    apart = np.append(rng.uniform(-0.45, 0.45, n), rng.uniform(-0.1, 0.1, 5))
    apart[n] = rng.choice([-1, 1]) * rng.uniform(0.7, 0.95)
    warmth, light = (22 + 3 * (along - apart / 2)).round(1), (12 + 2 * (along + apart / 2)).round(1)
    growth = (2 + 0.5 * warmth + 0.8 * light + rng.normal(0, 1, n + 5)).round(1)
    X = np.column_stack([np.ones(n + 5), warmth, light])
    h = _leverage(X[:n], X)
    if ((X[n:] < X[:n].min(axis=0)) | (X[n:] > X[:n].max(axis=0))).any():
        return None
    order = n + rng.permutation(5)
    letter = dict(zip(order, letters, strict=True))
    planned = table(warmth=warmth[order], light=light[order]).set_axis(list(letters))
    along_the_trend = (
        "That setting has a {} warmth and light, but it follows their common trend, where there "
        "are data to support a prediction."
    )
    return Version(
        """
        The table `seedlings` gives the `warmth` (°C), daily hours of `light` and `growth` (cm) of
        30 trays of seedlings. A grower wants to use `growth ~ warmth + light` to predict growth at
        the five settings in the table `settings`. Each setting lies within the range of the data
        for warmth, and also for light.

        For which setting would the prediction nevertheless be an extrapolation? Give its letter.
        """,
        {
            "seedlings": table(warmth=warmth[:n], light=light[:n], growth=growth[:n]),
            "settings": planned,
        },
        Word(
            letter[n],
            options=letters,
            why="Its leverage exceeds the largest leverage in the data: no tray had that "
            "combination of warmth and light.",
            slips={
                along_the_trend.format("high"): letter[n + 1],
                along_the_trend.format("low"): letter[n + 2],
            },
        ),
        solution="""
        fit = hp.ols("growth ~ warmth + light", seedlings)
        h = hp.leverage(fit, settings)
        answer = h.index[h > hp.leverage(fit).max()].item()
        """,
        margin=min(h[n] / h[:n].max(), h[:n].max() / h[n + 1 :].max()),
    )


small_residual = written(
    "02.w",
    "A small residual at a high leverage",
    """
    A colleague fits a regression with 3 coefficients to 40 rows. One row has a leverage of 0.85 and
    a residual close to zero. The colleague says: "The model fits that row almost perfectly, so its
    response must have been recorded correctly, and the row cannot be affecting the fit."

    Reply in about five sentences. Say what the leverage tells you, whether each of the two
    conclusions follows, and what you would do next.
    """,
    model_answer="""
    The mean leverage is p/n = 0.075, so 0.85 means that this row's predictors are very far from
    those of the other rows. Its fitted value takes 85% of any change in its own response, so only
    15% of a recording error would appear in its residual, whose variance is just 0.15σ². A small
    residual is therefore to be expected whether or not the response is correct. The row may or may
    not be influential: that depends on whether its response follows the trend of the other rows. I
    would check the record, refit without the row, and compare the coefficients.
    """,
    rubric=[
        "Says that the predictors are unusual, comparing 0.85 with p/n = 0.075 or with twice that.",
        "Explains that a high leverage forces a small residual, so it cannot confirm the response.",
        "Distinguishes leverage from influence, which also depends on the response.",
        "Proposes to check the record, or to refit without the row and compare.",
    ],
)
