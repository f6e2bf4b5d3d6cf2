"""The book's links to the live lessons. Each comes before the instructions that need it."""

import re
from urllib.parse import urlencode

from markupsafe import Markup
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from helpers.course.publish.course import Lesson, tagged

_HEADING = re.compile(r"^#{2,6} .+", re.MULTILINE)
_INVITATIONS = {  # by the tag of the cell that needs a kernel
    "explorer": "Open this explorer in your browser, with all its controls",
    "exercise": "Do this exercise in your browser, and have it checked",
    "written": "Write your answer in the live lesson",
}


def link(words: str, lesson: Lesson | None = None, cell: str | None = None) -> Markup:
    """A link to a lesson, or else to the one that the reader had open last.

    All these links share one tab, because two copies of a lesson would save over each other.
    """
    place = {"lesson": lesson and f"{lesson.stem}.ipynb", "cell": cell}
    query = urlencode({name: value for name, value in place.items() if value})
    anchor = Markup('<a class="hm-live" href="live/lab/index.html?{}" target="hatmatrix">{}</a>')
    return anchor.format(query, words)


def with_links(lesson: Lesson) -> list[NotebookNode]:
    """The lesson's cells, with a link in the text that introduces each explorer and exercise."""
    cells: list[NotebookNode] = []
    for cell in lesson.notebook.cells:
        if kind := next((tag for tag in _INVITATIONS if tagged(cell, tag)), None):
            before = cells[-1] if cells else None
            if before and before.cell_type == "markdown" and _introduces(before):
                cells.pop()
            else:
                before = NotebookNode(new_markdown_cell(), id=cell.get("id"))
            at = max((heading.end() for heading in _HEADING.finditer(before.source)), default=0)
            line = f"<p>{link(_INVITATIONS[kind], lesson, before.get('id'))}</p>"
            source = f"{before.source[:at]}\n\n{line}\n\n{before.source[at:]}"
            cells.append(NotebookNode(before, source=source))
        cells.append(cell)
    return cells


def _introduces(cell: NotebookNode) -> bool:
    return not (tagged(cell, "written") or re.search(r"^# ", cell.source, re.MULTILINE))
