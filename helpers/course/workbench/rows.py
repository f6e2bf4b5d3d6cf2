"""The rows that a user means by ``9, 22`` or ``1-5``."""

import re
from itertools import compress

import pandas as pd

from helpers.errors import DataError
from helpers.report.names import match

_DASH = re.compile("[-\N{EN DASH}]")


def rows_typed(text: str, labels: "pd.Index") -> list[str]:
    """Each row that the text names, with ranges written out. A row's own label is never a range.

    Numbers range by value, and other labels by their place in the file. What is not understood
    is passed on as it is, for `study` to refuse.

    >>> rows_typed("2-4, 7", pd.RangeIndex(1, 9))
    ['2', '3', '4', '7']
    >>> rows_typed("a-c, b-c", pd.Index(["a", "b", "c", "a-c"]))
    ['a-c', 'b', 'c']
    """
    if not text.strip():
        return []
    names = labels.astype(str).tolist()
    if labels.dtype.kind in "iuf":
        text = text.replace("\N{MINUS SIGN}", "-")
    words = [text] if _named(text, names) else text.split(",")
    return [row for word in words if word.strip() for row in _range(word.strip(), labels, names)]


def _range(word: str, labels: "pd.Index", names: list[str]) -> list[str]:
    if label := _named(word, names):
        return [label]
    halves = ((word[: dash.start()], word[dash.end() :]) for dash in _DASH.finditer(word))
    readings = [[_named(half, names) for half in pair] for pair in halves]
    ranges = [[names.index(end) for end in ends] for ends in readings if all(ends)]
    if not ranges:
        return [word]
    if len(ranges) > 1:
        raise DataError(f"{word!r} could be more than one range. List the rows, with commas.")
    if labels.dtype.kind in "iuf":
        ends = labels[ranges[0]]
        return list(compress(names, (ends.min() <= labels) & (labels <= ends.max())))
    return names[min(ranges[0]) : max(ranges[0]) + 1]


def _named(word: str, names: list[str]) -> str:
    try:
        return match(word, names, "row")
    except DataError:
        return ""
