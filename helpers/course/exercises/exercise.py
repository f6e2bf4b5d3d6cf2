"""Exercises: check an answer, ask for a hint, read the solution."""

import warnings
from dataclasses import dataclass
from functools import cache, cached_property
from html import escape
from typing import Any, Literal

from helpers.course.discovery import discover
from helpers.course.exercises.answers import KEYS, Answer
from helpers.course.exercises.solutions import solution_text
from helpers.errors import FitWarning, unknown
from helpers.plots.style import BLUE, GREEN, GREY, VERMILION

Verdict = Literal["right", "wrong", "blank", "hint"]
_COLOURS = {"right": GREEN, "wrong": VERMILION, "blank": GREY, "hint": BLUE}


@dataclass(frozen=True)
class Feedback:
    """What an exercise says. It is true only for a right answer."""

    verdict: Verdict
    message: str

    def __bool__(self) -> bool:
        return self.verdict == "right"

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        style = f"border-left: 4px solid {_COLOURS[self.verdict]}; padding: 4px 10px"
        return f'<div style="{style}">{escape(self.message, quote=False)}</div>'


class Solution(str):
    """Markdown text that a notebook typesets."""

    def _repr_markdown_(self) -> str:
        return str(self)


class Exercise:
    """One exercise of the course. Get it with `exercise`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._key = KEYS[name]
        self._hints_given = 0

    def check(self, answer: Any = None) -> Feedback:
        """Say whether an answer is right, or name the likely slip. A blank is not an error."""
        ask = f'hp.exercise("{self.name}").hint()'
        if _is_blank(answer):
            return Feedback("blank", f"No answer yet. Replace the ... with yours, or run {ask}")
        expected = self._answer
        if expected.same(answer, expected.right):
            return Feedback("right", f"Right. {expected.why}")
        for message, slip in expected.slips.items():
            if expected.same(answer, slip):
                return Feedback("wrong", f"Not yet. {message}")
        return Feedback("wrong", f"Not yet. {expected.miss(answer)} For help, run {ask}")

    def hint(self) -> Feedback:
        """The next hint. After the last they start again."""
        hints = self._key.hints
        number = self._hints_given % len(hints) + 1
        self._hints_given += 1
        return Feedback("hint", f"Hint {number} of {len(hints)}. {hints[number - 1]}")

    def solution(self) -> Solution:
        """The worked solution that is folded under the question."""
        return Solution(solution_text(self.name))

    @cached_property
    def _answer(self) -> Answer:
        with warnings.catch_warnings():  # a key may fit a degenerate model on purpose
            warnings.simplefilter("ignore", FitWarning)
            return self._key.answer()

    def __repr__(self) -> str:
        return f"Exercise {self.name}: use .check(answer), .hint() or .solution()"


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(part is ... or part is None for part in answer)
    return answer is ... or answer is None or (isinstance(answer, str) and answer.strip(". ") == "")


_exercise = cache(Exercise)  # one object to an exercise, so that it remembers the hints it gave


def exercise(name: str) -> Exercise:
    """The exercise with this number.

    Examples
    --------
    >>> exercise("02.1").check(0.16).verdict
    'wrong'
    """
    discover("exercises")
    if name not in KEYS:
        raise unknown("exercise", name, KEYS)
    return _exercise(name)
