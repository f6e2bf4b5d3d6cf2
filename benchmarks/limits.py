"""How long the largest inputs take to be answered or refused.

    python benchmarks/limits.py [--rounds N] [--cpu]

Making each input is not timed. With --cpu the clock counts only this process's own work, which
suits a busy machine.
"""

import argparse
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from measure import duration, hardware, header, row

import helpers as hp

Case = tuple[str, float, Callable[[], object]]  # its name, its target in seconds, and the work


def table(n: int, k: int, real: int = 1) -> pd.DataFrame:
    """Independent normal predictors, and a response that is the sum of the first few and noise."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(n, k))
    y = X[:, :real].sum(axis=1) + rng.normal(size=n)
    return pd.DataFrame(np.column_stack([X, y]), columns=[*(f"x{j}" for j in range(k)), "y"])


def workbook(folder: Path, columns: int) -> Path:
    """Twenty rows of numbers, and one more cell a million rows down."""
    with pd.ExcelWriter(path := folder / f"{columns}.xlsx", engine="openpyxl") as book:
        table(20, columns - 1).to_excel(book, sheet_name="data", index=False)
        book.sheets["data"].cell(1_000_000, 1, "note")
    return path


def cases(folder: Path) -> Iterator[Case]:
    wide = table(1_000, 200)
    yield "`y ~ .^3` on 200 columns", 2, partial(hp.ols, "y ~ .^3", wide)
    yield "`y ~ .^8` on 8 columns", 2, partial(hp.ols, "y ~ .^8", table(1_000, 8))
    yield "`y ~ .` on 20,000 columns", 2, partial(hp.ols, "y ~ .", table(50, 20_000))
    quadratic = partial(hp.regstats, wide.y, wide.drop(columns="y"), "quadratic")
    yield '`regstats(..., "quadratic")` on 200 columns', 2, quadratic
    for columns in (3, 20):
        name = f"A workbook of 20 × {columns}, with a cell in row 1,000,000"
        yield name, 2, partial(hp.read_table, workbook(folder, columns))
    few = partial(hp.stepwise, "y ~ .", table(10_000, 200, real=10))
    yield "`stepwise`, 10,000 × 200, of which 10 matter", 1, few
    yield "The same, backward", 1, partial(few, direction="backward")
    yield "The same, by p-values", 1, partial(few, enter=0.15)
    yield 'The same, by `"press"`', 1, partial(few, criterion="press")
    every = partial(hp.stepwise, "y ~ .", table(10_000, 200, real=200))
    yield "`stepwise`, 10,000 × 200, all of which matter", 1, every


def attempt(job: Callable[[], object], clock: Callable[[], float]) -> tuple[str, float]:
    start = clock()
    try:
        with warnings.catch_warnings(action="ignore", category=hp.FitWarning):
            job()
    except hp.DataError:
        return "Refused", clock() - start
    return "Answered", clock() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rounds", type=int, default=3, help="how often to repeat each")
    parser.add_argument("--cpu", action="store_true", help="report processor time")
    options = parser.parse_args()
    clock = time.process_time if options.cpu else time.perf_counter
    print(hardware("formulaic"))
    header("Input", "Outcome", f"Median of {options.rounds}", "Target")
    with tempfile.TemporaryDirectory() as folder:
        for name, target, job in cases(Path(folder)):
            outcomes, seconds = zip(
                *(attempt(job, clock) for _ in range(options.rounds)), strict=True
            )
            row(name, outcomes[0], duration(median(seconds)), f"{target} s")


if __name__ == "__main__":
    main()
