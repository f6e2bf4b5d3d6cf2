"""The text of a lesson, as a reader meets it."""

import html
import re

from helpers.course.files.refresh import printed


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def where(cell):
    return f"cell {' '.join(cell.source.split())[:40]!r}"


def strings(value):
    """Every string in a piece of metadata, however it is nested."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from strings(item)


def markdown(notebook):
    """Each piece of markdown, in a cell or on its slide, with that cell."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield cell, cell.source
        yield from ((cell, text) for text in strings(cell.metadata.get("slide")))


def without_code(text):
    return re.sub(r"```.*?```|`[^`\n]*`", " ", text, flags=re.S)


def readable(cell):
    """What a cell's outputs say, without their HTML markup."""
    markup = r"<style.*?</style>|</?[a-z][a-z\d]*(?:\s+[\w-]+=[^<>]*|\s*/)?>"
    return "\n".join(html.unescape(re.sub(markup, " ", t, flags=re.S)) for t in printed(cell))
