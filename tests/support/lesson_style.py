"""The rules that keep a lesson easy to follow: its words, its visible code and its slides."""

import re

from support.lesson_text import cells, folded, markdown, readable, tagged, unfolded, where

MOST_ASSERTIONS = 3
LONGEST_CELL = 15  # lines

# Private words, each with what the reader's textbook says instead.
PRIVATE_WORDS = {
    r"(?:un)?sound": "well specified, or valid",
    r"mend(?:s|ed|ing)?": "correct, or fix",
    r"yardsticks?": "the name of the standard deviation or standard error",
    r"remote(?:r|ness|st)?": "high-leverage, or far from the centre",
    r"(?:wild|stray) (?:row|point|value)s?": "outlier",
    r"(?:RESET|tests?)(?: \w+)? objects": "rejects",
    r"pass(?:es|ed)? (?:the|a|its|each|that|this|any|every) cutoff": "exceeds",
    r"(?:internal|external) residuals?": "internally or externally studentized residual",
}
_TRICK = re.compile(r"\+ 0\.0\b(?!\d)|\baloud\(|\bsubprocess\b|\bcatch_warnings\b|\blambda\b")


def private_words(text):
    for pattern, standard in PRIVATE_WORDS.items():
        if found := re.search(rf"\b{pattern}\b", text, re.I):
            yield f"{found[0]!r} should be {standard}"


def unfamiliar_words(notebook):
    code = [(cell, f"{cell.source}\n{readable(cell)}") for cell in cells(notebook, "code")]
    for cell, text in [*markdown(notebook), *code]:
        yield from (f"{where(cell)}: {problem}" for problem in private_words(text))


def code_in_the_way(notebook):
    """A visible cell is one that a student could have written, and it shows a result."""
    visible = [cell for cell in cells(notebook, "code") if not folded(cell)]
    count = sum(len(re.findall(r"^\s*assert\b", cell.source, re.M)) for cell in visible)
    if count > MOST_ASSERTIONS:
        yield f"{count} visible assertions; move them to their cells' 'checks' metadata"
    for cell in visible:
        if trick := _TRICK.search(cell.source):
            yield f"{where(cell)}: {trick[0]!r} belongs in a folded cell"
        if len(cell.source.splitlines()) > LONGEST_CELL:
            yield f"{where(cell)}: more than {LONGEST_CELL} lines; divide it or fold it"
        if not cell.outputs and "import helpers" not in cell.source:
            yield f"{where(cell)}: a visible cell shows no result"
    for cell in cells(notebook, "code"):
        if folded(cell) and not cell.source.startswith("# "):
            yield f"{where(cell)}: JupyterLab shows a folded cell's first line; make it a comment"


def explorers_given_away(notebook):
    for cell, following in zip(notebook.cells, notebook.cells[1:], strict=False):
        if tagged(cell, "explorer") and unfolded(following.source) == following.source:
            yield f"{where(cell)}: the next cell must hold the discussion, folded in <details>"


def unready_slides(notebook):
    marked = [cell for cell in notebook.cells if "slide" in cell.metadata]
    titles = [cell.metadata.slide.get("title", "") for cell in marked]
    for cell, title, following in zip(marked, titles, [*titles[1:], ""], strict=False):
        if title.startswith("Your turn") and not following.startswith("Answer"):
            yield f"slide {title!r}: the next slide's title must start with 'Answer'"
        if "body" not in cell.metadata.slide and any(map(_is_raw, cell.get("outputs", []))):
            yield f"slide {title!r}: shows raw output; label a table in words, or give a 'body'"


def _is_raw(output):
    """Printed text, or a table whose headings are names from the code."""
    data = output.get("data", {})
    if "image/png" in data:
        return False
    headings = re.findall(r"<th\b[^>]*>(.*?)</th>", data.get("text/html", ""))
    return not headings or any(re.search(r"_|^(?:coef|se|pvalue)$", h) for h in headings)
