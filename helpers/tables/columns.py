"""Give each column its type: numbers, true and false, dates, times, or text."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from helpers.errors import DataError, listing
from helpers.tables.body import Body, Column
from helpers.tables.cells import (
    ERRORS,
    MISSING_IN_NUMBERS,
    MISSING_IN_TEXT,
    as_text,
    is_padded_dash,
    quoted,
    tidy,
)
from helpers.tables.clock import could_be_minutes, to_days
from helpers.tables.dates import has_short_year, has_zone, looks_like_date, to_dates
from helpers.tables.numerals import (
    MARK_NAMES,
    allowed_marks,
    could_be_choices,
    looks_like_number,
    split_unit,
    to_number,
    with_leading_minus,
)
from helpers.tables.reading import Cell, Reading

Numbers = list[int | float | None]
Values = NDArray[Any] | pd.api.extensions.ExtensionArray

_TRUTH = {"true": True, "false": False}
_EITHER_ORDER = re.compile(r"\d\d?[-/]\d")  # nobody writes 12.31.2024 with points
_TEXT = "str" if pd.api.types.pandas_dtype("str").kind == "O" else object  # object before pandas 3
_SAMPLE = 200  # cells that show whether a column is worth parsing


@dataclass(eq=False)
class _Cells:
    """A column as its distinct cells, so that each is parsed once."""

    name: str
    distinct: list[Cell]
    codes: NDArray[np.intp]  # each row's position in `distinct`
    present: NDArray[np.bool_]  # which distinct cells are not marks for a missing value
    numbers: dict[str, Numbers]  # under each decimal mark that reads the most cells
    has_dates: bool = False
    has_times: bool = False

    @property
    def filled(self) -> list[Cell]:
        """The distinct cells that are not marks for a missing value."""
        return [self.distinct[i] for i in np.flatnonzero(self.present)]

    def strays(self, parsed: NDArray[np.bool_]) -> NDArray[np.intp]:
        """The rows that hold something, but not something that was parsed."""
        return np.flatnonzero((self.present & ~parsed)[self.codes])

    def mostly(self, parsed: NDArray[np.bool_]) -> bool:
        """Whether at least half of the filled rows were parsed."""
        return bool(0 < (self.present & parsed)[self.codes].sum() >= len(self.strays(parsed)))


def type_columns(names: list[str], body: Body, sep: str, reading: Reading) -> list[Values]:
    """Parse the columns. One that shows its decimal mark settles it for those that do not."""
    columns = [
        _examine(name, column, reading) if column.dtype == object else column
        for name, column in zip(names, body.columns, strict=True)
    ]
    cells = [column for column in columns if isinstance(column, _Cells)]
    lists = [c for c in cells if not reading.options.decimal and _are_lists(c, sep)]
    shown = _marks_shown([c for c in cells if c not in lists])
    shown |= {body.decimal} if body.decimal else set()
    for column in lists:
        _settle_lists(column, shown, sep, reading)
    shown |= _marks_shown(lists)
    if "," in shown and not reading.options.decimal:
        if len(shown) == 1:
            reading.note("The decimal mark is a comma.")
        else:
            commas = [repr(column.name) for column in cells if list(column.numbers) == [","]]
            where = listing(commas) or "some columns"
            reading.doubt(
                f"The decimal mark is a comma in {where}, and a point in others. If the commas "
                "separate the items of a list, set the option decimal to '.'."
            )
    return [
        _typed(column, body, shown, sep, reading)
        if isinstance(column, _Cells)
        else finish_numbers(column, reading)
        for column in columns
    ]


def text_column(texts: list[Any]) -> Values:
    """Text in the dtype that this version of pandas uses for it, with NaN for a missing value."""
    return np.array(texts, dtype=object) if _TEXT is object else pd.array(texts, dtype="str")


def _marks_shown(columns: list[_Cells]) -> set[str]:
    """The decimal marks of the columns that can be read with only one."""
    return {
        next(iter(column.numbers))
        for column in columns
        if len(column.numbers) == 1 and column.mostly(_parsed(*column.numbers.values()))
    }


def _are_lists(cells: _Cells, sep: str) -> bool:
    """Whether 1,2 may be two choices. Between semicolons, some cells must also hold just one."""
    if list(cells.numbers) != [","] or not could_be_choices(cells.filled, loosely=sep == ","):
        return False
    return sep != ";" or any("," not in as_text(cell) for cell in cells.filled)


def _settle_lists(cells: _Cells, shown: set[str], sep: str, reading: Reading) -> None:
    """Keep such a column as text beside decimal points, and query it where nothing decides."""
    picks = [as_text(cell).split(",") for cell in cells.filled]
    example = ",".join(next(pick for pick in picks if len(pick) > 1))
    alone = {pick[0] for pick in picks if len(pick) == 1}
    if max(map(len, picks)) > 2:  # 1,2,3 is no number
        cells.numbers = {}
    elif shown == {"."}:
        cells.numbers = {}
        reading.doubt(
            f"Column {cells.name!r} was left as text, because other columns have decimal points, "
            f"so {example!r} looks like a list of choices. If it is a number, use a point."
        )
    elif not shown and sep != ";" and 2 * len(alone) >= len({x for pick in picks for x in pick}):
        reading.doubt(
            f"In column {cells.name!r}, {example!r} was read as {example.replace(',', '.')}. "
            "If it is a list of choices, set the option decimal to '.'."
        )


def _examine(name: str, column: Column, reading: Reading) -> _Cells:
    codes, found = pd.factorize(column)
    distinct: list[Cell] = [tidy(c) if isinstance(c, str) else c for c in found.tolist()]
    markers = MISSING_IN_NUMBERS | (reading.options.missing or frozenset())
    if "-" in distinct and "-" not in markers and (zeros := _with_zeros(name, column, reading)):
        return zeros
    present = np.array([cell not in markers for cell in distinct])
    cells = _Cells(name, distinct, codes, present, {})
    rows = codes[present[codes]]
    sample = [as_text(distinct[i]) for i in rows[:: len(rows) // _SAMPLE + 1]]
    cells.has_dates = any(map(looks_like_date, sample))
    cells.has_times = any(to_days(text) is not None for text in sample)
    if sample and not any(map(looks_like_number, sample)):
        return cells
    thousands = reading.options.thousands
    readings = {
        mark: [None if cell in markers else to_number(cell, mark, thousands) for cell in distinct]
        for mark in allowed_marks(reading.options)
    }
    failures = {mark: len(cells.strays(_parsed(numbers))) for mark, numbers in readings.items()}
    cells.numbers = {m: readings[m] for m in readings if failures[m] == min(failures.values())}
    return cells if _is_numeric(cells) else _with_negatives(cells, reading)


def _with_zeros(name: str, column: Column, reading: Reading) -> _Cells | None:
    """The column with the accounting format's dash read as 0, if that makes it all numbers."""
    dashes = np.array([isinstance(cell, str) and is_padded_dash(cell) for cell in column])
    if not dashes.any() or not _is_numeric(
        cells := _examine(name, np.where(dashes, "0", column), reading)
    ):
        return None
    reading.doubt(
        f"In column {name!r}, a dash was read as 0, as a spreadsheet's accounting format writes "
        "it. If it means a missing value, set the option missing to '-'."
    )
    return cells


def _with_negatives(cells: _Cells, reading: Reading) -> _Cells:
    """The column with (12) and 12- read as -12, if that makes it all numbers."""
    signed = [with_leading_minus(cell) for cell in cells.distinct]
    changed = [(old, new) for old, new in zip(cells.distinct, signed, strict=True) if old != new]
    if not changed:
        return cells
    again = _examine(cells.name, np.array(signed, dtype=object)[cells.codes], reading)
    if not _is_numeric(again):
        return cells
    old, new = changed[0]
    reading.doubt(
        f"In column {cells.name!r}, {old!r} was read as {new}, as accountants write it. "
        "If such numbers are not negative, correct the file."
    )
    return again


def _parsed(numbers: Numbers) -> NDArray[np.bool_]:
    return np.array([number is not None for number in numbers])


def _is_numeric(cells: _Cells) -> bool:
    return any(not cells.strays(_parsed(numbers)).size for numbers in cells.numbers.values())


def _typed(cells: _Cells, body: Body, shown: set[str], sep: str, reading: Reading) -> Values:
    if _is_numeric(cells):
        if (units := _units(cells, reading)) is not None:
            mark = _choose_mark(cells, body, shown, sep, reading)
            if units:
                reading.note(f"The sign {units} was left off the numbers in {cells.name!r}.")
            return finish_numbers(_spread(cells.numbers[mark], cells), reading)
    elif cells.has_times and (days := _days(cells, body, reading)) is not None:
        return days[cells.codes]
    elif cells.numbers and cells.mostly(parsed := _parsed(next(iter(cells.numbers.values())))):
        _report_strays(cells, parsed, "numbers", body, reading)
    elif all(as_text(cell).lower() in _TRUTH for cell in cells.filled):
        truths = pd.array([_TRUTH.get(as_text(c).lower()) for c in cells.distinct], "boolean")
        return truths[cells.codes].to_numpy(bool) if cells.present.all() else truths[cells.codes]
    elif cells.has_dates and (dates := _dates(cells, body, reading)) is not None:
        return dates[cells.codes]
    given = reading.options.missing
    markers = MISSING_IN_TEXT if given is None else given | ERRORS | {""}
    texts = [np.nan if text in markers else text for text in map(as_text, cells.distinct)]
    return text_column(texts)[cells.codes]


def _units(cells: _Cells, reading: Reading) -> str | None:
    """The column's currency or percent sign, if any; None if its cells disagree."""
    units = {split_unit(cell)[1] if isinstance(cell, str) else "" for cell in cells.filled}
    if "%" not in units:
        units.discard("")  # a bare amount is in the same money, but 0.5 may be 50%
    if len(units) < 2:
        return "".join(units)
    reading.doubt(
        f"Column {cells.name!r} was left as text, because it mixes units: "
        f"{listing(sorted(unit or 'none' for unit in units))}. Convert them to one."
    )
    return None


def _choose_mark(cells: _Cells, body: Body, shown: set[str], sep: str, reading: Reading) -> str:
    """Settle whether 1,234 or 1.234 is near one or near a thousand."""
    if len(cells.numbers) == 1:
        return next(iter(cells.numbers))
    differ = np.array([a != b for a, b in zip(*cells.numbers.values(), strict=True)])
    if not differ.any():
        return "."
    row = int(differ[cells.codes].argmax())
    example = as_text(cells.distinct[cells.codes[row]])
    where = f"{example!r} in column {cells.name!r} ({reading.place(body.lines[row])})"
    if len(shown) == 1:
        mark, sure = next(iter(shown)), True
    elif sep == "," or (sep != ";" and "," not in example and not shown):
        # Three decimals throughout are usual; 950 beside 1.200 is not.
        texts = [as_text(cell) for cell in cells.distinct]
        hundreds = any(re.fullmatch(r"-?\d{3}", text) for text in texts)
        mark, sure = ".", "," not in example and not hundreds
    else:
        point, comma = (as_text(float(to_number(example, mark) or 0)) for mark in ".,")
        raise DataError(
            f"{where} could be {point} or {comma}, and nothing in the file says which. "
            "Set the option decimal to '.' for the first, or to ',' for the second."
        )
    if not sure or mark not in example:
        other = ".,".replace(mark, "")
        (reading.note if sure else reading.doubt)(
            f"{where} was read as {to_number(example, mark)}. "
            f"If the decimal mark is a {MARK_NAMES[other]}, set the option decimal to {other!r}."
        )
    return mark


def _spread(numbers: Numbers, cells: _Cells) -> Column:
    """Each row's number, with every digit of long whole numbers where int64 can hold them."""
    whole = all(isinstance(number, int) and abs(number) < 2**63 for number in numbers)
    spread: Column = np.array(numbers, dtype=np.int64 if whole else np.float64)[cells.codes]
    return spread


def without_codes(numbers: Column, reading: Reading) -> Column:
    """Blank the user's codes for missing, such as -999."""
    for marker in reading.options.missing or ():
        code = to_number(marker.replace(",", "."), ".", "")
        if code is not None and (numbers == code).any():
            numbers = np.where(numbers == code, np.nan, numbers)
    return numbers


def finish_numbers(numbers: Column, reading: Reading) -> Values:
    """Blank the codes for missing, and store whole numbers as integers."""
    numbers = without_codes(numbers, reading)
    if numbers.dtype != np.float64 or not float(numbers[0]).is_integer():
        return numbers
    whole = (np.abs(numbers) <= 2**53).all() and (numbers == np.round(numbers)).all()
    return numbers.astype(np.int64) if whole else numbers


def _days(cells: _Cells, body: Body, reading: Reading) -> NDArray[np.float64] | None:
    """Times and durations in days. Among them, a workbook's plain number already counts days."""
    found = [to_days(cell) if isinstance(cell, str) else cell for cell in cells.distinct]
    days = without_codes(np.where(cells.present, np.array(found, dtype=float), np.nan), reading)
    parsed = _parsed(found)
    if not cells.mostly(parsed):
        return None
    if cells.strays(parsed).size:
        _report_strays(cells, parsed, "times", body, reading)
        return None
    texts = [cell for cell in cells.filled if isinstance(cell, str)]
    unsure = list(filter(could_be_minutes, texts))
    example = (unsure or texts)[0]
    sentence = (
        f"Column {cells.name!r} holds times or durations, which are counted in days: "
        f"{example!r} is {to_days(example):.6g}."
    )
    if unsure:
        reading.doubt(f"{sentence} If that is minutes and seconds, divide the column by 60.")
    else:
        reading.note(f"{sentence} Multiply by 24 for hours, or by 1440 for minutes.")
    return days


def _dates(cells: _Cells, body: Body, reading: Reading) -> NDArray[np.datetime64] | None:
    texts = [as_text(cell) for cell in cells.distinct]
    given = reading.options.dayfirst
    two_ways = any(map(_EITHER_ORDER.match, texts))
    orders = [given] if given is not None else [True, False] if two_ways else [True]
    texts = [text if present else "" for text, present in zip(texts, cells.present, strict=True)]
    readings = [to_dates(texts, dayfirst=order) for order in orders]
    dates, *others = sorted(readings, key=lambda dates: np.isnat(dates).sum())
    parsed = ~np.isnat(dates)
    if not cells.mostly(parsed):
        return None
    if cells.strays(parsed).size:
        _report_strays(cells, parsed, "dates", body, reading)
        return None
    other = others[0] if others else dates
    if not np.isnat(other[parsed]).any() and (differ := parsed & (other != dates)).any():
        example = texts[differ.argmax()]
        reading.doubt(
            f"Column {cells.name!r} was left as text, because dates such as {example!r} could "
            "have the day or the month first. Set the option dayfirst to true or false."
        )
        return None
    first = int(parsed.argmax())
    read_as = str(pd.Timestamp(dates[first])).removesuffix(" 00:00:00")
    reading.note(
        f"Column {cells.name!r} holds dates: {texts[first]!r} is {read_as}"
        + " in UTC" * has_zone(texts[first])
        + ", and two-digit years run from 1969 to 2068" * has_short_year(texts[first])
        + "."
    )
    return dates


def _report_strays(
    cells: _Cells, parsed: NDArray[np.bool_], kind: str, body: Body, reading: Reading
) -> None:
    rows = cells.strays(parsed)
    shown = [
        f"{quoted([cells.distinct[cells.codes[row]]])} on {reading.place(body.lines[row])}"
        for row in rows[:3]
    ]
    more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
    reading.doubt(
        f"Column {cells.name!r} was left as text, because among its {kind} it holds "
        f"{', '.join(shown)}{more}. Correct the file, or list words that mean a missing value in "
        "the option missing."
    )
