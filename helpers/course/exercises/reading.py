"""What reading numbers and reading choices have in common.

A form turns what a learner gave into a list of plain values, which JSON can hold. It knows what
the question asks for but not the answer, so it cannot lean towards the right one.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from helpers.errors import listing

T = TypeVar("T")
MOST_ITEMS = 1000
_LONGEST_TEXT = 2000
_DEEPEST = 5
_PLAIN = str.maketrans("−–—‐‑‘’“”⁄\u00a0\u2009\u202f", "-----''\"\"/   ")
NEGATIONS = frozenset(
    {"not", "no", "never", "neither", "nor", "or", "than", "except", "but", "wrong", "false"}
    | {"incorrect", "t"}  # the t of "isn't"
)


class UnreadableError(ValueError):
    """An answer has no single clear meaning. The message, which may be empty, says why."""


@dataclass(frozen=True)
class Form:
    """The shape of an answer: how many items it has, if that is fixed, and what each is called.

    A name may list synonyms, as in ``"lower|low"``.
    """

    size: int | None = 1
    names: Sequence[str] = ()
    item: ClassVar[str] = "item"

    def read(self, given: Any) -> list[Any]:
        """The answer as a list of plain values. Raises `UnreadableError` in place of a guess."""
        items = self.items(given)
        if self.size is not None and len(items) != self.size:
            raise UnreadableError(f"That is {counted(len(items), self.item)}.")
        return items

    def items(self, given: Any) -> list[Any]:
        """As `read`, however many items there are."""
        raise NotImplementedError

    def expected(self) -> str:
        """A sentence that shows the form to use, and gives nothing away."""
        raise NotImplementedError

    def in_order(self, pairs: Sequence[tuple[Any, T]]) -> list[T]:
        """Named values, in the order that the question asks for."""
        if len(pairs) == self.size == 1:
            return [pairs[0][1]]
        places = [self.place(name) for name, _ in pairs]
        if not self.names or sorted(places) != list(range(len(self.names))):
            raise UnreadableError("The names do not say which is which.")
        return [pairs[places.index(place)][1] for place in range(len(places))]

    def place(self, name: Any) -> int:
        """Which item a name stands for, or -1 unless it stands for exactly one."""
        said = set(words(str(name)))
        places = [
            place
            for place, synonyms in enumerate(self.names)
            if any(set(words(synonym)) <= said for synonym in synonyms.split("|"))
        ]
        return places[0] if len(places) == 1 and not said & NEGATIONS else -1

    def unpacked(self, given: Any) -> Any:
        """A row of a table as its values, or as a dictionary if its labels name the items."""
        if isinstance(given, pd.DataFrame) and 1 in given.shape:
            given = given.squeeze()
        if isinstance(given, pd.Series) and len(given) == self.size and given.index.is_unique:
            labels = [label for label in given.index if isinstance(label, str)]
            if any(self.place(label) >= 0 for label in labels):
                return given.to_dict()
        if isinstance(given, set | frozenset) and len(given) > 1 and (self.size or 1) > 1:
            raise UnreadableError("A set has no order.")
        return given

    def _order(self) -> str:
        names = (name.split("|")[0] for name in self.names)
        return f", in this order: {listing(names)}" if self.names else ""


def leaves(value: Any, depth: int = 0) -> list[Any]:
    """The single values in a list, an array or a Series, however they are nested."""
    if isinstance(value, np.ndarray | pd.DataFrame):
        value = np.asarray(value).ravel()
    if isinstance(value, Mapping | bytes) or callable(value) or depth > _DEEPEST:
        raise UnreadableError(
            "That is a function. Call it, with brackets." if callable(value) else ""
        )
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    found: list[Any] = []
    for item in islice(value, MOST_ITEMS + 1):
        found += leaves(item, depth + 1)
        if len(found) > MOST_ITEMS:
            raise UnreadableError(f"That has more than {MOST_ITEMS:,} items.")
    return found


def plain(text: str) -> str:
    """Text with a keyboard's minus signs, quotation marks and spaces."""
    if len(text) > _LONGEST_TEXT:
        raise UnreadableError("That is too long.")
    return text.translate(_PLAIN).strip()


def words(text: str) -> list[str]:
    """The runs of letters and digits, in lower case."""
    return re.findall(r"[^\W_]+", text.casefold())


def counted(number: int, noun: str) -> str:
    """As in "one number" and "3 numbers"."""
    return f"one {noun}" if number == 1 else f"{number} {noun}s"
