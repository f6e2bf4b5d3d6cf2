"""Stata's .dta files, through pandas."""

import io
import re
from typing import Any

import pandas as pd

from helpers.tables.packages.variables import Dataset, Variable, from_latin1
from helpers.tables.reading import Reading

_UNICODE = re.compile(rb"<stata_dta><header><release>(?!117)")  # from Stata 14 on


def read(data: bytes, reading: Reading) -> Dataset:
    """The variables. Stata's missing values, . and .a to .z, are all NaN."""
    # pandas' own categories refuse repeated labels, and mix labels with unlabelled numbers.
    file: Any = pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False)
    with file:
        table, label_sets, described = file.read(), file.value_labels(), file.variable_labels()
        # pandas has no public way to ask for a variable's format, or which labels it uses.
        details = zip(table.items(), file._fmtlist, file._lbllist, strict=True)
    variables = []
    for (name, column), display, label_set in details:
        if display.startswith("%ty") and column.notna().any():  # a year is wanted as a number
            column = column.map(lambda day: day.year, na_action="ignore").astype(float)
        labels = {int(code): label for code, label in label_sets.get(label_set, {}).items()}
        variables.append(Variable(name, column.to_numpy(), described[name], labels))
    return Dataset(variables if _UNICODE.match(data) else list(map(from_latin1, variables)))
