"""Homework questions of lesson 06: influence."""

import numpy as np
from numpy.random import Generator

from helpers.course.lessons.by_hand import ByHand, lead
from helpers.course.questions import Labels, Margin, Number, Version, Word, question, table, written


@question(
    "06.a",
    "The row that matters most",
    Margin("the largest Cook's distance divided by the second largest", 1.8, 4),
)
def most_influential(rng: Generator) -> Version | None:
    n = 24
    x, error = rng.uniform(20, 40, n), rng.uniform(-1.5, 1.5, n)
    influential, outlying, distant = rng.permutation(n)[:3]
    sign = rng.choice([-1, 1])
    x[[influential, outlying, distant]] = rng.uniform(50, 54), rng.uniform(28, 32), 2
    error[[influential, outlying, distant]] = sign * rng.uniform(3.5, 5), -sign * 7, -sign
    staff, sales = x.round(), (30 + 1.5 * x.round() + error).round(1)
    fit = ByHand(sales, staff)
    if fit.cooks.argmax() != influential:
        return None
    shops = table(staff=staff, sales=sales)
    return Version(
        """
        The table `branches` gives the number of `staff` and the `sales` of 24 branches of a firm.
        You fit `sales ~ staff`.

        Which branch's deletion would change the fitted values most, measured by the sum of their
        squared changes over all 24 branches? Give its row label.
        """,
        {"branches": shops},
        Word(
            influential + 1,
            options=shops.index,
            why="That sum is proportional to Cook's distance. This branch has neither the largest "
            "residual nor the highest leverage, but it is fairly large on both.",
            slips={
                "That branch has the largest residual, but its leverage is low.": (
                    np.abs(fit.e).argmax() + 1
                ),
                "That branch has the highest leverage, but it follows the trend of the others.": (
                    fit.h.argmax() + 1
                ),
            },
        ),
        solution="""
        fit = hp.ols("sales ~ staff", branches)
        answer = hp.influence(fit)["cooks_d"].idxmax()
        """,
        margin=lead(fit.cooks),
    )


@question("06.b", "A coefficient without its most influential row")
def coefficient_without(rng: Generator) -> Version | None:
    n = 20
    rooms, age = rng.integers(3, 10, n), rng.uniform(5, 80, n).round()
    energy = (40 + 12 * rooms + 0.6 * age + rng.normal(0, 8, n)).round()
    energy[rooms.argmax()] += rng.integers(35, 60)
    fit = ByHand(energy, rooms, age)
    row = fit.cooks.argmax()
    change = fit.dfbeta[row, 1]
    if lead(fit.cooks) < 2:
        return None
    return Version(
        """
        The table `houses` gives the number of `rooms`, the `age` and the yearly use of `energy` of
        20 houses. You fit `energy ~ rooms + age`.

        What does the coefficient of `rooms` become without the house that has the largest Cook's
        distance? Give it to two decimals.
        """,
        {"houses": table(rooms=rooms, age=age, energy=energy)},
        Number(
            fit.b[1] - change,
            decimals=2,
            why="DFBETA is the coefficient with the row minus the coefficient without it.",
            slips={
                "DFBETA must be subtracted from the coefficient, not added.": fit.b[1] + change,
                "That is DFBETA, the change in the coefficient.": change,
                "That is the coefficient with all the houses.": fit.b[1],
            },
        ),
        solution="""
        fit = hp.ols("energy ~ rooms + age", houses)
        house = hp.influence(fit)["cooks_d"].idxmax()
        answer = fit.coef["rooms"] - hp.dfbeta(fit).loc[house, "rooms"]
        """,
    )


@question(
    "06.c",
    "Rows that mask one another",
    Margin("the residual standard error with the group divided by that without it", 2.2, 4),
)
def masked_group(rng: Generator) -> Version | None:
    n = 30
    load, error = rng.uniform(10, 30, n), rng.uniform(-2, 2, n)
    group = rng.permutation(n)[:4]
    load[group], error[group] = rng.uniform(43, 46, 4), rng.uniform(-21, -19, 4)
    load = load.round(1)
    sag = (5 + load + error).round(1)
    fit, others = ByHand(sag, load), np.delete(np.arange(n), group)
    beams = table(load=load, sag=sag)
    return Version(
        """
        The table `beams` gives the `load` on 30 beams and their `sag`. Four of the beams were made
        of a different timber, and together they have changed the slope of `sag ~ load`.

        Which four are they? Give their row labels.
        """,
        {"beams": beams},
        Labels(
            group + 1,
            options=beams.index,
            why="They lie together, far from the trend of the others. They pull the line toward "
            "themselves, so a plot finds them more surely than their residuals do.",
            slips={
                "Those rows have the largest residuals. The group has pulled the line toward "
                "itself and away from some ordinary rows.": np.argsort(np.abs(fit.e))[-4:] + 1
            },
        ),
        solution="""
        fit = hp.ols("sag ~ load", beams)
        group = hp.leverage(fit).nlargest(4).index  # a scatter plot shows them off the trend
        slopes = fit.coef["load"], fit.without(group).coef["load"]  # which confirms it
        answer = list(group)
        """,
        margin=fit.s / ByHand(sag[others], load[others]).s,
    )


report_an_exclusion = written(
    "06.w",
    "A result that depends on one hospital",
    """
    In a study of 45 hospitals, the slope of recovery time on staffing is −0.80 (standard error
    0.25). One very large teaching hospital has a Cook's distance of 1.4. Without it the slope is
    −0.20 (standard error 0.30). You have checked its records and found no error.

    Write a paragraph of about five sentences that reports this to the study's readers.
    """,
    model_answer="""
    In all 45 hospitals, higher staffing is associated with shorter recovery (slope −0.80, standard
    error 0.25). After fitting, we found that one very large teaching hospital is highly
    influential, with a Cook's distance of 1.4. We know of no error in its records, so we have kept
    it. Without it the slope is −0.20 (standard error 0.30), which is consistent with no
    association. The evidence therefore rests largely on that hospital, and data from more hospitals
    like it are needed.
    """,
    rubric=[
        "Gives both slopes with their standard errors.",
        "Identifies the hospital, and says how it was found and that no error is known.",
        "Does not drop the hospital merely because it is influential.",
        "Says that the conclusion depends on it, and makes no causal claim.",
    ],
)
