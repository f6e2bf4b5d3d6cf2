"""Read a question or its worked solution from the one place where it is written: its lesson."""

import re
from collections.abc import Iterator

from helpers.course.discovery import is_bundled
from helpers.course.exercises.answers import KEYS
from helpers.course.exercises.record import saved_cells, text
from helpers.errors import DataError
from helpers.tables.bundled import bundled

HEADING = re.compile(r"^#+ Exercise (\d\d\.\d+)\b", re.MULTILINE)


def is_asked(name: str) -> bool:
    """Whether a lesson has this exercise. A written one has a heading, and no key."""
    return any(name in HEADING.findall(source) for source in _sources(name))


def solution_text(name: str) -> str:
    """The Markdown that the lesson folds under exercise `name`."""
    folded = re.compile(rf"<summary>Solution {re.escape(name)}</summary>(.*)</details>", re.DOTALL)
    for source in _sources(name):
        if found := folded.search(source):
            return found[1].strip()
    raise DataError(
        f"Lesson {name[:2]} no longer holds solution {name}. It is in a fresh copy of the course."
    )


def _sources(name: str) -> Iterator[str]:
    """The cells of the lessons with this number: first of the one that the key belongs to."""
    is_ours = name in KEYS and is_bundled(KEYS[name].answer)
    paths = [x for x in bundled("notebooks").glob("[0-9][0-9]_*.ipynb") if x.name[:2] == name[:2]]
    for path in sorted(paths, key=lambda path: (is_bundled(path) != is_ours, path.name)):
        yield from (text(cell.get("source")) for cell in saved_cells(path))
