"""Read a user's file as a DataFrame."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from helpers.errors import DataError
from helpers.tables.body import gather
from helpers.tables.encoding import to_utf8
from helpers.tables.frame import make_frame
from helpers.tables.layout import find_layout
from helpers.tables.packages.read import package_format, read_package
from helpers.tables.reading import Options, Reading
from helpers.tables.source import Source, read_bytes
from helpers.tables.text import HEAD, read_text
from helpers.tables.workbook import is_workbook, read_sheet

_SEP_WORDS = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " ", "\\s+": " "}


def read_table(
    path: Source,
    *,
    sep: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip: int | None = None,
    sheet: str | int | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    labels: str | bool | None = None,
    dayfirst: bool | None = None,
    codes: bool | None = None,
) -> pd.DataFrame:
    """Read a CSV, text, Excel, Stata, SAS, SPSS or R data file, however it was saved.

    Whatever an option does not settle is guessed from the content. The guesses, and every line
    left out, are listed as sentences in ``table.attrs["reading"]``. SPSS and R files need the
    extra ``formats``.

    Parameters
    ----------
    path : str, path or binary file object
        At most 1 GB, and a workbook or R file also when unpacked.
    sep : str, optional
        One character, ``"tab"``, ``"space"`` (any run of spaces and tabs) or ``"fixed"``.
    decimal : {".", ","}, optional
        The decimal mark.
    thousands : {",", ".", " ", "'", ""}, optional
        The mark between groups of digits; ``""`` for none.
    encoding : str, optional
        Such as ``"cp1250"``.
    header : bool, optional
        Whether the table starts with column names. Without them, they are V1, V2 and so on.
    skip : int, optional
        How many lines of the file, or rows of the sheet, lie above the table.
    sheet : str or int, optional
        A sheet's name, or its number counted from 1. It also chooses among the data frames of an
        R file, or the data sets of a SAS transport file.
    missing : str, number, or a list of them, optional
        More marks for a missing value, such as ``-999``. In columns of text they replace the
        usual ones, so ``missing=[]`` keeps "NA" there as a word.
    labels : str or bool, optional
        The column that labels the rows; True for the first, False for none.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    codes : bool, optional
        True keeps the numbers of a Stata or SPSS column whose values all have labels. Otherwise
        such a column becomes categories.

    Returns
    -------
    DataFrame
        Rows are numbered from 1, unless the file labels them. A column of numbers with a stray
        word in it stays text, with a FitWarning that gives the word and its line.

    Raises
    ------
    DataError
        If the file cannot be read without losing or inventing something.

    Examples
    --------
    >>> from io import BytesIO
    >>> table = read_table(BytesIO(b"Trial 7\\ndose;time\\n0,5;12\\n1,5;?\\n"))
    >>> table
       dose  time
    1   0.5  12.0
    2   1.5   NaN
    >>> table.attrs["reading"][1]
    'The columns are separated by semicolons.'
    """
    return read_located(
        path,
        sep=sep,
        decimal=decimal,
        thousands=thousands,
        encoding=encoding,
        header=header,
        skip=skip,
        sheet=sheet,
        missing=missing,
        labels=labels,
        dayfirst=dayfirst,
        codes=codes,
    ).table


class Located(NamedTuple):
    """A table, and where in its file each row starts."""

    table: pd.DataFrame
    lines: NDArray[np.int64]
    unit: str  # "line", "sheet row" or "record"


def read_located(path: Source, *, sep: Any = None, missing: Any = None, **others: Any) -> Located:
    """What `read_table` does, keeping each row's place in the file."""
    options = Options(sep=_SEP_WORDS.get(str(sep), sep), missing=_markers(missing), **others)
    data = read_bytes(path)
    form = package_format(data)
    if options.sheet is not None and not (form.holds_several if form else is_workbook(data)):
        raise DataError("The file is not a workbook, so it has no sheets. Drop the option sheet.")
    if form:
        reading = Reading(options, unit="record")
        table = read_package(data, form, reading)
        table.attrs["reading"] = reading.notes
        return Located(table, np.arange(1, len(table) + 1), reading.unit)
    if is_workbook(data):
        reading = Reading(options, unit="sheet row")
        rows = [row for row in read_sheet(data, reading) if row.line > (options.skip or 0)]
        layout = find_layout(rows[:HEAD], reading)
        names, body, separator = layout.names, gather(rows, layout, reading), ""
    else:
        reading = Reading(options)
        data = to_utf8(data, reading)
        names, body, separator = read_text(data, reading)
    table = make_frame(names, body, separator, reading)
    table.attrs["reading"] = reading.notes
    return Located(table, body.lines, reading.unit)


def _markers(missing: str | float | Iterable[str | float] | None) -> frozenset[str] | None:
    if missing is None:
        return None
    marks = [missing] if isinstance(missing, str) or not isinstance(missing, Iterable) else missing
    return frozenset(str(mark).strip() for mark in marks)
