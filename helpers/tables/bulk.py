"""Read a long, regular file with pandas' C parser, and check that it read every line as ours would.

That parser pads short rows, and accepts "1.2.3" as a number once it is told of a thousands
separator. So it is trusted only with plain numbers, and any surprise sends the file to `gather`.
"""

import io
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from helpers.tables.body import Body, Column, footer_size, is_remark, report_empty, report_footer
from helpers.tables.cells import MISSING_IN_NUMBERS, filled, is_word
from helpers.tables.layout import Layout
from helpers.tables.numerals import allowed_marks, could_be_choices, to_number
from helpers.tables.reading import Cell, Reading, Record
from helpers.tables.split import Dialect, split

# Before pandas 3.1, the default parser can be wrong in a number's last digits.
_PANDAS = tuple(int(part) for part in pd.__version__.split(".")[:2])
EXACT_FLOATS: dict[str, Any] = {} if _PANDAS >= (3, 1) else {"float_precision": "round_trip"}

_BLOCK = 1 << 23  # bytes parsed at a time
_THREADS = 4
_TAIL = 100  # last lines, among which notes below the table are looked for
_EXACT = 2.0**53  # whole numbers above this lose digits in a float


def read_bulk(
    data: bytes, head: list[Record], layout: Layout, dialect: Dialect, reading: Reading
) -> Body | None:
    """The body of the file, or None if it has to be read line by line."""
    width = len(layout.names)
    sample = [r.cells for r in head if r.line >= layout.first and len(r.cells) == width]
    if width < 2 or len(dialect.sep.encode()) != 1 or not sample:
        return None
    if dialect.sep == " " and "\u00a0".encode() in data:
        return None
    markers = MISSING_IN_NUMBERS | (reading.options.missing or frozenset())
    columns = [[row[j] for row in sample if row[j] not in markers] for j in range(width)]
    lists = [could_be_choices(cells) for cells in columns]  # those are judged as whole columns
    decimal = _decimal_mark([c for c, odd in zip(columns, lists, strict=True) if not odd], reading)
    mark = decimal or "."
    if mark == dialect.sep:
        return None
    plain = [j for j, cells in enumerate(columns) if all(_is_plain(c, mark) for c in cells)]
    plain = [j for j in plain if not lists[j]]
    start = 0
    for _ in range(layout.first - 1):
        start = data.index(b"\n", start) + 1
    try:
        stop, notes, tail = _tail(data, start, dialect, width)
        parser = _Parser(data, _blocks(data, start, stop), dialect, width)
        blocks = parser.parse(mark, plain, list(markers))
        empty = parser.empty_rows(blocks)
        sure = [j for j in plain if all(_is_sure(block[j], decimal) for block in blocks)]
        if sure != plain:
            blocks = parser.parse(mark, sure, list(markers))
    except (ValueError, OverflowError):  # a row of another length, an open quotation mark
        return None
    found = [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
    lines = np.arange(len(found[0])) + layout.first
    if empty:
        found, lines = [np.delete(column, empty) for column in found], np.delete(lines, empty)
    if notes:
        shift = int(lines[-1]) - tail[-notes - 1].line
        report_footer([Record(r.line + shift, r.cells) for r in tail], notes, reading)
    report_empty([i + layout.first for i in empty], reading)
    return Body(found, lines, decimal)


def _tail(data: bytes, start: int, dialect: Dialect, width: int) -> tuple[int, int, list[Record]]:
    """Where the rows end, how many notes lie below them, and the last rows with those notes."""
    lines = data[max(start, len(data) - _BLOCK) :].rsplit(b"\n", _TAIL)[1:]
    records = split([line.decode("utf-8") for line in lines], dialect)
    rows = [record for record in records if filled(record.cells)]
    if not rows or len(records) != len(lines) or any(is_remark(row, width) for row in rows):
        raise ValueError("an irregular end")
    size = footer_size(rows, width)
    below = lines[rows[-size - 1].line :]
    return len(data) - sum(len(line) + 1 for line in below), size, rows


def _blocks(data: bytes, start: int, stop: int) -> list[slice]:
    """Runs of whole lines, without the line ends between the runs."""
    blocks = []
    while (end := data.find(b"\n", start + _BLOCK, stop)) >= 0:
        blocks.append(slice(start, end))
        start = end + 1
    return [*blocks, slice(start, stop)]


@dataclass(frozen=True)
class _Parser:
    """Parses a block at a time. pandas' own chunks let a long row through at their seams."""

    data: bytes
    blocks: list[slice]
    dialect: Dialect
    width: int

    def parse(self, decimal: str, numeric: list[int], markers: list[str]) -> list[list[Column]]:
        """Each block's columns, with one row for each line."""
        sep = self.dialect.sep
        ruler = sep.join("0" * self.width).encode()  # sets the length that no row may exceed

        missing: dict[Any, list[str]] = dict.fromkeys(numeric, markers)

        def parse_block(block: slice) -> list[Column]:
            text = b"\n".join([ruler, memoryview(self.data)[block], b""])
            frame = pd.read_csv(
                io.BytesIO(text),
                sep=r"\s+" if sep == " " else sep,
                quotechar=self.dialect.quote,
                decimal=decimal,
                header=None,
                dtype={j: object for j in range(self.width) if j not in numeric},
                na_values=missing,
                keep_default_na=False,
                skipinitialspace=True,
                skip_blank_lines=False,
                low_memory=False,
                **EXACT_FLOATS,
            )
            count = int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
            if frame.shape != (count, self.width):
                raise ValueError("a cell of several lines")
            return [column.to_numpy()[1:] for _, column in frame.items()]

        if len(self.blocks) == 1 or sys.platform == "emscripten":  # a browser has no threads
            return list(map(parse_block, self.blocks))
        with ThreadPoolExecutor(min(_THREADS, os.cpu_count() or 1)) as pool:
            return list(pool.map(parse_block, self.blocks))

    def empty_rows(self, parsed: list[list[Column]]) -> list[int]:
        """The positions of the empty rows, having checked that the others are full rows of data."""
        empty, offset = [], 0
        for block, columns in zip(self.blocks, parsed, strict=True):
            suspects = _suspects(columns)
            lines = self.data[block].split(b"\n") if suspects else []
            records = split([lines[i].decode("utf-8") for i in suspects], self.dialect)
            for i, record in zip(suspects, records, strict=True):
                if not any(record.cells):
                    empty.append(offset + i)
                elif len(record.cells) != self.width or is_remark(record, self.width):
                    raise ValueError("a short row or a comment")
            offset += len(columns[0])
        return empty


def _is_plain(cell: Cell, mark: str) -> bool:
    return to_number(cell, mark, "") is not None


def _decimal_mark(columns: list[list[Cell]], reading: Reading) -> str | None:
    """The decimal mark, if the options or the sample's columns of numbers leave just one."""
    marks = allowed_marks(reading.options)
    for cells in columns:
        fitting = [m for m in ".," if all(to_number(cell, m) is not None for cell in cells)]
        if len(fitting) == 1 and len(marks) > 1:
            return fitting[0]
    return marks[0] if len(marks) == 1 else None


def _is_sure(column: Column, decimal: str | None) -> bool:
    """Whether the parser's numbers are beyond doubt."""
    if column.dtype != np.int64 and (column.dtype != np.float64 or decimal is None):
        return False
    return not (np.fmax.reduce(column) >= _EXACT or np.fmin.reduce(column) <= -_EXACT)


def _suspects(columns: list[Column]) -> list[int]:
    """The rows that may be short, empty or not data at all, by their first and last cells."""
    first, last = columns[0], columns[-1]
    odd = pd.isna(last)
    if last.dtype == object:
        odd |= last == ""
    if first.dtype == object:
        signs = [
            cell for cell in pd.unique(first) if not str(cell)[:1].isalnum() and is_word(str(cell))
        ]
        odd |= pd.Series(first).isin(signs).to_numpy()
    return [int(i) for i in np.flatnonzero(odd)]
