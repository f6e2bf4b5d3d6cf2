"""The rules about pace: a lesson comes in parts, and each part fits one sitting."""

import re

from support.lesson_text import MATHS, folded, is_exercise, tagged, unfolded, where, words

LONGEST = 60  # minutes
MOST_TERMS = 8
WORDS_A_MINUTE, EQUATION, CODE_CELL, EXPLORER, EXERCISE = 120, 1.5, 1, 6, 8

_MATRIX = re.compile(r"\\begin\{(\w*matrix|cases|array)\}.*?\\end\{\1\}", re.S)
_STATED = re.compile(r"about (\d+) minutes")


def parts(notebook):
    """Each part's opening cell, and all its cells. The lesson's opening counts with the first."""
    starts = [i for i, cell in enumerate(notebook.cells) if tagged(cell, "part")]
    bounds = [0, *starts[1:], len(notebook.cells)]
    return [
        (notebook.cells[start], notebook.cells[begin:end])
        for start, begin, end in zip(starts, bounds, bounds[1:], strict=False)
    ]


def minutes(cell):
    """The estimate for one cell. Each line of a derivation counts as an equation."""
    if is_exercise(cell):
        return EXERCISE
    if tagged(cell, "explorer"):
        return EXPLORER
    if cell.cell_type == "code":
        return 0 if folded(cell) else CODE_CELL
    text = unfolded(cell.source)
    displayed = [_MATRIX.sub("", maths) for maths in MATHS.findall(text) if maths[:2] == "$$"]
    lines = sum(1 + maths.count(r"\\") for maths in displayed)
    return words(text) / WORDS_A_MINUTE + EQUATION * lines


def stated_minutes(notebook):
    return [int(_STATED.search(opening.source)[1]) for opening, _ in parts(notebook)]


def wrong_pace(notebook):
    if not parts(notebook):
        yield "no cell is tagged 'part'"
    for number, (opening, cells) in enumerate(parts(notebook), 1):
        estimate, stated = sum(map(minutes, cells)), _STATED.search(opening.source)
        if not opening.source.startswith(f"## Part {number}: "):
            yield f"{where(opening)}: must start with '## Part {number}: '"
        if estimate > LONGEST:
            yield f"part {number} takes {estimate:.1f} minutes, more than {LONGEST}"
        if not stated or not estimate - 2.5 <= int(stated[1]) <= min(estimate + 5, LONGEST):
            yield f"part {number} must say 'about {5 * round(estimate / 5)} minutes'"
        if "estimate" not in opening.source:
            yield f"part {number} must call its minutes an estimate"
        if number > 1 and "Run All Above" not in opening.source:
            yield f"part {number} must say how to resume, with Run All Above Selected Cell"
        if not any(map(is_exercise, cells)):
            yield f"part {number} has no exercise"


def too_many_terms(notebook):
    """A term belongs to the part that first has it in bold."""
    text = "\n".join(cell.source for cell in notebook.cells)
    listed = text.partition("## Terms")[2].partition("\n## ")[0]
    waiting = re.findall(r"^- \*\*(.+?)\*\*", listed, re.M)
    for number, (_, cells) in enumerate(parts(notebook), 1):
        taught = "\n".join(unfolded(cell.source) for cell in cells).partition("## Terms")[0]
        new = [t for t in waiting if re.search(rf"\*\*{re.escape(t)}s?\*\*", taught, re.I)]
        waiting = [term for term in waiting if term not in new]
        if len(new) > MOST_TERMS:
            yield f"part {number} brings in {len(new)} terms, more than {MOST_TERMS}: {new}"
