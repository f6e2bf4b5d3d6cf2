"""What one cell looks like: a gap, a value or a word."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from helpers.tables.dates import looks_like_date
from helpers.tables.numerals import looks_like_number
from helpers.tables.reading import Cell

# What a spreadsheet writes into a CSV file for a formula that failed, in several languages.
ERRORS = frozenset(
    """
    #DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED! #ERROR!
    #NV #WERT! #ZAHL! #BEZUG! #VALEUR! #NOMBRE! #NOM? #NUL! #N/D #VALOR! #NÚM! #NOME? #VALORE! #RIF!
    #¡DIV/0! #¡VALOR! #¡NUM! #¡REF! #¿NOMBRE? #DEEL/0! #N/B #WAARDE! #GETAL! #VERW! #NAAM?
    """.split()  # noqa: SIM905
) | {f"Err:{number}" for number in range(501, 541)}
MISSING_IN_TEXT = ERRORS | {"", "?", ".", "NA", "N/A", "n/a", "NaN", "<NA>", "NULL"}
PADDED_DASH = "-   "  # zero in a spreadsheet's accounting format, when it has no currency sign
# Among words these may mean something (sodium, "no garage"); among numbers they cannot.
MISSING_IN_NUMBERS = MISSING_IN_TEXT | frozenset(
    {"na", "Na", "n.a.", "N.A.", "nan", "NAN", "NaT", "null", "Null", "None", "..", "*", "\\N"}
)
_SPACES = " \t\n\r\f\v\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff"
_RULE = re.compile(r"[-=_+:| ]*([-=_])\1\1[-=_+:| ]*")


def trim(cell: str) -> str:
    """The cell without the spaces around it, invisible ones included."""
    return cell.strip(_SPACES)


def is_padded_dash(cell: str) -> bool:
    """Whether an untrimmed cell is that zero. Any other dash may as well mean a missing value."""
    return cell in (PADDED_DASH, " " + PADDED_DASH)


def tidy(cell: str) -> str:
    """One spelling for text that looks the same: composed accents, and ordinary spaces."""
    if cell.isascii():
        return trim(cell)
    return unicodedata.normalize("NFC", trim(cell)).replace("\u00a0", " ")


def as_text(cell: Cell) -> str:
    """The cell as a spreadsheet shows it.

    >>> as_text(2019.0), as_text(0.5)
    ('2019', '0.5')
    """
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


@lru_cache(maxsize=4096)  # each guess looks again at the same few lines
def is_value(cell: Cell) -> bool:
    """Whether the cell is a number or a date in some convention. A time may be a column's name."""
    if not isinstance(cell, str) or cell == PADDED_DASH:
        return True
    return looks_like_number(cell) or looks_like_date(cell)


def is_word(cell: Cell) -> bool:
    """Whether the cell is neither a value nor a mark for a missing one."""
    return cell not in MISSING_IN_NUMBERS and not is_value(cell)


def filled(cells: Iterable[Cell]) -> list[Cell]:
    """The cells that are not blank."""
    return [cell for cell in cells if cell != ""]


def is_rule(cells: list[Cell]) -> bool:
    """Whether the row is a line drawn with dashes."""
    return any(cells) and all(_RULE.fullmatch(as_text(cell)) for cell in filled(cells))


def is_comment(cells: list[Cell]) -> bool:
    """Whether the row starts as a comment does."""
    first = as_text(cells[0]) if cells else ""
    return first.startswith(("#", "//", "%")) and first not in ERRORS


def quoted(cells: Iterable[Cell]) -> str:
    """The start of a row or cell, on one line, for a message."""
    text = " ".join(map(as_text, filled(cells)))
    return repr(text if len(text) <= 60 else text[:57] + "...")
