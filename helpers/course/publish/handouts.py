"""The lessons for a class: no solutions and no outputs, with the files that they link to."""

import copy
import re
import zipfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from helpers.course.files.cells import METADATA
from helpers.course.publish.assets import write
from helpers.course.publish.course import Course, Lesson, tagged

# How a lesson marks the words that are true only while it has its solutions.
_ON_SOLUTIONS = re.compile(r' ?<span class="with-solutions">.*?</span>', re.DOTALL)


def write_handouts(course: Course, site: Path) -> None:
    """Write ``handouts/``, and the same folder as ``handouts.zip``."""
    notebooks = {
        f"{lesson.stem}.ipynb": f"{nbformat.writes(handout(lesson))}\n".encode()
        for lesson in course.lessons
    }
    with zipfile.ZipFile(site / "handouts.zip", "w") as archive:
        for name, content in (notebooks | course.files).items():
            write(site / "handouts" / name, content)
            entry = zipfile.ZipInfo(f"handouts/{name}")  # undated, so that two builds agree
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def handout(lesson: Lesson) -> NotebookNode:
    """A lesson as it was before anyone ran or solved it."""
    notebook = copy.deepcopy(lesson.notebook)
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.cells = [cell for cell in notebook.cells if not tagged(cell, "solution")]
    for cell in notebook.cells:
        cell.metadata = {
            key: cell.metadata[key] for key in ("jupyter", "tags") if key in cell.metadata
        }
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            cell.source = _ON_SOLUTIONS.sub("", cell.source)
    return notebook
