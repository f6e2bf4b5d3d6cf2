"""One reading of one file: what the user has settled, and what was guessed."""

from dataclasses import dataclass, field
from typing import NamedTuple

from helpers.errors import DataError, listing, unknown, warn

Cell = str | float  # a float is a number that a workbook stores as a number


class Record(NamedTuple):
    """A row of cells, and the line on which it starts, counted from 1."""

    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Options:
    """The options of `read_table`. None leaves the matter to a guess."""

    sep: str | None = None
    decimal: str | None = None
    thousands: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip: int | None = None
    sheet: str | int | None = None
    missing: frozenset[str] | None = None
    labels: str | bool | None = None
    dayfirst: bool | None = None
    codes: bool | None = None

    def __post_init__(self) -> None:
        sep, thousands, skip = self.sep, self.thousands, self.skip
        one_character = isinstance(sep, str) and len(sep) == 1 and sep not in '"\r\n\0'
        rules = {
            "sep": (one_character or sep == "fixed", "one character, 'tab', 'space' or 'fixed'"),
            "decimal": (self.decimal in (".", ","), "'.' or ','"),
            "thousands": (
                thousands in ("", ".", ",", " ", "'") and thousands != self.decimal,
                "a point, comma, space or apostrophe that is not the decimal mark, or empty",
            ),
            "encoding": (isinstance(self.encoding, str), "a name such as 'cp1252'"),
            "header": (isinstance(self.header, bool), "true or false (skip passes over lines)"),
            "skip": (type(skip) is int and skip >= 0, "a number of lines, 0 or more"),
            "sheet": (type(self.sheet) in (str, int), "a sheet's name, or its number from 1"),
            "labels": (isinstance(self.labels, str | bool), "a column's name, true or false"),
            "dayfirst": (isinstance(self.dayfirst, bool), "true or false"),
            "codes": (isinstance(self.codes, bool), "true or false"),
        }
        for name, (valid, wanted) in rules.items():
            if (value := getattr(self, name)) is not None and not valid:
                raise DataError(f"The option {name} cannot be {value!r}. It takes {wanted}.")


@dataclass
class Reading:
    """The options, and the sentences that tell the user how the file was read."""

    options: Options
    unit: str = "line"  # what a message calls a place in the file
    notes: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        """Record a guess."""
        self.notes.append(sentence)

    def doubt(self, sentence: str) -> None:
        """Record a guess that the user should check, and warn of it."""
        self.note(sentence)
        warn(sentence)

    def choose(self, kind: str, names: list[str], default: int = 0) -> int:
        """The position of the table that the option sheet asks for, by name or by number."""
        at, wanted = default, self.options.sheet
        if wanted is not None:
            known = {str(i + 1): i for i in range(len(names))}
            if isinstance(wanted, str):
                known |= {name.casefold(): i for i, name in enumerate(names)}
                known |= {wanted.casefold(): names.index(wanted)} if wanted in names else {}
            if str(wanted).casefold() not in known:
                raise unknown(kind, wanted, [name or 1 for name in names])
            at = known[str(wanted).casefold()]
        others = [repr(name) for i, name in enumerate(names) if i != at]
        hint = f" The option sheet chooses another: {listing(others)}." if others else ""
        if names[at]:
            self.note(
                f"The table is {'on' if kind == 'sheet' else 'in'} the {kind} {names[at]!r}.{hint}"
            )
        return at

    def place(self, line: int) -> str:
        """A place in the file, in the words of the program that shows it."""
        return f"{self.unit} {line}"
