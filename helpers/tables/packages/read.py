"""Recognize a statistical package's file by its first bytes, and read it."""

import re
import warnings
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from helpers.errors import DataError, listing
from helpers.tables.frame import finish_frame, unique_names
from helpers.tables.packages import r, sas, spss, stata
from helpers.tables.packages.variables import Dataset, decoded, to_columns
from helpers.tables.reading import Reading


class Format(NamedTuple):
    """What a message calls the format, and its reader."""

    kind: str
    read: Callable[[bytes, Reading], Dataset]
    holds_several: bool = False


_FORMATS = {
    rb"<stata_dta>|[f-s][\x01\x02]\x01|f\0\x01\0": Format("a Stata file", stata.read),
    rb"\0{12}\xc2\xea\x81\x60": Format("a SAS data set", sas.read_sas7bdat),
    rb"HEADER RECORD\*{7}LIB": Format("a SAS transport file", sas.read_xport, True),
    rb"\$FL[23]@": Format("an SPSS file", spss.read_sav),
    rb"(?s).{40}ASCII SPSS PORT|.{456,470}SPSSPORT[A-Z]": Format("an SPSS file", spss.read_por),
}
_TEXT_OPTIONS = ("sep", "decimal", "thousands", "header", "skip", "dayfirst")


def package_format(data: bytes) -> Format | None:
    """The file's format, if it is one of these."""
    if r.is_r_data(data):
        return Format("an R data file", r.read, True)
    return next((form for start, form in _FORMATS.items() if re.match(start, data)), None)


def read_package(data: bytes, form: Format, reading: Reading) -> pd.DataFrame:
    """The table, with the file's missing values, value labels and dates applied."""
    reading.note(f"The file is {form.kind}.")
    if idle := [name for name in _TEXT_OPTIONS if getattr(reading.options, name) is not None]:
        reading.doubt(f"These options have no effect on {form.kind}: {listing(idle)}.")
    try:
        with warnings.catch_warnings(action="ignore"):  # the readers' remarks to programmers
            dataset = form.read(data, reading)
    except (DataError, MemoryError):
        raise
    except Exception as error:  # a damaged file can break a reader anywhere
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise DataError(
            f"The file begins like {form.kind}, but cannot be read ({cause}). It may be damaged "
            "or cut short. Save its table again, alone or as CSV."
        ) from None
    if not dataset.variables or not len(dataset.variables[0].values):
        raise DataError(f"The file is {form.kind} with no rows of data.")
    variables = decoded(dataset, reading)
    names = unique_names([str(variable.name) for variable in variables], reading)
    table = pd.DataFrame(to_columns(dict(zip(names, variables, strict=True)), reading), copy=False)
    table.index = pd.RangeIndex(1, len(table) + 1)
    return finish_frame(table, dataset.has_row_names, reading)
