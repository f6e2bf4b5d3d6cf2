"""The time from a slider's change to the finished frame, for each explorer's slowest slider.

    python benchmarks/explorers.py [--browser]

The peer is what ipywidgets' `interact` does on each change: draw a new two-panel figure.
"""

import argparse
import io
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import ipywidgets as widgets
import nbformat
import pandas as pd
from matplotlib.figure import Figure
from measure import duration, hardware, header, row, timings

import helpers as hp
from helpers.course.widgets.controls import notches, spread

MOVES = 20

# Press an arrow key on a slider, as a learner does, and wait for the canvas to be painted.
TIME_A_KEY = """async ([box, slider, key]) => {
    const canvas = box.querySelector("canvas.hm-picture");
    const painted = new Promise((done) => new MutationObserver(done).observe(
        canvas, {attributeFilter: ["data-frame"]}));
    const start = performance.now();
    box.querySelectorAll(".noUi-handle")[slider].dispatchEvent(new KeyboardEvent("keydown", {key}));
    await Promise.race([painted, new Promise((_, fail) => setTimeout(
        fail, 10000, new Error("The key press painted no frame within 10 seconds.")))]);
    return (performance.now() - start) / 1000;
}"""


def new_figure(delivery: pd.DataFrame) -> bytes:
    """Fit, draw and encode from nothing, with the inline backend's settings."""
    fit = hp.ols_xy(delivery.cases, delivery.time)
    figure = Figure(figsize=(9, 3.8))
    left, right = figure.subplots(1, 2)
    left.plot(delivery.cases, delivery.time, "o", delivery.cases, fit.fitted)
    left.set(xlabel="cases", ylabel="time", title="Data")
    right.bar(delivery.index, hp.leverage(fit))
    right.set(xlabel="row", ylabel="leverage", title="Leverage")
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", bbox_inches="tight")
    return buffer.getvalue()


def sliders(widget: Any) -> Iterator[Any]:
    """The sliders inside a box, in the order of the page."""
    if isinstance(widget, widgets.IntSlider | widgets.FloatSlider | widgets.SelectionSlider):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from sliders(child)


def frame_seconds(slider: Any) -> float:
    """The median time of a move, over settings from end to end, each visited once."""
    start, seconds = slider.value, []
    settings = list(slider.options) if hasattr(slider, "options") else notches(slider)
    for value in spread([value for value in settings if value != start], MOVES):
        began = time.perf_counter()
        slider.value = value
        seconds.append(time.perf_counter() - began)
    slider.value = start
    return median(seconds)


def in_kernel() -> dict[str, tuple[int, str, float]]:
    """Each explorer's slowest slider: its position, its label and its time."""
    slowest = {}
    for name in hp.explore.__all__:
        box = getattr(hp.explore, name)()
        if found := [(i, s.description, frame_seconds(s)) for i, s in enumerate(sliders(box))]:
            slowest[name] = max(found, key=lambda entry: entry[2])
    return slowest


def painted_seconds(page: Any, box: Any, slider: int) -> float:
    """The median time from a key press on a slider to the painted canvas."""
    box.scroll_into_view_if_needed()
    handle = box.locator(".noUi-handle").nth(slider)
    at_the_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    keys = ["ArrowLeft", "ArrowRight"] if at_the_top else ["ArrowRight", "ArrowLeft"]
    element, moves = box.element_handle(), []
    for key in keys * (MOVES // 2):
        page.wait_for_timeout(100)
        moves.append(page.evaluate(TIME_A_KEY, [element, slider, key]))
    return float(median(moves))


def in_browser(slowest: dict[str, tuple[int, str, float]]) -> dict[str, float]:
    """The same sliders in real JupyterLab, from the key press to the painted canvas."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from support.chromium import chromium
    from support.lab_driver import Lesson, jupyterlab

    seconds = {}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as home:
        cells = [nbformat.v4.new_code_cell(f"hp.explore.{name}()") for name in slowest]
        notebook = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_code_cell("import helpers as hp"), *cells],
            metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}},
        )
        nbformat.write(notebook, Path(folder, "explorers.ipynb"))
        with chromium() as browser, jupyterlab(Path(folder), Path(home)) as address:
            page = browser.new_page(viewport={"width": 1280, "height": 900})
            lesson = Lesson(page, address, "explorers.ipynb")
            lesson.run_all()
            for position, (name, (slider, _, _)) in enumerate(slowest.items()):
                seconds[name] = painted_seconds(page, lesson.explorer(position).box, slider)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--browser", action="store_true", help="also measure in JupyterLab")
    options = parser.parse_args()
    print(hardware("matplotlib", "ipywidgets"))
    delivery = hp.load("delivery")
    peer = median(timings({"peer": lambda: new_figure(delivery)}, MOVES)["peer"])
    slowest = in_kernel()
    browser = in_browser(slowest) if options.browser else {}
    header("Explorer", "Slowest slider", "Frame", "Times faster", "In the browser")
    for name, (_, label, seconds) in sorted(slowest.items(), key=lambda item: item[1][2]):
        seen = duration(browser[name]) if browser else ""
        row(f"`{name}`", label, duration(seconds), f"{peer / seconds:.1f}", seen)
    times = [seconds for _, _, seconds in slowest.values()]
    header("", "Frame", "Times faster", "Target", "In the browser")
    row("A new two-panel figure", duration(peer), "", "", "")
    seen_times = list(browser.values()) or [0.0]
    for title, seconds, seen_seconds, target in [
        ("Median explorer", median(times), median(seen_times), 8),
        ("Slowest explorer", max(times), max(seen_times), 3),
    ]:
        seen = duration(seen_seconds) if browser else ""
        row(title, duration(seconds), f"{peer / seconds:.1f}", f"at least {target}", seen)


if __name__ == "__main__":
    main()
