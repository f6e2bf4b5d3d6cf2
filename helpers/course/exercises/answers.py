"""The kinds of answer that an exercise can ask for, and how each is compared."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from helpers.course.exercises.precision import Precision
from helpers.errors import listing


@dataclass(frozen=True)
class Answer:
    """The right answer, a sentence on what it shows, and the known wrong answers.

    `slips` maps the feedback for each likely mistake to the answer that the mistake gives.
    """

    right: Any
    _: KW_ONLY
    why: str
    slips: Mapping[str, Any] = field(default_factory=dict)
    names: Sequence[str] = ()
    also: Sequence[Any] = ()

    def same(self, given: Any, expected: Any) -> bool:
        raise NotImplementedError

    def miss(self, given: Any) -> str:
        """What can be said of a wrong answer that is no known slip."""
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Answer):
    """A number, or several in order. Three significant digits are enough by default."""

    _: KW_ONLY
    rtol: float = 0.005
    atol: float = 1e-9
    decimals: int | None = None
    digits: int | None = None
    count: bool = False
    unit: str = ""

    def same(self, given: Any, expected: Any) -> bool:
        got, wanted = _numbers(given), _numbers(expected)
        if wanted is None:  # a slip such as the row's name where its value was asked for
            return _words(given) == _words(expected)
        if got is None or got.shape != wanted.shape:
            return False
        if self.decimals or self.digits or self.count:
            return all(map(Precision(self.decimals, self.digits, self.count).accepts, got, wanted))
        return np.allclose(got, wanted, self.rtol, self.atol)

    def miss(self, given: Any) -> str:
        got, wanted = _numbers(given), np.asarray(self.right, dtype=float).ravel()
        if got is None:
            return "Give only the numeric part of the answer. The solution discusses the rest."
        if got.size != wanted.size:
            count = "one number" if wanted.size == 1 else f"{wanted.size} numbers"
            return f"The question asks for {count}, and this is {got.size}."
        if np.isnan(got).any():
            return "The answer holds NaN, so a step on the way to it was undefined."
        if _rounded_from(got, wanted):
            return "That is right as far as it goes. Give at least three significant digits."
        for message, slip in self.slips.items():
            if _rounded_from(got, _numbers(slip)):
                return message
        if self.same(-got, wanted):
            return "The size is right and the sign is not."
        if self.same(np.sort(got), np.sort(wanted)):
            return "These are the right numbers in another order."
        if self.same(got / 100, wanted) or self.same(got * 100, wanted):
            return "That is out by a factor of 100. Is a percentage wanted, or a proportion?"
        if np.allclose(got, wanted, 0.03, self.atol):
            return "That is close. If you rounded on the way, keep more digits."
        wrong = np.flatnonzero(~np.isclose(got, wanted, self.rtol, self.atol)) + 1
        if len(wrong) < wanted.size:
            return f"Part of it is right. Look again at number {listing(wrong)} of your answer."
        return "That is not the value asked for."


@dataclass(frozen=True)
class Word(Answer):
    """A letter or a word, or several in order. Letter case and brackets do not matter."""

    _: KW_ONLY
    options: Iterable[Any] = ()

    def same(self, given: Any, expected: Any) -> bool:
        return _words(given) == _words(expected)

    def miss(self, given: Any) -> str:
        got, wanted = _words(given), _words(self.right)
        if len(got) != len(wanted):
            return f"Give {'one answer' if len(wanted) == 1 else f'a list of {len(wanted)}'}."
        if len(wanted) == 1:
            return "Give one of the options that the question offers, in quotes."
        wrong = [i for i, (a, b) in enumerate(zip(got, wanted, strict=True), 1) if a != b]
        return f"Look again at number {listing(wrong)} of your answer."


@dataclass(frozen=True)
class Labels(Answer):
    """Row labels or column names, in any order."""

    _: KW_ONLY
    options: Iterable[Any] = ()

    def same(self, given: Any, expected: Any) -> bool:
        return set(_words(given)) == set(_words(expected))

    def miss(self, given: Any) -> str:
        got, wanted = set(_words(given)), set(_words(self.right))
        if isinstance(given, pd.Series | pd.DataFrame) and self.same(given.index, self.right):
            return "Those are the right rows, with their values. Give their labels, with .index."
        if isinstance(given, pd.Series | pd.DataFrame) or not got:
            return "Give a list of labels."
        numbered = all(word.isdigit() for word in got | wanted)
        if numbered and {str(int(word) + 1) for word in got} == wanted:
            return "Those are positions, which count from 0. Give the labels that the table prints."
        if extra := sorted(got - wanted):
            return f"Your answer should not include {listing(extra)}."
        return f"Nothing there is wrong, but the answer has {len(wanted - got)} more."


def _numbers(value: Any) -> np.ndarray | None:
    try:
        return np.asarray(value, dtype=float).ravel()
    except (TypeError, ValueError):
        return None


def _rounded_from(got: np.ndarray, exact: np.ndarray | None) -> bool:
    """Whether the numbers are these ones to two significant digits, as a lesson may print them."""
    return exact is not None and got.tolist() == [float(f"{value:.2g}") for value in exact]


def _words(value: Any) -> list[str]:
    """Each item's text, without the letter case and punctuation that people vary."""
    if isinstance(value, pd.DataFrame | Mapping) or callable(value):
        return []
    if isinstance(value, str):
        value = value.split(",")
    items = np.ravel(np.array(list(value) if np.iterable(value) else [value], dtype=object))
    texts = (f"{item:g}" if isinstance(item, float) else str(item) for item in items)
    return [re.sub(r"[\s._]+", " ", text).strip(" ()").casefold() for text in texts]


class Key(NamedTuple):
    """How one exercise is marked. The answer is computed when it is first needed."""

    hints: tuple[str, ...]
    answer: Callable[[], Answer]


KEYS: dict[str, Key] = {}


def key(name: str, *hints: str) -> Callable[[Callable[[], Answer]], Callable[[], Answer]]:
    """Declare the function that computes an exercise's answer, with hints from gentle to plain."""

    def register(answer: Callable[[], Answer]) -> Callable[[], Answer]:
        KEYS[name] = Key(hints, answer)
        return answer

    return register
