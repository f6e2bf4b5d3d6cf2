"""Read a class list as a registrar or a learning platform exports it. Every cell stays text."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from helpers.errors import DataError, listing
from helpers.tables.cells import as_text
from helpers.tables.encoding import to_utf8
from helpers.tables.reading import Options, Reading, Record
from helpers.tables.source import read_bytes
from helpers.tables.split import Dialect, split
from helpers.tables.workbook import is_workbook, read_sheet

MOST_STUDENTS = 5000
_TOP = 30  # rows among which the column names are sought
_ID_COLUMNS = (  # best first, as they read without spaces and punctuation
    "(student|candidate|registration|matric(ulation)?)(id|number|no|nr|num)|matrikel(nummer|nr)",
    "idnumber|sisuserid|orgdefinedid|sid",
    "id|(user|net|campus|person|empl|u)id",
    "username|login(id)?|identifier",
    "email(address)?",
)
_NAME_COLUMNS = (
    ("(first|given|fore)names?|vorname", "(last|family|sur)name|nachname|name"),
    ("(student|full)?name|student",),
)
_NO_STUDENT = re.compile("pointspossible|(manualposting)+")  # rows of a Canvas gradebook
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d+", re.IGNORECASE)
Row = tuple[int, list[str]]


class Roster(NamedTuple):
    """Each student's id and name, in the order of the list, and how the list was read."""

    names: dict[str, str]
    notes: list[str]


def read_roster(path: Path, id_column: str | None = None) -> Roster:
    """Raises `DataError` for a student without an id, and for two students who share one."""
    reading = Reading(Options())
    patterns = _ID_COLUMNS if id_column is None else (re.escape(_squeezed(id_column)),)
    header, column, rows = _layout(_tables(read_bytes(path), reading), patterns, id_column)
    notes = [f"The ids are in the column {header[column]!r}."] if header else []
    parts = _name_columns(header, column)
    names: dict[str, str] = {}
    for line, cells in rows:
        cells = cells + [""] * (len(header) - len(cells))
        student, name = cells[column], " ".join(filter(None, (cells[j] for j in parts)))
        place, whole = f"row {line} of the class list", " ".join(filter(None, cells))
        is_footer = student == whole and " " in student and sum(map(bool, header)) > 1
        if is_footer or cells == header or (not student and _NO_STUDENT.match(_squeezed(whole))):
            notes.append(f"Left out {place}, which is not a student: {whole[:60]!r}.")
        elif not student:
            raise DataError(
                f"There is no id in {place} ({whole[:60]!r}). Add it, or delete the row."
            )
        elif _ROUNDED.fullmatch(student):
            raise DataError(
                f"A spreadsheet has rounded the id in {place} to {student}. Export the list again."
            )
        elif names.get(student, name) != name:
            raise DataError(
                f"The id {student!r} in {place} belongs to both {names[student]!r} and {name!r}. "
                "Correct it, or choose another column with --id-column."
            )
        elif student in names:
            notes.append(f"The id {student!r} is listed again in {place}. It gets one notebook.")
        else:
            names[student] = name
    if not 0 < len(names) <= MOST_STUDENTS:
        raise DataError(
            f"{path} lists {len(names):,} students. It must list 1 to {MOST_STUDENTS:,}."
        )
    return Roster(names, notes)


def _tables(data: bytes, reading: Reading) -> list[list[Row]]:
    """The filled rows of a workbook, or of a text file as each usual separator divides them."""
    if is_workbook(data):
        return [_filled(read_sheet(data, reading))]
    lines = to_utf8(data, reading).decode("utf-8").split("\n")
    tables = []
    for separator in ",;\t|":
        with suppress(DataError):  # quotation marks make sense only with the right separator
            tables.append(_filled(split(lines, Dialect(separator))))
    return tables or [_filled(split(lines, Dialect(",")))]


def _filled(records: list[Record]) -> list[Row]:
    rows = ((one.line, [" ".join(as_text(c).split()) for c in one.cells]) for one in records)
    return [(line, cells) for line, cells in rows if any(cells)]


def _layout(
    tables: list[list[Row]], patterns: tuple[str, ...], chosen: str | None
) -> tuple[list[str], int, list[Row]]:
    """The column names, the position of the ids, and the rows below the names."""
    found = [
        (-sum(map(bool, cells)), rank, i, j, rows)
        for rows in tables
        for i, (_, cells) in enumerate(rows[:_TOP])
        for rank, pattern in enumerate(patterns)
        for j, cell in enumerate(cells)
        if cell and re.fullmatch(pattern, _squeezed(cell))
    ]
    if found:
        *_, i, j, rows = min(found, key=lambda one: one[:4])
        return rows[i][1], j, rows[i + 1 :]
    widest = max((cells for rows in tables for _, cells in rows[:_TOP]), key=len, default=[])
    if len(widest) > 1 or chosen is not None:
        raise DataError(
            f"The class list has no column named {chosen or 'id'!r}, or similarly. It begins with "
            f"{listing(map(repr, widest), most=20)}. Choose the column with --id-column, or add a "
            "first row that names the columns."
        )
    rows = tables[0]
    digits = [any(map(str.isdigit, cells[0])) for _, cells in rows]
    if rows[1:] and (_name_columns(rows[0][1], -1) or (not digits[0] and all(digits[1:]))):
        return rows[0][1], 0, rows[1:]
    return [], 0, rows


def _name_columns(header: list[str], id_column: int) -> list[int]:
    columns = {j: _squeezed(cell) for j, cell in enumerate(header) if j != id_column}
    for patterns in _NAME_COLUMNS:
        found = [[j for j in columns if re.fullmatch(one, columns[j])] for one in patterns]
        if all(found):
            return [positions[0] for positions in found]
    return []


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
