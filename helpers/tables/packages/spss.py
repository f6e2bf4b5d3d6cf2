"""SPSS's .sav, .zsav and .por files, through pyreadstat."""

import codecs
import io
import re
from dataclasses import replace
from typing import Any

import pandas as pd

from helpers.errors import DataError
from helpers.tables.optional import reader
from helpers.tables.packages.variables import DAY, Dataset, Variable, dates, from_latin1
from helpers.tables.reading import Reading

_ORIGIN = "1582-10-14"
_DATE = re.compile(r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR")
_TIME = re.compile(r"[DM]?TIME")


def read_sav(data: bytes, reading: Reading) -> Dataset:
    """The variables of a system file, compressed or not."""
    pyreadstat = reader("pyreadstat", "an SPSS file")

    def variables(encoding: str | None) -> list[Variable]:
        table, about = pyreadstat.read_sav(
            io.BytesIO(data), user_missing=True, disable_datetime_conversion=True, encoding=encoding
        )
        return _variables(table, about)

    try:
        if given := reading.options.encoding:
            return Dataset(variables(codecs.lookup(given).name))
        return Dataset(variables(None))
    except LookupError:
        raise DataError(
            f"The option encoding cannot be {given!r}. It takes a name such as 'cp1252'."
        ) from None
    except (pyreadstat.ReadstatError, UnicodeError):  # the declared encoding may be wrong
        return Dataset(list(map(from_latin1, variables("ISO-8859-1"))))


def read_por(data: bytes, reading: Reading) -> Dataset:
    """The variables of a portable file. Its user-missing values arrive as NaN."""
    pyreadstat = reader("pyreadstat", "an SPSS file")
    table, about = pyreadstat.read_por(io.BytesIO(data), disable_datetime_conversion=True)
    return Dataset(_variables(table, about))


def _variables(table: pd.DataFrame, about: Any) -> list[Variable]:
    variables = []
    for name, column in table.items():
        variable = Variable(
            str(name),
            column.to_numpy(),
            about.column_names_to_labels.get(name) or "",
            about.variable_value_labels.get(name, {}),
            [(span["lo"], span["hi"]) for span in about.missing_ranges.get(name, [])],
        )
        display = about.original_variable_types.get(name) or ""
        if column.dtype.kind == "f" and (_DATE.match(display) or _TIME.match(display)):
            for low, high in variable.missing:
                column = column.mask(column.between(low, high))
            seconds, is_time = column.to_numpy(), bool(_TIME.match(display))
            values = seconds / DAY if is_time else dates(seconds, _ORIGIN)
            variable = replace(variable, values=values, labels={}, missing=[], is_duration=is_time)
        variables.append(variable)
    return variables
