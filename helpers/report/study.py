"""From a user's file and choices to a fit, keeping the record of what was decided on the way."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from helpers.errors import DataError, FitWarning, listing
from helpers.model.arrays import design_from_arrays
from helpers.model.design import Design
from helpers.model.fit import Fit
from helpers.model.rows import read_weights
from helpers.report.names import complete_formula, match, match_all, match_rows
from helpers.report.predictors import Unused, counts_rows, why_unused
from helpers.tables.read import read_located
from helpers.tables.source import Source


@dataclass(frozen=True, eq=False)
class DataFile:
    """A file as it was read. No two rows of its table have the same label."""

    name: str
    table: pd.DataFrame
    lines: "pd.Series[int]"  # where each row starts, by its label
    unit: str  # "line" or "sheet row"
    notes: list[str]  # every guess
    doubts: list[str]  # those worth checking


@dataclass(frozen=True, eq=False)
class Study:
    """A fit and, if it came from a file, how."""

    fit: Fit
    file: DataFile | None = None
    weights: str | None = None
    unused: dict[str, Unused] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


@contextmanager
def noting_doubts() -> Iterator[list[str]]:
    """Collect the text of each FitWarning, in a list that is filled when the block ends."""
    doubts: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=FitWarning) as caught:
        yield doubts
    doubts += dict.fromkeys(str(doubt.message) for doubt in caught or [])


def open_file(source: Source, name: str, **options: Any) -> DataFile:
    """Read a file with the options of `read_table`."""
    labels = options.get("labels")
    with noting_doubts() as doubts:
        # A column that labels the rows is set aside here, so that its name may be in any case.
        named = isinstance(labels, str)
        table, lines, unit = read_located(source, **options | ({"labels": False} if named else {}))
    notes = list(table.attrs.pop("reading"))
    if isinstance(labels, str):
        table = table.set_index(match(labels, list(table.columns)))
    if not table.index.is_unique or table.index.hasnans:
        table.index = pd.RangeIndex(1, len(table) + 1)
        doubts.append("The row labels repeat or have gaps, so the rows are numbered from 1.")
        notes.append(doubts[-1])
    elif table.index.dtype.kind == "M":  # as text, a date is not followed by 00:00:00
        table.index = table.index.astype(str)
    return DataFile(name, table, pd.Series(lines, table.index), unit, notes, doubts)


def unused_columns(table: pd.DataFrame, response: str, weights: str | None) -> dict[str, Unused]:
    """The other columns that make no sense as predictors, judged where there is a response."""
    if table[response].hasnans and table[response].notna().any():
        table = table[table[response].notna().to_numpy()]
    others = (name for name in table.columns if name not in (response, weights))
    return {name: why for name in others if (why := why_unused(name, table[name]))}


def study(
    file: DataFile,
    response: str | None = None,
    *,
    predictors: Sequence[str] | None = None,
    formula: str | None = None,
    weights: str | None = None,
    leave_out: Sequence[str] = (),
) -> Study:
    """Fit the model that the user asks for. With no formula, nothing is parsed or evaluated."""
    names = list(file.table.columns)
    response = None if response is None else match(response, names)
    weights = None if weights is None else match(weights, names)
    out = match_rows(leave_out, file.table.index)
    if out.all():
        raise DataError("Every row is left out. Keep some to fit.")
    table = file.table[~out] if out.any() else file.table
    unused: dict[str, Unused] = {}
    remarks: list[str] = []
    with noting_doubts() as doubts:
        if formula is not None:
            from helpers.model.formula import design_from_formula  # formulaic is slow to load

            written = complete_formula(formula, response, names)
            design = design_from_formula(written, table, weights=weights)
        elif response is None:
            raise DataError(f"Name the response. The columns are: {listing(names, most=20)}.")
        else:
            if predictors is None:
                unused = unused_columns(table, response, weights)
                chosen = [name for name in names if name not in (response, weights, *unused)]
                remarks = [_counter(name) for name in chosen if counts_rows(table[name])]
            else:
                chosen = match_all(predictors, names)
            design = _design(table, response, chosen, weights, unused)
    if out.any():
        design = _with_left_out(design, file.table.index[out], file.lines)
    with noting_doubts():  # an aliased column and an exact fit come back as findings
        fit = Fit(design)
    return Study(fit, file, weights, unused, file.doubts + doubts + remarks)


def _design(
    table: pd.DataFrame,
    response: str,
    predictors: list[str],
    weights: str | None,
    unused: dict[str, Unused],
) -> Design:
    if response in predictors:
        raise DataError(f"The response {response!r} is also a predictor. Remove it there.")
    if not predictors and unused:
        reasons = listing((f"{name!r} ({why.reason})" for name, why in unused.items()), most=4)
        raise DataError(f"No column is left to predict {response!r}: {reasons}.")
    if not predictors:
        raise DataError(
            f"There is nothing to predict {response!r} from. Choose a predictor; or, if the file "
            "was read as one column, set the option sep."
        )
    if isinstance(table[response].dtype, pd.CategoricalDtype):
        raise DataError(
            f"The response {response!r} holds categories. If they are value labels, set the option "
            "codes to true to use the numbers behind them. Otherwise choose another column."
        )
    weighting = read_weights(weights, table, table.index)
    return design_from_arrays(table[predictors], table[response], weights=weighting)


def _counter(name: str) -> str:
    return (
        f"Column {name!r} goes up by 1 in each row, and is used as a predictor. "
        "If it only numbers the rows, name the predictors without it."
    )


def _with_left_out(design: Design, labels: "pd.Index", lines: "pd.Series[int]") -> Design:
    added = pd.Series("left out", labels, dtype=str, name="reason")
    omitted = pd.concat([design.dropped, added])
    return replace(design, omitted=omitted.iloc[lines.loc[omitted.index].to_numpy().argsort()])
