"""Read a worked solution from the one place where it is written: its lesson."""

import json
import re

from helpers.errors import DataError
from helpers.tables.bundled import bundled


def solution_text(name: str) -> str:
    """The Markdown that the lesson folds under exercise `name`."""
    folded = re.compile(rf"<summary>Solution {re.escape(name)}</summary>(.*)</details>", re.DOTALL)
    for path in sorted(bundled("notebooks").glob(f"{name[:2]}_*.ipynb")):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if found := folded.search("".join(cell["source"])):
                return found[1].strip()
    raise DataError(
        f"Lesson {name[:2]} no longer holds solution {name}. It is in a fresh copy of the course."
    )
