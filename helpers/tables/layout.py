"""Tell titles from the header, and the header from the data."""

import re
from dataclasses import dataclass
from itertools import pairwise

from helpers.errors import DataError, listing
from helpers.tables.cells import as_text, filled, is_comment, is_rule, is_value, is_word, quoted
from helpers.tables.headers import (
    are_descriptions,
    are_short_names,
    are_units,
    combined,
    interlock,
    is_answer_row,
    is_import_row,
)
from helpers.tables.reading import Cell, Reading, Record
from helpers.tables.sniff import usual_width

_MOST_FACTS = 20  # lines of "Operator, Smith" that an instrument may put above its table
_MOST_HEADERS = 4  # rows of names, questions, units and the like


@dataclass(frozen=True)
class Layout:
    """Where the data are."""

    names: list[str]  # one for each cell of a row; blank where the file gives none
    first: int  # the line of the first row of data


def find_layout(head: list[Record], reading: Reading, sep: str = "") -> Layout:
    """Read the layout from the top of the file."""
    records = [record for record in head if filled(record.cells) and not is_rule(record.cells)]
    if not records:
        remedy = "Lower the option skip." if reading.options.skip else "Check that it was saved."
        raise DataError(f"The file holds no table. {remedy}")
    rows = [r.cells for r in records if not is_comment(r.cells)] or [r.cells for r in records]
    width = usual_width(rows)
    used = sorted({j for row in rows if len(row) == width for j, c in enumerate(row) if c != ""})
    if reading.options.header is not False and (survey := _survey(records, width, sep, reading)):
        return survey
    start = 0 if reading.options.skip is not None else _table_start(records, used, sep)
    top, below = records[start], records[start + 1 :]
    if is_comment(top.cells) and start < len(records) - 1:
        top = _uncommented(top, used)
    body = [record.cells for record in below if len(record.cells) > used[-1]]
    has_header = reading.options.header
    if has_header is None:
        has_header = _is_header(top, body, reading)
    _report_titles(records[:start], has_header, sep, reading)
    if not has_header:
        reading.note("There is no header, so the columns were named V1, V2 and so on.")
        return Layout([""] * width, top.line)
    count = _more_headers(below, reading)
    extra, below, body = below[:count], below[count:], body[count:]
    if are_descriptions(top.cells) and reading.options.skip is None:
        short = (r for r in extra if len(r.cells) == len(top.cells) and are_short_names(r.cells))
        if names := next(short, None):
            top, extra = names, [top, *(record for record in extra if record is not names)]
    reading.note(f"The column names are on {reading.place(top.line)}.")
    for record in extra:
        reading.doubt(
            f"The words on {reading.place(record.line)}, {quoted(record.cells)}, were taken for "
            "units or descriptions and left out. If they are the names, set the option skip to "
            f"{record.line - 1}."
        )
    if not below:
        raise DataError(
            f"The file has names on {reading.place(top.line)} and no rows below them. "
            "If that is a row of data, set the option header to false."
        )
    return Layout(_names(top.cells, body, width, sep), below[0].line)


def _survey(records: list[Record], width: int, sep: str, reading: Reading) -> Layout | None:
    """The layout under a header of several rows that is known by its own marks."""
    for i in range(1, min(len(records), _MOST_HEADERS + 2)):
        above, record, below = records[i - 1], records[i], records[i + 1 :]
        if is_import_row(record.cells):
            start = i - 2 if i > 1 and len(filled(records[i - 2].cells)) > width / 2 else i - 1
            names = records[start].cells
            lines = listing(r.line for r in records[start + 1 : i + 1])
            sentence = (
                f"The column names are on {reading.place(records[start].line)}. Left out as a "
                f"survey's questions and identifiers: {reading.unit} {lines}."
            )
        elif any(is_value(cell) for r in records[:i] for cell in r.cells):
            continue
        elif is_answer_row(record.cells, above.cells) or (
            interlock(above.cells, record.cells)
            and _only_names(record.cells, [r.cells for r in below])
        ):
            start, names = i - 1, combined(above.cells, record.cells)
            sentence = (
                f"The column names were put together from {reading.unit}s {above.line} and "
                f"{record.line}."
            )
        else:
            continue
        if not below:
            raise DataError("The file has a header of several rows, and no rows of data below it.")
        _report_titles(records[:start], True, sep, reading)
        reading.note(sentence)
        return Layout(_names(names, [r.cells for r in below], width, sep), below[0].line)
    return None


def _table_start(records: list[Record], used: list[int], sep: str) -> int:
    """The position of the header, or of the first row if there is none."""
    start = next((i for i, r in enumerate(records) if not _is_title(r.cells, used)), 0)
    if (later := _header_below_facts(records, start, used)) is not None:
        return later
    if start and any(map(is_value, records[start].cells)):
        above = records[start - 1]
        if is_comment(above.cells) and _spans(_uncommented(above, used), used):
            return start - 1  # "# x y z", as NumPy writes it, or a first column called "#"
    if sep in (" ", "fixed") and not _spans(records[start], used) and start + 1 < len(records):
        return start + (used[-1] < len(records[start].cells) and is_word(records[start].cells[0]))
    return start


def _header_below_facts(records: list[Record], start: int, used: list[int]) -> int | None:
    """A header under lines that are as wide as the table. An empty line is the surest sign."""
    found = None
    for i in range(start + 1, min(start + _MOST_FACTS, len(records) // 2 + 1)):
        record, above = records[i], records[i - 1]
        if not is_word(filled(above.cells)[0]):
            break
        full = _spans(record, used) and not _is_title(record.cells, used)
        if full and _only_names(record.cells, [r.cells for r in records[i + 1 :]]):
            if record.line > above.line + 1:
                return i
            if found is None and not _is_whole_header(records[start], record.cells, used):
                found = i
    return found


def _is_whole_header(record: Record, later: list[Cell], used: list[int]) -> bool:
    """Not so a fact ("Run, 7"), a title, or group names that each cover several columns."""
    groups = len(filled(record.cells[1:])) < len(filled(later[1:]))
    return _spans(record, used) and not groups and not any(map(is_value, record.cells))


def _spans(record: Record, used: list[int]) -> bool:
    """Whether the row reaches the table's last column and goes no further."""
    return len(record.cells) > used[-1] and not filled(record.cells[used[-1] + 1 :])


def _is_title(cells: list[Cell], used: list[int]) -> bool:
    words = filled(cells)
    if is_comment(cells):
        return True
    if not any(map(is_word, words)) or len(used) == 1:
        return False
    if len(cells) <= used[-1]:  # one name short is R's way of marking row labels
        return len(cells) < max(used[-1], 2)
    return cells[used[0]] != "" and len(words) <= max(1, len(used) // 3) and is_word(words[0])


def _uncommented(record: Record, used: list[int]) -> Record:
    first, rest = as_text(record.cells[0]), record.cells[1:]
    if first in ("#", "%", "//") and len(rest) > used[-1]:
        return Record(record.line, rest)
    return Record(record.line, [re.sub(r"^# +(?!of )", "", first), *rest])


def _over_values(cells: list[Cell], body: list[list[Cell]]) -> dict[int, Cell]:
    """The cells that stand above columns of numbers or dates, by position."""
    found = {}
    for j, cell in enumerate(cells):
        column = [row[j] for row in body if j < len(row)]
        values = sum(map(is_value, column))
        if values and values >= sum(map(is_word, column)):
            found[j] = cell
    return found


def _only_names(cells: list[Cell], body: list[list[Cell]]) -> bool:
    over = _over_values(cells, body).values()
    return any(map(is_word, over)) and not any(map(is_value, cells))


def _more_headers(below: list[Record], reading: Reading) -> int:
    """How many rows under the names hold units, questions or descriptions."""
    markers = reading.options.missing or ()
    rows = [["" if cell in markers else cell for cell in record.cells] for record in below]
    count = 0
    while count < min(len(rows), _MOST_HEADERS - 1):
        if not _is_second_header(rows[count], rows[count + 1 :]):
            break
        if count and len(set(filled(rows[count]))) == 1:  # such as "refused" in every column
            break
        count += 1
    return count


def _is_second_header(cells: list[Cell], body: list[list[Cell]]) -> bool:
    if is_comment(cells) or any(map(is_value, cells)):
        return False
    over = list(_over_values(cells, body).values())
    words = sum(map(is_word, over))
    if words > 1 or any(as_text(cell).startswith(("(", "[")) for cell in over):
        return True
    asks = any("?" in as_text(cell) for cell in cells if is_word(cell))
    questions = asks and are_descriptions(cells) and not any(map(are_descriptions, body[1:]))
    return words == 1 and (questions or are_units(cells))


def _is_header(top: Record, body: list[list[Cell]], reading: Reading) -> bool:
    if not body or (len(top.cells) < len(body[0]) and not any(map(is_value, top.cells))):
        return any(map(is_word, top.cells))
    over = _over_values(top.cells, body)
    markers = reading.options.missing or ()
    words = sum(is_word(cell) and cell not in markers for cell in over.values())
    values = {j: cell for j, cell in over.items() if is_value(cell)}
    if not values:
        return words > 0 or not filled(over.values())
    is_header = words >= len(values) or _counts_off(values, body)
    if is_header or words:
        taken, other = ("column names", "false") if is_header else ("data", "true")
        reading.doubt(
            f"{reading.place(top.line).capitalize()}, {quoted(top.cells)}, could be column names "
            f"or data, and was read as {taken}. If that is wrong, set the option header to {other}."
        )
    return is_header


def _counts_off(values: dict[int, Cell], body: list[list[Cell]]) -> bool:
    """Whether numbers run like names (2019, 2020, 2021 or 0, 1, 2) and unlike the data below."""
    texts = [as_text(cell) for cell in values.values()]
    if len(texts) < 2 or not all(re.fullmatch(r"[0-9]{1,4}", text) for text in texts):
        return False
    numbers = [int(text) for text in texts]
    below = [as_text(row[j]) for row in body for j in values]
    if all(1800 <= a < b <= 2100 for a, b in pairwise(numbers)):
        return sum(bool(re.fullmatch(r"(18|19|20)\d\d", text)) for text in below) < len(below) / 4
    return numbers == list(range(len(numbers))) and not any(text.isdigit() for text in below)


def _names(cells: list[Cell], body: list[list[Cell]], width: int, sep: str) -> list[str]:
    names = [" ".join(as_text(cell).split()) for cell in cells]
    if len(names) == width - 1 and any(row[-1] != "" for row in body):
        labels = [row[0] for row in body]
        # With commas, a decimal comma also gives each row one cell more than the header.
        numbered = labels == [str(i + 1) for i in range(len(labels))] and len(labels) > 3
        if len(set(labels)) == len(labels) and (
            sep != "," or numbered or all(map(is_word, labels))
        ):
            return ["", *names]
    return names


def _report_titles(titles: list[Record], has_header: bool, sep: str, reading: Reading) -> None:
    if not titles:
        return
    last = titles[-1]
    like_names = len(filled(last.cells)) > 1 and not is_comment(last.cells)
    if like_names and not has_header and reading.options.header is None and sep in tuple(",;\t|"):
        raise DataError(
            f"Line {last.line}, {quoted(last.cells)}, has fewer cells than the rows below it. "
            "If it is the header, check for decimal commas that lack quotation marks, or set "
            f"the option sep. If it is a title, set the option skip to {last.line}."
        )
    shown = listing((f"{reading.place(r.line)} ({quoted(r.cells)})" for r in titles), most=4)
    spaced = sep in (" ", "fixed")  # there "Table 1" has a value, yet is plainly a title
    cells = [[*as_text(r.cells[0]).split(), *r.cells[1:]] if spaced else r.cells for r in titles]
    like_data = any(not is_comment(row) and sum(map(is_value, row)) > spaced for row in cells)
    (reading.doubt if like_data else reading.note)(
        f"Left out as titles or comments: {shown}. The option skip says where the table starts."
    )
