"""The rule that a lesson's prose quotes no number that its code does not give."""

import re
from decimal import Decimal

from support.lesson_text import cells, markdown, readable, tagged, where

_LABEL = r"\(?\d+(?:\.\d+)+[a-z]?\)?"
_NOT_NUMBERS = re.compile(
    rf"""(?:\b(?:exercise|section|table|equation|example|figure|chapter|theorem|eq\.|fig\.)s?|§§?)
        [\s*]*{_LABEL}(?:\s*(?:,\s*and|,|and|to|-|–)\s*{_LABEL})*
    | exercise\([^)]*\) | \b0\d\.\d+ | \\tag\{{[^}}]*\}} | ^\#+\ \d+\.\d+
    | \d+(?:\.\d+){{2,}} | \]\([^)]*\) | https?://\S+ | \bdoi:\s*\S+ | \b(?:style|width)="[^"]*"
    """,
    re.I | re.M | re.X,
)
_NUMBER = re.compile(
    r"""(?<![\d.])(?P<digits>\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?|(?<![a-zA-Z)])\.\d+)
    (?:[eE](?P<e>[-+]?\d+)
      | \s*(?:\\times|\\cdot|×)\s*10(?:\^\{?(?P<tex>-?\d+)\}?|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?
    (?=(?P<percent>\$?(?:\s*(?:to|and|-|–)\s*[\d.]+)?(?:\s|\\,)*(?:\\*%|per\ ?cent))?)""",
    re.X,
)
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def numbers(text):
    """Each number as written, and the values it may stand for, which keep its precision."""
    text = _NOT_NUMBERS.sub(" ", text).replace("{,}", ",")
    for match in _NUMBER.finditer(text):
        power = (match["e"] or match["tex"] or match["raised"] or "0").translate(_LOWERED)
        if abs(int(power)) < 400:  # beyond float64 it is a hash or a colour
            value = Decimal(f"{match['digits'].replace(',', '')}e{power}")
            yield match, [value, value.scaleb(-2)] if match["percent"] else [value]


def rounds_to(computed, quoted):
    return abs(computed - quoted) <= Decimal(5).scaleb(quoted.as_tuple().exponent - 1)


def unsupported_numbers(notebook):
    code = "\n".join(f"{cell.source}\n{readable(cell)}" for cell in cells(notebook, "code"))
    computed = {value for _, values in numbers(code) for value in values}
    for cell, text in markdown(notebook):
        if tagged(cell, "solution") and text == cell.source:
            continue
        given = {
            match["digits"] for g in cell.metadata.get("given", []) for match, _ in numbers(str(g))
        }
        for match, values in numbers(text):
            if "." not in match["digits"] or match["digits"] in given:
                continue
            if not any(rounds_to(number, value) for number in computed for value in values):
                yield (
                    f"{where(cell)}: {match[0]} is in no output or code cell. "
                    "Print it, or list it in the cell's 'given' metadata if it is an outside fact."
                )
