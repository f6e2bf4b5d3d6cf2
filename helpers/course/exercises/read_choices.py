"""Read letters, words and labels as people type them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from helpers.course.exercises.reading import (
    MOST_ITEMS,
    NEGATIONS,
    Form,
    UnreadableError,
    counted,
    leaves,
    plain,
    words,
)
from helpers.errors import listing, unknown

_BETWEEN = re.compile(r"[,;+&\n]|->|→")
_PAIR = re.compile(r"[:=]|->|→| is |(?<=\w) ?- ?(?=[A-Z\d])")
_RANGE = re.compile(r"(?<![\w.-])(\d{1,9}) *(?:-|\.\.+|…|to|through) *(\d{1,9})(?![\w-]|\.\d)")
_LEADING = re.compile(r"\W*(?:(?:option|answer|plan)\W+)?([a-z])\b(.*)", re.IGNORECASE | re.DOTALL)
_FILLER = frozenset(
    "and then plus both only the answer is are it it's i think option choice letter set row line "  # noqa: SIM905
    "panel plot curve arrow plan point case observation column predictor variable".split()
)
_INTERCEPT = ("const", "constant", "constant term", "intercept term")
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_FEW = 8  # options, which a message can list


@dataclass(frozen=True)
class ChoiceForm(Form):
    """Letters, words or labels: `size` of them in order, or any number if `size` is None.

    An option may list synonyms, as in ``"D|Cook's distance"``, and `texts` holds what the question
    says after each letter. Unless the form is `closed`, other words are read too, as they stand.

    Examples
    --------
    >>> ChoiceForm(None, options=["x1", "x2", "x3", "x4"]).read("X3 and x4")
    ['x3', 'x4']
    >>> ChoiceForm(options="AB", texts={"A": "the slope", "B": "the mean"}).read("(b) the mean")
    ['B']
    """

    options: Sequence[str] = ()
    texts: Mapping[str, str] = field(default_factory=dict)
    closed: bool = True
    item: ClassVar[str] = "answer"

    def expected(self) -> str:
        offered = self.closed and 0 < len(self.options) <= _FEW
        among = f" from {listing(self._labels)}" if offered else ""
        noun = "letter" if self._lettered else "label" if self.size is None else "name"
        if self.size == 1:
            return f'Give one {noun}{among}, in quotes, as in answer = "?".'
        if self.size is None and self._labels and all(map(str.isdigit, self._labels)):
            return "Give a list of labels, as in answer = [101, 205]."
        wanted = counted(self.size, noun) if self.size else f"{noun}s"
        example = ", ".join(['"?"'] * (self.size or 2))
        return f"Give a list of {wanted}{among}, as in answer = [{example}]{self._order()}."

    def items(self, given: Any) -> list[str]:
        if isinstance(given, pd.DataFrame | pd.Series) and self.size is None:
            self._refuse_values(given)
        given = self.unpacked(given)
        if isinstance(given, Mapping):
            return self._from_pairs([(label(name), value) for name, value in given.items()])
        texts = [plain(label(leaf)) for leaf in leaves(given)]
        if self.names:
            pieces = [
                piece
                for text in texts
                for piece in re.split(r"[,;\n]|\band\b", text)
                if piece.strip()
            ]
            pairs = [_PAIR.split(piece) for piece in pieces]
            if pairs and all(len(pair) == 2 for pair in pairs):
                return self._from_pairs([(name, value) for name, value in pairs])
        return [item for text in texts for item in self._from_text(text)]

    def _refuse_values(self, table: Any) -> None:
        """A filtered table holds its labels in its index, and its values may look like labels."""
        values = leaves(table)
        if any(
            isinstance(one, bool | np.bool_) or (isinstance(one, float) and one % 1)
            for one in values
        ):
            raise UnreadableError(
                "That holds values. Select the rows that you mean, and take their .index."
            )

    def _from_pairs(self, pairs: Sequence[tuple[str, Any]]) -> list[str]:
        if len(pairs) == 1:
            name, value = pairs[0]
            return self._from_text(f"{name}: {value}") if self._option(name) else self.items(value)
        if all(self.place(label(value)) >= 0 for _, value in pairs):
            pairs = [(label(value), name) for name, value in pairs]
        chosen = [self.items(leaves(value)) for value in self.in_order(pairs)]
        if any(len(one) != 1 for one in chosen):
            raise UnreadableError
        return [one for (one,) in chosen]

    def _from_text(self, text: str) -> list[str]:
        if option := self._option(text) or self._described(text):
            return [option]
        if self.size is None:
            if _normal(text) in {"none", "none of them"}:
                return []
            text = _RANGE.sub(_spelled_out, text)
        items = [item for piece in _BETWEEN.split(text) for item in self._from_piece(piece)]
        if not items:
            raise UnreadableError
        return items

    def _from_piece(self, piece: str) -> list[str]:
        """Take the longest option at each word. Every other word must be one that says nothing."""
        filler = _FILLER if self.closed else {"and"}  # an unlisted label might be "cases"
        tokens = piece.split()
        items: list[str] = []
        while tokens:
            for end in range(min(len(tokens), self._longest), 0, -1):
                if option := self._option(" ".join(tokens[:end])):
                    items.append(option)
                    break
            else:
                end, word = 1, _normal(tokens[0])
                if self._lettered and word and set(word.upper()) <= set(self._labels):
                    items += word.upper()
                elif word.isdigit() and self.size is None and self._numbered:
                    items.append(word)
                elif word and not {word, word.removesuffix("s")} & filler:
                    return self._unknown(piece)
            tokens = tokens[end:]
        return items

    def _unknown(self, piece: str) -> list[str]:
        if not self.closed:
            return [self._option(part) or _normal(part) for part in re.split(r" and ", piece)]
        if len(self.options) > _FEW and len(piece) < 40:
            raise UnreadableError(str(unknown("label", piece.strip(), self._labels)))
        raise UnreadableError

    def _option(self, text: str) -> str | None:
        text = text.strip()
        if text in self._labels:
            return text
        option = self._spellings.get(_normal(text))
        if option and option != text[:-1] and text.endswith("s") and text[:-1] in self._labels:
            raise UnreadableError(f"{text} may mean {text[:-1]} or {option}.")
        return option

    def _described(self, text: str) -> str | None:
        """The letter whose text this is, if it stands alone or follows that very letter."""
        for letter, description in self.texts.items():
            if _content(text) == _content(description):
                return letter
        match = _LEADING.match(text)
        if not match or (letter := match[1].upper()) not in self.texts:
            return None
        said, own = set(_content(match[2])), set(_content(self.texts[letter]))
        others = [set(_content(other)) for key, other in self.texts.items() if key != letter]
        if said and said <= own and not any(said <= other for other in others):
            return letter
        extra = said - own  # as in "C: the coefficient of girth changes"
        foreign = NEGATIONS.union(*others, map(str.casefold, self.texts))
        return letter if own <= said and len(extra) <= 2 and not extra & foreign else None

    @cached_property
    def _labels(self) -> list[str]:
        return [option.split("|")[0] for option in self.options]

    @cached_property
    def _lettered(self) -> bool:
        return bool(self._labels) and all(re.fullmatch("[A-Z]", one) for one in self._labels)

    @cached_property
    def _numbered(self) -> bool:
        return any(map(str.isdigit, self._labels))

    @cached_property
    def _longest(self) -> int:
        return max((len(spelling.split()) for spelling in self._spellings), default=1)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """Each way to write an option. An option's own name outranks another's plural."""
        own = {
            _normal(synonym): name
            for name, option in zip(self._labels, self.options, strict=True)
            for synonym in option.split("|")
        }
        also = dict.fromkeys(_INTERCEPT, own["intercept"]) if "intercept" in own else {}
        if "II" in self._labels:
            also |= {str(i): name for i, name in enumerate(_ROMAN, 1) if name in self._labels}
        if self.closed:  # otherwise a plural might be some other thing's name
            for spelling, name in own.items():
                also |= dict.fromkeys(_plurals(spelling), name)
        return also | own


def label(value: Any) -> str:
    """A label as text, the same whether it came as 9, 9.0 or "9"."""
    if isinstance(value, bool | np.bool_):
        raise UnreadableError("That is True or False.")
    if isinstance(value, float | np.floating):
        return f"{value:.12g}"
    if isinstance(value, str | Real | pd.Timestamp):
        return str(value)
    raise UnreadableError


def _normal(text: str) -> str:
    """Text without the letter case and punctuation that people vary."""
    text = re.sub(r"(?<=\d)\.0+\b", "", text.casefold())
    text = re.sub(r"(?:[\s_]|(?<!\d)\.|\.(?!\d)|(?<=[^\W\d])-(?=[^\W\d]))+", " ", text)
    return text.strip(" ()[]{}'\"`*:#").replace("'s ", "s ")


def _content(text: str) -> list[str]:
    return [word for word in words(text) if word not in {"the", "an", "of"}]


def _plurals(word: str) -> list[str]:
    if not re.search(r"[a-z]{3}$", word):
        return []
    return [f"{word}s", f"{word}es", re.sub("y$", "ies", word), re.sub("man$", "men", word)]


def _spelled_out(span: re.Match[str]) -> str:
    first, last = int(span[1]), int(span[2])
    if not 0 < last - first < MOST_ITEMS:
        raise UnreadableError
    return ", ".join(map(str, range(first, last + 1)))
