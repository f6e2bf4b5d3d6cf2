"""What a cell shows and saves, in a real kernel."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from helpers.course.exercises.record import Record, records
from helpers.course.files.refresh import refresh

HINT, CHECK = "e.hint()", 'e.check("1/5")'
CELLS = [
    f"{HINT}\n{CHECK}",
    f"{CHECK}\n{HINT}",
    f"{HINT}\n{CHECK}\nx = 1",
    f"print({HINT})\nprint({CHECK})",
    f"{HINT}, {CHECK}",
    f"said = {CHECK}\ndisplay(said)\ndisplay({HINT})\nsaid",
    f"if {CHECK}:\n    {HINT}",
]


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    path = tmp_path_factory.mktemp("feedback") / "cells.ipynb"
    sources = ['import helpers as hp\ne = hp.exercise("02.1")', *CELLS, "said", "e.check(...)"]
    nbformat.write(new_notebook(cells=list(map(new_code_cell, sources))), path)
    refresh(path)
    return {cell.source: cell for cell in nbformat.read(path, 4).cells}


def shown(cell):
    return "\n".join(out.get("text") or out.data["text/plain"] for out in cell.outputs)


@pytest.mark.parametrize("source", CELLS)
def test_a_hint_and_a_verdict_show_once_each_and_the_verdict_is_recorded(ran, source):
    text = shown(ran[source])
    assert (text.count("Hint "), text.count("Right.")) == (1, 1)
    assert (text.index("Hint ") < text.index("Right.")) == (
        source.index(HINT) < source.index(CHECK)
    )
    (record,) = records(ran[source])
    assert (record.exercise, record.verdict, record.answer) == ("02.1", "right", [0.2])


def test_feedback_that_was_kept_shows_again_in_a_later_cell(ran):
    assert shown(ran["said"]).count("Right.") == 1


def test_a_record_tells_whether_its_cell_was_edited_after_it_ran(ran):
    cell = ran[CELLS[0]]
    (record,) = records(cell)
    assert not record.edited_since(cell)
    assert not record.edited_since({"source": cell.source.replace("\n", " \r\n\n")})
    assert record.edited_since({"source": cell.source.replace("1/5", "1/4")})


def test_a_blank_is_stored_the_same_every_time(ran):
    assert list(records(ran["e.check(...)"])) == [Record("02.1", "blank")]
