"""Query a row at the foot of a table that sums up the rows above it."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from helpers.errors import listing
from helpers.tables.reading import Reading

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|gesamt|summe):?", re.I)
_LAST = 4  # rows that are tried, as sums may be followed by means, counts and the like
_FEWEST = 3  # rows above; 1, 2, 3 is no sum
_MOST_COLUMNS = 40
_CHANCE = 1e-3  # a match that is likelier than this to be a coincidence is not queried


class _Match(NamedTuple):
    kind: str  # "sum" or "mean"
    chance: float  # roughly, that a row of data would match as well


def check_for_totals(table: pd.DataFrame, lines: NDArray[np.int64], reading: Reading) -> None:
    """Warn of a summary row, known by its name or by its numbers. It stays in the table."""
    for cell in table.iloc[-1, :2]:
        is_summary = isinstance(cell, str) and _SUMMARY.fullmatch(cell)
        if is_summary and (table.iloc[:, :2] == cell).sum().sum() == 1:
            reading.doubt(
                f"The last row ({reading.place(lines[-1])}) is called {cell!r}, and was kept. "
                "If it sums up the others, remove it before fitting."
            )
            return
    numeric = [name for name, dtype in table.dtypes.items() if dtype.kind in "if"]
    columns = {name: table[name].to_numpy() for name in numeric[:_MOST_COLUMNS]}
    for row in range(max(len(table) - _LAST, _FEWEST), len(table)):
        set_off = lines[row] > lines[row - 1] + 1 and lines[row - 1] == lines[row - 2] + 1
        if found := _summary(columns, row, bool(set_off)):
            kinds = " or ".join(sorted({match.kind for match in found.values()}, reverse=True))
            which = "The last row" if row == len(table) - 1 else "A row near the end"
            reading.doubt(
                f"{which} ({reading.place(lines[row])}) holds the {kinds} of the rows above it "
                f"in {listing(map(repr, found), most=4)}, and was kept. If it is a summary and "
                "not an observation, remove it before fitting."
            )
            return


def _summary(columns: dict[Any, NDArray[Any]], row: int, set_off: bool) -> dict[Any, _Match]:
    """The columns in which the row matches, if together they are beyond coincidence."""
    filled = {name: x for name, x in columns.items() if np.isfinite(x[row])}
    found = {name: match for name, x in filled.items() if (match := _match(x[:row], x[row]))}
    others = [x for name, x in filled.items() if name not in found]
    others = [x for x in others if not x[row] - 1 == x[row - 1] == x[row - 2] + 1]  # row numbers
    # A column of ratios need not add up. But the centre point of a designed experiment is the
    # mean of every column except the response, so beside such columns only sums are evidence.
    telling = [m for m in found.values() if m.kind == "sum" or not others]
    chance = math.prod(match.chance for match in telling) / (100 if set_off else 1)
    return found if len(found) >= len(others) and chance <= _CHANCE else {}


def _match(above: NDArray[Any], value: float) -> _Match | None:
    if above.dtype.kind == "f" and not (finite := np.isfinite(above)).all():
        above = above[finite]
    if len(above) < _FEWEST:
        return None
    with np.errstate(all="ignore"):
        total, value = float(above.sum(dtype=float)), float(value)
        step = max(_step(value), 1e-9 * abs(value))  # the summary may have been rounded
        fine = min(map(_step, above[-50:].tolist()))
        # Where a sheet shows rounded values, their sum differs a little from the sum shown.
        slack = fine * math.sqrt(len(above)) * (fine < 1)
        if abs(value - total) <= max(step / 2, slack) and not above.min() <= value <= above.max():
            return _Match("sum", _CHANCE if len(above) > 4 else 0.01)
        if abs(value - total / len(above)) > 0.501 * step + slack / len(above):
            return _Match("sum", 1.0) if value == total else None
        deviation = float(above.std(dtype=float))
    if step < fine:  # more decimals than any of the data have
        return _Match("mean", _CHANCE if step < fine / 10 else 0.03)
    return _Match("mean", min(1.0, step / (2 * deviation)) if deviation else 1.0)


def _step(value: float) -> float:
    """The unit of the last decimal place, such as 0.01 for 3.25, and 1 for a whole number."""
    digits, _, exponent = f"{value:.14e}".partition("e")
    return 10.0 ** min(0, int(exponent) - len(digits.partition(".")[2].rstrip("0")))
