"""The live lessons in Chromium: the download, the time to the first result, and a slider's frame.

    python benchmarks/live.py

It needs a Pyodide folder, as the tests do. The site is served on loopback, so the times leave out
the network: add the download, at the speed of the reader's connection.
"""

import gzip
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

from explorers import in_kernel, painted_seconds
from measure import duration, hardware, header, row

from helpers.course.publish.course import read_course
from helpers.course.publish.live.build import write_live
from helpers.course.publish.live.pyodide import VERSION, Pyodide

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.chromium import chromium
from support.live_driver import NO_PYODIDE, LiveLesson, find_pyodide, serving

FIRST = "00_start_here.ipynb"
TARGET = 0.150  # seconds a frame
PARTS = {"python/pyodide/": "Pyodide", "python/": "The site's wheels", "": "JupyterLite, lesson"}


def first_result(page: Any, address: str) -> tuple[Any, float, float]:
    """The lesson, and the seconds until it can be read and until its first fit is printed."""
    start = time.perf_counter()
    page.goto(f"{address}/lab/index.html?lesson={FIRST}")
    lesson = LiveLesson(page, FIRST)
    readable = time.perf_counter() - start
    lesson.run(lesson.position("import helpers"), lesson.position("hp.ols"))
    seconds = time.perf_counter() - start
    assert lesson.errors() == []
    return lesson, readable, seconds


def show_download(files: set[Path], live: Path) -> None:
    """Sizes as stored, and as sent by a host that compresses."""
    sizes = {title: [0.0, 0.0] for title in (*PARTS.values(), "In all")}
    for file in files:
        place, content = file.relative_to(live).as_posix(), file.read_bytes()
        part = next(title for start, title in PARTS.items() if place.startswith(start))
        packed = min(len(content), len(gzip.compress(content, 6)))
        for title in (part, "In all"):
            sizes[title][0] += len(content) / 1e6
            sizes[title][1] += packed / 1e6
    header("Download for the first result", "As stored", "With gzip")
    for title, megabytes in sizes.items():
        row(title, *(f"{size:.1f} MB" for size in megabytes))


def frame_seconds(lesson: Any, name: str, slider: int) -> float:
    """Show an explorer in a new cell, time its slider, and delete the cell."""
    lesson.add_cell(f"hp.explore.{name}()")
    seconds = painted_seconds(lesson.page, lesson.explorer(0).box, slider)
    lesson.command("notebook:delete-cell")
    return seconds


def main() -> None:
    if not (folder := find_pyodide()):
        sys.exit(NO_PYODIDE)
    print(hardware("jupyterlite-core"), f"Pyodide {VERSION}.")
    slowest = in_kernel()
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        live = Path(scratch, "live")
        write_live(read_course(), live, Pyodide.read(folder))
        with serving(live) as (address, log):
            page = browser.new_page(viewport={"width": 1280, "height": 900})
            lesson, readable, seconds = first_result(page, address)
            show_download({file for _, file in log if file.is_file()}, live)
            header("From opening the page", "Time")
            row("The lesson can be read", duration(readable))
            row("The first fit is printed", duration(seconds))
            frames = {name: frame_seconds(lesson, name, at[0]) for name, at in slowest.items()}
    header("Explorer", "Frame of its slowest slider")
    for name, seconds in sorted(frames.items(), key=lambda item: item[1]):
        row(f"`{name}`", duration(seconds))
    quick = sum(seconds < TARGET for seconds in frames.values())
    print(f"\nThe median is {duration(median(frames.values()))}.", end=" ")
    print(f"{quick} of {len(frames)} are under the target of {duration(TARGET)}.")


if __name__ == "__main__":
    main()
