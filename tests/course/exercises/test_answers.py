"""How answers are compared, and what an exercise says."""

import numpy as np
import pandas as pd
import pytest

import helpers as hp
from helpers.course.exercises.answers import Labels, Number, Word
from helpers.course.exercises.exercise import _exercise


@pytest.mark.parametrize(
    ("expected", "given"),
    [
        (Number(1 / 3, why=""), 0.333),
        (Number(1 / 3, why=""), pd.Series([1 / 3])),
        (Number([1, 2], why=""), np.array([[1], [2]])),
        (Word("B", why=""), " (b) "),
        (Word(["a", "b"], why=""), "A, B"),
        (Labels([9, 22], why=""), pd.Index([22, 9])),
        (Labels([9, 22], why=""), {9.0, "22"}),
        (Labels(["RR.engineer"], why=""), ["rr engineer"]),
        (Labels([9], why=""), np.int64(9)),
    ],
)
def test_an_answer_may_take_any_natural_form(expected, given):
    assert expected.same(given, expected.right)


@pytest.mark.parametrize(
    ("expected", "given", "words"),
    [
        (Number(2.5, why=""), -2.5, "sign"),
        (Number(0.25, why=""), 25, "factor of 100"),
        (Number(2.5, why=""), 2.55, "close"),
        (Number(2.5, why=""), [2.5, 2.5], "one number"),
        (Number(0.2384, why=""), 0.24, "three significant digits"),
        (Number(1.15, why="", slips={"The old slope.": 0.2384}), 0.24, "The old slope."),
        (Number(0.4, why=""), [0.4, "no"], "only the numeric part"),
        (Labels([9, 22], why=""), pd.Series([0.5, 0.4], [9, 22]), ".index"),
        (Number(2.5, why=""), np.nan, "NaN"),
        (Number([1, 2], why=""), [2, 1], "another order"),
        (Number([1, 2], why=""), [1, 5], "number 2"),
        (Word(["a", "b"], why=""), ["a", "c"], "number 2"),
        (Labels([9, 22], why=""), [8, 21], "positions"),
        (Labels([9, 22], why=""), [9, 22, 1], "not include 1"),
        (Labels([9, 22], why=""), [9], "1 more"),
    ],
)
def test_a_miss_is_described(expected, given, words):
    assert not expected.same(given, expected.right)
    assert words in expected.miss(given)


def test_a_slip_may_be_a_name_where_a_number_was_asked_for():
    answer = Number(1.2, why="", slips={"That is the species.": "African elephant"})
    assert answer.same("african Elephant", "African elephant")
    assert not answer.same(1.2, "African elephant")


@pytest.mark.parametrize("blank", [..., None, "", "...", [..., ...], (1, ...)])
def test_a_blank_is_no_error(blank):
    assert hp.exercise("02.1").check(blank).verdict == "blank"


@pytest.mark.parametrize("name", ["02.1", "02.3", "02.4"])
@pytest.mark.parametrize("odd", ["<script>", {"a": 1}, print, [[1], [2, 3]], [], pd.DataFrame()])
def test_an_answer_of_the_wrong_kind_gets_words_and_stays_text(name, odd):
    feedback = hp.exercise(name).check(odd)
    assert feedback.verdict == "wrong"
    assert "<script>" not in feedback._repr_html_()


def test_hints_come_one_at_a_time_and_start_again():
    _exercise.cache_clear()
    hints = [repr(hp.exercise("02.1").hint()) for _ in range(3)]
    assert [hint[:11] for hint in hints] == ["Hint 1 of 2", "Hint 2 of 2", "Hint 1 of 2"]


def test_an_unknown_exercise_suggests_the_nearest():
    with pytest.raises(hp.DataError, match=r"Did you mean '\d\d\.\d'"):
        hp.exercise("2.1")
