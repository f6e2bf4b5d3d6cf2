"""Write the gradebook, the feedback pages, the class summary and the page of written answers."""

import csv
import io
import re
from collections import Counter
from itertools import count
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from helpers.course.files.disk import create
from helpers.course.homework.grade import Marked
from helpers.course.homework.key import Item
from helpers.course.homework.script import Script
from helpers.course.homework.sheet import restored
from helpers.report.exports import inert
from helpers.report.files import write_file
from helpers.report.html import render


class Tally(NamedTuple):
    """How the students who handed in a notebook answered one question."""

    item: Item
    right: int
    wrong: int
    blank: int
    slips: list[tuple[str, int]]


def remarks(script: Script) -> list[str]:
    """Everything about a script that the lecturer should look at."""
    flags = (f"{name}: {result.flag}" for name, result in script.results.items() if result.flag)
    return [*script.notes, *flags]


def write_gradebook(marked: Marked, path: Path) -> Path | None:
    """Write the CSV. An earlier one may hold marks entered by hand, so return where it is kept."""
    names = [item.name for item in marked.assignment.items]
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(["id", *names, "score", "possible", "name", "notes"])
    for script in marked.scripts:
        results, student = script.results, script.student
        marks = [int(results[name].right) if name in results else "" for name in names]
        texts = map(_cell, (student.name, " ".join(remarks(script))))
        writer.writerow([_cell(student.id), *marks, script.score, len(results), *texts])
    content = buffer.getvalue()
    content = content if content.isascii() else f"\ufeff{content}"  # or Excel misreads accents
    kept = None
    if path.is_file() and (old := path.read_bytes()) != content.encode("utf-8", "replace"):
        copies = (path.with_stem(f"{path.stem}-earlier-{number}") for number in count(1))
        kept = next(copy for copy in copies if create(copy, old))
    write_file(path, lambda: [content], overwrite=True)
    return kept


def write_pages(marked: Marked, folder: Path) -> None:
    """Write summary.html, written.html and a page for each student in feedback/."""
    (folder / "feedback").mkdir(parents=True, exist_ok=True)
    items, title = marked.assignment.items, marked.assignment.title
    generated = [item for item in items if not item.written]
    written = [item for item in items if item.written]
    present = [script for script in marked.scripts if script.file]

    def page(name: str, template: str, heading: str, **context: object) -> None:
        context |= {"title": f"{title}: {heading}", "generated": generated, "written": written}
        content = render(f"homework_{template}.html", **context)
        (folder / f"{name}.html").write_text(content, encoding="utf-8", errors="replace")

    for script in marked.scripts:
        whys = {name: restored(one.answer).why for name, one in script.student.versions.items()}
        page(f"feedback/{script.student.file}", "feedback", "feedback", script=script, whys=whys)
    page("written", "written", "written answers", scripts=present)
    scores = [script.score for script in present]
    page(
        "summary",
        "summary",
        "class summary",
        marked=marked,
        present=len(present),
        averages=(mean(scores), median(scores)) if scores else None,
        tallies=[_tally(item, present) for item in generated],
    )


def _cell(text: str) -> str:
    """Where Excel divides at semicolons, what follows one begins a cell, and must be inert too."""
    return re.sub(r';(?=[\s"]*[=+@-])', ";'", inert(text))


def _tally(item: Item, scripts: list[Script]) -> Tally:
    results = [script.results[item.name] for script in scripts]
    right, blank = sum(one.right for one in results), sum(one.given is None for one in results)
    slips = Counter(one.reason for one in results if one.slip)
    return Tally(item, right, len(results) - right - blank, blank, slips.most_common())
