"""``hatmatrix report`` on a large CSV file, beside ``pandas.read_csv`` on the same file.

Run ``python benchmarks/report.py``. Each is timed as a whole program, from a fresh interpreter,
and as a call with the libraries already loaded.
"""

import argparse
import contextlib
import io
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import duration, hardware, header, row, timings

from helpers.cli import main as hatmatrix


def write_data(path: Path, rows: int, *, curved: bool) -> None:
    """Nine correlated predictors and a response, to six significant digits."""
    rng = np.random.default_rng(0)
    X = 50 + 10 * (rng.normal(size=(rows, 9)) + rng.normal(size=(rows, 1)))
    y = X.sum(axis=1) + 5 * rng.normal(size=rows) + curved * (X[:, 0] - 50) ** 2 / 50
    pd.DataFrame(X).add_prefix("x").assign(y=y).to_csv(path, index=False, float_format="%.6g")


def program(*words: str) -> None:
    """Run Python afresh."""
    subprocess.run([sys.executable, *words], check=True, capture_output=True)


def call(words: list[str]) -> None:
    """Run the command in this interpreter."""
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        if hatmatrix(words):
            raise RuntimeError("The report failed.")


def metered(job: Callable[[], object], seconds: list[float]) -> None:
    """Do a job and note its processor time, which other work on the machine hardly affects."""
    start = sum(os.times()[:4])
    job()
    seconds.append(sum(os.times()[:4]) - start)


def compare(model: str, data: Path, rounds: int) -> None:
    """Print the fastest round of each way of timing."""
    page = data.with_suffix(".html")
    words = ["report", str(data), "--response", "y", "-o", str(page)]
    reader = "import sys, pandas; pandas.read_csv(sys.argv[1])"
    ways: dict[str, tuple[Callable[[], object], Callable[[], object]]] = {
        "program": (
            partial(program, "-c", reader, str(data)),
            partial(program, "-m", "helpers.cli", *words),
        ),
        "call": (partial(pd.read_csv, data), partial(call, words)),
    }
    for way, (peer, ours) in ways.items():
        work: dict[str, list[float]] = {"read": [], "report": []}
        jobs = {
            "read": partial(metered, peer, work["read"]),
            "report": partial(metered, ours, work["report"]),
        }
        read, report = map(min, timings(jobs, rounds).values())
        read_cpu, report_cpu = map(min, work.values())
        cpu = f"{report_cpu / read_cpu:.1f}" if read_cpu else "unknown"  # Windows counts no child
        size = f"{page.stat().st_size / 1e6:.2f} MB"
        row(model, way, duration(read), duration(report), f"{report / read:.1f}", cpu, size)


def main() -> None:
    """Time a linear model, and one with a fault that calls for more checks and plots."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    print(hardware("matplotlib"))
    header(
        "Model", "Timed as a", "`read_csv`", "Report", "Ratio", "Ratio of processor time", "Page"
    )
    with tempfile.TemporaryDirectory() as folder:
        for model in ("linear", "curved"):
            data = Path(folder, f"{model}.csv")
            write_data(data, args.rows, curved=model == "curved")
            compare(model, data, args.rounds)


if __name__ == "__main__":
    main()
