"""Headers of several rows, as survey programs write them."""

import re
from collections import Counter

from helpers.tables.cells import as_text, filled, is_value
from helpers.tables.reading import Cell

_IMPORT_ID = re.compile(r"""\{\s*["']ImportId["']""")  # Qualtrics' last header row
_ONE_ANSWER = {"response", "open-ended response"}  # SurveyMonkey's, under a one-column question
_SHORT_NAME = re.compile(r"[^\W\d][\w.]*")
_UNITS = re.compile(
    r"[kcmµun]?(m|g|l|s|mol|pa|w|j|v|hz)[23]?|min|hrs?|hours?|days?|years?|yrs?|sec|lbs?|ft|in"
    r"|mph|ppm|usd|eur|gbp|percent|pct|count|deg[cf]?|°[cf]?|[$€£¥₹%]",
    re.I,
)


def is_import_row(cells: list[Cell]) -> bool:
    """Whether the row holds Qualtrics' own identifiers, such as {"ImportId":"QID1"}."""
    return any(_IMPORT_ID.match(as_text(cell)) for cell in cells)


def is_answer_row(cells: list[Cell], above: list[Cell]) -> bool:
    """Whether the row is SurveyMonkey's second, which has "Response" under some questions."""
    marked = [j for j, cell in enumerate(cells) if as_text(cell).casefold() in _ONE_ANSWER]
    if not marked or any(j >= len(above) or above[j] == "" for j in marked):
        return False
    return (
        cells[0] == "" != above[0]
        or len(marked) == len(filled(cells)) > 1
        or ("Open-Ended Response" in cells)
    )


def interlock(upper: list[Cell], lower: list[Cell]) -> bool:
    """Whether each row names columns that the other leaves blank, as under merged cells."""
    if len(filled(upper)) < 2 or any(map(is_value, filled(upper))):
        return False
    shape = "".join("-lub"[(b != "") + 2 * (a != "")] for a, b in zip(upper, lower, strict=False))
    return "u" in shape and "bl" in shape


def combined(upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    """One name for each column: its own if that is distinct, or else with its group's before it.

    >>> combined(["id", "Age?", "mass", "", "size", ""], ["", "Response", "a", "b", "a", "c"])
    ['id', 'Age?', 'mass - a', 'mass - b', 'size - a', 'size - c']
    """
    width = max(len(upper), len(lower))
    tops, items = ([*map(as_text, row), *[""] * (width - len(row))] for row in (upper, lower))
    items = ["" if item.casefold() in _ONE_ANSWER else item for item in items]
    groups: list[str] = []
    for top, item in zip(tops, items, strict=True):
        groups.append(top or (groups[-1] if groups and item else ""))
    pairs = list(zip(groups, items, strict=True))
    uses = Counter(item or group for group, item in pairs)
    unclear = {group for group, item in pairs if item and (uses[item] > 1 or is_value(item))}
    return [
        f"{group} - {item}" if group and item and group in unclear else item or group
        for group, item in pairs
    ]


def are_descriptions(cells: list[Cell]) -> bool:
    """Whether at least half of the cells are questions or phrases, and not just names."""
    texts = [as_text(cell) for cell in filled(cells)]
    phrases = [text for text in texts if len(text.split()) > 2 or re.search(r"[?,(]", text)]
    return 2 * len(phrases) >= len(texts) > 0


def are_units(cells: list[Cell]) -> bool:
    """Whether every filled cell is a common unit of measurement."""
    return all(_UNITS.fullmatch(as_text(cell)) for cell in filled(cells))


def are_short_names(cells: list[Cell]) -> bool:
    """Whether the cells are distinct single words, and not units of measurement."""
    texts = [as_text(cell) for cell in cells]
    distinct = len(set(texts)) == len(texts) and all(map(_SHORT_NAME.fullmatch, texts))
    return distinct and 2 * sum(bool(_UNITS.fullmatch(text)) for text in texts) < len(texts)
