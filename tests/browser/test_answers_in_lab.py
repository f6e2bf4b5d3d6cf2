"""A learner answers an exercise in the real JupyterLab, saves, and comes back."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect
from support.lab_driver import PATIENCE, Lesson, jupyterlab

from helpers.course.exercises.record import records, saved_cells

LESSON = "02_hat_matrix.ipynb"
CELLS = [
    "import helpers as hp",
    'hp.exercise("02.1").hint()\nhp.exercise("02.1").check("1/5")',
    'hp.exercise("02.2").check(4.3)\nhp.exercise("02.2").hint()\nx = 1',
    'hp.exercise("02.3").check("A or B")',
    "hp.progress()",
]


def test_feedback_shows_once_and_progress_survives_closing(page, tmp_path):
    folder, home = tmp_path / "lessons", tmp_path / "home"
    folder.mkdir()
    home.mkdir()
    cells = [new_markdown_cell("# 02 · The hat matrix"), *map(new_code_cell, CELLS)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), folder / LESSON)
    dark = {"apputils-extension/themes": {"theme": "JupyterLab Dark"}}

    with jupyterlab(folder, home, dark) as address:
        lesson = Lesson(page, address, LESSON)
        lesson.run_all()
        assert lesson.errors() == []
        row = lesson.notebook.locator("tr", has_text="02 The hat matrix")
        expect(row).to_contain_text("0 of", timeout=PATIENCE)  # nothing is saved yet
        lesson.command("docmanager:save")
        lesson.kernel("restartKernel")

        lesson = Lesson(page, address, LESSON)
        lesson.run(1, 5)
        expect(row).to_contain_text("1 of", timeout=PATIENCE)
        expect(lesson.notebook.get_by_role("link", name="exercise 02.2")).to_be_visible()
        boxes = lesson.notebook.locator(".jp-OutputArea-output [style*=border-left]")
        openings = [text.split(".")[0] for text in boxes.all_text_contents()]
        assert [text[:6] for text in openings] == ["Hint 1", "Right", "Not ye", "Hint 1", "Not ma"]
        expect(boxes.first).to_have_css("color", "rgb(255, 255, 255)")
        page.screenshot(path=tmp_path / "dark.png")

    cell = saved_cells(folder / LESSON)[2]
    (record,) = records(cell)
    assert record.source is not None
    assert (record.verdict, record.answer, record.edited_since(cell)) == ("right", [0.2], False)
