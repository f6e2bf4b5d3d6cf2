"""Cut lines of text into cells."""

import csv
import re
from typing import NamedTuple

from helpers.errors import DataError
from helpers.tables.cells import PADDED_DASH, is_comment, is_padded_dash, is_value, trim
from helpers.tables.fixed import split_fixed, split_names
from helpers.tables.reading import Cell, Record

# Text copied from a web page has no-break spaces. Within 1 234 they do not part two cells.
_HARD_SPACE = re.compile(r"(?<!\d)\u00a0|\u00a0(?!\d{3}(?!\d))")


class Dialect(NamedTuple):
    """How cells are set apart. A space stands for any run of spaces and tabs."""

    sep: str  # one character, "fixed", or "" for a single column
    quote: str = '"'


def split(lines: list[str], dialect: Dialect, first: int = 1) -> list[Record]:
    """A record for each row, empty ones too. `first` is the number of the first line."""
    if dialect.sep in (" ", "fixed"):
        lines = [line if line.isascii() else _HARD_SPACE.sub(" ", line) for line in lines]
    if dialect.sep == "fixed":
        return split_fixed(lines, first)
    if dialect.sep == " ":
        return _split_at_spaces(lines, dialect.quote, first)
    records: list[Record] = []
    done = 0  # lines that finished records have used
    # A quotation mark in a comment must not swallow the rows below it.
    feed = (
        line.replace(dialect.quote, "") + "\n"
        if line.startswith("#") and line.count(dialect.quote) % 2 and i == done
        else line + "\n"
        for i, line in enumerate(lines)
    )
    reader = csv.reader(
        feed, delimiter=dialect.sep or "\0", quotechar=dialect.quote, skipinitialspace=True
    )
    try:
        for cells in reader:
            if reader.line_num > done + 1 or (cells and cells[-1].endswith("\n")):
                _check_quotes(lines[done : reader.line_num], dialect, first + done)
            kept: list[Cell] = [PADDED_DASH if is_padded_dash(c) else trim(c) for c in cells]
            records.append(Record(first + done, kept))
            done = reader.line_num
    except csv.Error:
        raise DataError(
            f"A cell on line {first + done} runs on for over {csv.field_size_limit():,} "
            "characters. Close its quotation mark, or set the option sep."
        ) from None
    return records


def _check_quotes(lines: list[str], dialect: Dialect, line: int) -> None:
    """A cell may run over several lines only if its quotation marks are in order."""
    quote, sep = re.escape(dialect.quote), re.escape(dialect.sep or "\0")
    cell = rf" *+{quote}(?:[^{quote}]|{quote}{quote})*+{quote} *|(?! *{quote})[^{sep}\n]*+"
    if not re.fullmatch(rf"(?:{cell})(?:{sep}(?:{cell}))*+", "\n".join(lines)):
        raise DataError(
            f"A quotation mark on line {line} is not closed, and would swallow the rows below "
            "it. Close it or remove it."
        )


def _split_at_spaces(lines: list[str], quote: str, first: int) -> list[Record]:
    token = re.compile(rf"{quote}((?:[^{quote}]|{quote}{quote})*+){quote}(?![^ \t])|([^ \t]+)")
    rows: list[list[Cell]] = [
        [trim(inner.replace(quote * 2, quote) or bare) for inner, bare in token.findall(line)]
        for line in lines
    ]
    for i, row in enumerate(rows[:-1]):  # names such as "Body weight", above the first values
        if any(map(is_value, row)):
            continue
        below = next((later for later in rows[i + 1 : i + 4] if any(map(is_value, later))), None)
        if below and not is_comment(row):
            if len(row) > len(below) == len(split_names(lines[i])):
                rows[i] = split_names(lines[i])
            break
    return [Record(first + i, row) for i, row in enumerate(rows)]
