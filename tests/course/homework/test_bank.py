"""Every question of the bank is fair to every student."""

import os
import re
import warnings
from collections import Counter
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from support.lesson_standard import LESSONS

import helpers as hp
from helpers.course.discovery import homework_modules
from helpers.course.exercises.questions import NUMERAL, Generated, Written, declared
from helpers.course.questions import Number

SEEDS = int(os.environ.get("HOMEWORK_SEEDS", "200"))
# The worked solutions take most of the time, so all are run only when HOMEWORK_SEEDS is set.
SOLVED = SEEDS if "HOMEWORK_SEEDS" in os.environ else 50
BANK = {number: declared(vars(import_module(name))) for number, name in homework_modules().items()}
GENERATED = [one for lesson in BANK.values() for one in lesson if isinstance(one, Generated)]


@pytest.mark.parametrize("lesson", BANK)
def test_a_lesson_has_three_generated_questions_and_a_written_one(lesson):
    names = [one.name for one in BANK[lesson]]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(rf"{lesson}\.[a-z]", name) for name in names)
    assert sum(isinstance(one, Generated) for one in BANK[lesson]) >= 3
    written = [one for one in BANK[lesson] if isinstance(one, Written)]
    assert written
    for one in written:  # the marker's page shows these as plain text
        assert len(one.rubric) >= 3
        assert not re.search(r"\$|\\", " ".join([one.text, one.model_answer, *one.rubric]))


def test_every_lesson_but_the_first_and_the_workbench_has_homework():
    assert sorted(BANK) == [path.name[:2] for path in LESSONS if path.name[:2] not in ("00", "14")]


def test_no_two_questions_give_their_tables_the_same_name():
    names = Counter(name for one in GENERATED for name in one.draw(np.random.default_rng(0)).data)
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("question", GENERATED, ids=lambda question: question.name)
def test_every_version_is_fair(question):
    versions = [question.draw(np.random.default_rng(seed)) for seed in range(SEEDS)]
    again = question.draw(np.random.default_rng(0))
    assert (again.text, again.data_code()) == (versions[0].text, versions[0].data_code())
    for version in versions:
        has_one_clear_answer(question, version)
    for seed, version in enumerate(versions[:SOLVED]):
        is_solved_from_the_notebook(version, seed)
    are_equally_hard(versions)
    have_different_answers(versions)
    give_nothing_away(versions)


def typed(answer, value):
    """A value as a student would give it, rounded as the question asks."""
    values = answer.form.items(value)
    if isinstance(answer, Number) and not answer.precision.count:
        return [round(one, -answer.precision.place(one)) for one in values]
    return values


def has_one_clear_answer(question, version):
    answer = version.answer
    if isinstance(answer, Number) and not answer.precision.count:
        assert answer.decimals is not None or answer.digits, "Declare decimals or digits."
        assert str(answer.precision) in " ".join(version.text.split())
    else:
        assert question.margin, "A choice or a count needs a Margin."
    if question.margin:
        assert question.margin.low <= version.margin <= question.margin.high < np.inf
    assert answer.slips
    assert answer.mark(typed(answer, answer.right)).verdict == "right"
    for message, slip in answer.slips.items():
        assert answer.mark(typed(answer, slip)) == ("wrong", message, True)


def is_solved_from_the_notebook(version, seed):
    names = {"hp": hp, "np": np, "pd": pd}
    exec(version.data_code(), names)
    if seed < 5:
        for name, frame in version.data.items():
            pd.testing.assert_frame_equal(names[name], frame, check_exact=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        exec(version.solution, names)
    answer = version.answer
    assert answer.mark(answer.form.read(names["answer"])).verdict == "right", f"seed {seed}"


def are_equally_hard(versions):
    """The words, the tables' sizes, the answer's form and the solution's steps are the same."""
    assert len({NUMERAL.sub("#", one.text) for one in versions}) == 1
    assert len({NUMERAL.sub("#", one.solution) for one in versions}) == 1
    shapes = {tuple((name, len(t), *t) for name, t in one.data.items()) for one in versions}
    assert len(shapes) == 1
    assert all(one.answer.form == versions[0].answer.form for one in versions)
    slips = {message for one in versions for message in one.answer.slips}
    assert len(slips) <= 30, "The class summary counts slips by their words, so keep them fixed."
    assert not re.search(r"\$|\\", " ".join([versions[0].answer.why, *slips]))


def have_different_answers(versions):
    """Copying a classmate's answer is little better than guessing."""
    answers = Counter(tuple(typed(one.answer, one.answer.right)) for one in versions)
    assert len(answers) >= 3
    assert max(answers.values()) / SEEDS <= 1 / len(answers) + 0.15, answers.most_common(5)


def give_nothing_away(versions):
    """The answer is not in the text, and no unrounded value marks a row as planted."""
    stated = 0
    for one in versions:
        numbers = {float(n.replace("−", "-")) for n in NUMERAL.findall(one.text)}
        right = [str(value) for value in typed(one.answer, one.answer.right)]
        stated += bool(right) and all(NUMERAL.fullmatch(v) and float(v) in numbers for v in right)
    assert stated / SEEDS <= 0.25  # a row's label may happen to be another number in the text
    for one in versions[:20]:
        assert not re.search(r"\.\d{7}", one.data_code() + one.text), "Round the data."
