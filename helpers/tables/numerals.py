"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5 or $12 or 12%."""

import re
from collections.abc import Iterable
from functools import cache

from helpers.tables.reading import Cell, Options

MARK_NAMES = {".": "point", ",": "comma"}
_PLAIN = str.maketrans("\u2212\u2013\u00a0\u2009\u202f\u2019", "--   '")
_PLAIN |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width forms
_UNIT = re.compile(r"^([-+]?)(R?\$|[€£¥₹]) *| *([%$€£¥₹])$")
_BRACKETED = re.compile(r"([^\d(]*)\((.*)\)([^\d)]*)")  # the currency sign may be outside
_CHOICES = re.compile(r"(?:0|[1-9][0-9]*)(?:,(?:0|[1-9][0-9]*))*")
_UNIT_SIGN = re.compile(r"[%$€£¥₹]")


@cache
def _pattern(decimal: str, thousands: str | None) -> re.Pattern[str]:
    groupers = ",. '".replace(decimal, "") if thousands is None else thousands
    # Groups have three digits, or two before the last as in India.
    grouped = "".join(
        rf"|[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+|[1-9]\d?(?:[{mark}]\d\d)+[{mark}]\d{{3}}"
        for mark in groupers
    )
    digits = rf"(?:\d+{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:(?:{digits})(?:e[-+]?\d+)?|inf|infinity)", re.ASCII | re.I)


def split_unit(text: str) -> tuple[str, str]:
    """The numeral in plain characters, and its currency or percent sign.

    >>> split_unit("−$1,200")
    ('-1,200', '$')
    >>> split_unit("$-")  # zero, in a spreadsheet's accounting format
    ('0', '$')
    """
    if not text.isascii():
        text = text.translate(_PLAIN)
    if _UNIT_SIGN.search(text) and (unit := _UNIT.search(text)):
        numeral = (unit[1] or "") + text[: unit.start()] + text[unit.end() :]
        sign = unit[2] or unit[3]
        return "0" if numeral == "-" and sign != "%" else numeral, sign
    return text, ""


def to_number(cell: Cell, decimal: str, thousands: str | None = None) -> int | float | None:
    """The cell's value with this decimal mark, or None if it has none.

    >>> to_number("1.234,5", ","), to_number("1.234,5", "."), to_number("12,34", ".")
    (1234.5, None, None)
    """
    if not isinstance(cell, str):
        return cell
    text = split_unit(cell)[0]
    if not _pattern(decimal, thousands).fullmatch(text):
        return None
    text = text.replace("," if decimal == "." else ".", "").replace(",", ".")
    text = text.replace(" ", "").replace("'", "")
    return int(text) if len(text) <= 20 and text.lstrip("+-").isdigit() else float(text)


def with_leading_minus(cell: Cell) -> Cell:
    """A negative number as accountants write it, rewritten. Any other cell is unchanged.

    >>> with_leading_minus("(1,200)"), with_leading_minus("2.5-"), with_leading_minus("(none)")
    ('-1,200', '-2.5', '(none)')
    """
    if (
        isinstance(cell, str)
        and ("(" in cell or cell.endswith("-"))
        and not looks_like_number(cell)
    ):
        inside = _BRACKETED.fullmatch(cell)
        negative = "-" + ("".join(inside.groups()) if inside else cell.removesuffix("-"))
        if looks_like_number(negative):
            return negative
    return cell


def looks_like_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    text = split_unit(text)[0]
    return any(_pattern(mark, None).fullmatch(text) for mark in ".,")


def could_be_choices(cells: Iterable[Cell], *, loosely: bool = False) -> bool:
    """Whether the cells could list the boxes ticked on a form, with commas between them.

    Unless judged loosely, a list has no repeats and no number above 99.

    >>> could_be_choices(["1", "1,2", "2,3"]), could_be_choices(["1", "1,05"])
    (True, False)
    """
    several = False
    for cell in cells:
        text = cell if isinstance(cell, str) else f"{cell:g}"
        picks = text.split(",")
        unusual = len(set(picks)) < len(picks) or max(map(len, picks)) > 2
        if not _CHOICES.fullmatch(text) or (unusual and not loosely):
            return False
        several |= len(picks) > 1
    return several


def allowed_marks(options: Options) -> list[str]:
    """The decimal marks that the user's options leave open."""
    return [options.decimal] if options.decimal else [m for m in ".," if m != options.thousands]
