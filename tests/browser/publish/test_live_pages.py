"""What the live site does without Python: keeping work, and saying what has gone wrong."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect
from support.lab_driver import PATIENCE
from support.live_driver import LiveLesson, serving

from helpers.course.publish.course import Course, Lesson
from helpers.course.publish.live import pyodide
from helpers.course.publish.live.build import write_live

NAME = "20_mine.ipynb"
TYPE_DURING_A_SAVE = """async () => {
    const { context, model } = jupyterapp.shell.currentWidget;
    const saving = context.save();
    await null;
    model.cells.get(1).sharedModel.source += "  # during a save";
    await saving;
}"""


@pytest.fixture
def publish(tmp_path, monkeypatch):
    """Publish one cell, with the official Pyodide replaced by a missing folder of the site."""
    monkeypatch.setattr(pyodide, "OFFICIAL", "missing/")

    def again(code):
        shutil.rmtree(tmp_path / "live", ignore_errors=True)
        cell = new_code_cell(code, outputs=[new_output("stream", text="one\ntwo\n")])
        notebook = new_notebook(cells=[new_markdown_cell("# Mine"), cell])
        write_live(Course([Lesson("20_mine", "Mine", notebook)], {}), tmp_path / "live", None)

    return again


def test_publishing_again_keeps_a_learners_work_and_offers_the_new_lesson(page, tmp_path, publish):
    publish("answer = ...")
    with serving(tmp_path) as (address, _):
        page.goto(f"{address}/live/")
        lesson = LiveLesson(page, NAME)
        expect(page.get_by_text("Python could not be loaded")).to_be_visible(timeout=PATIENCE)
        expect(page.get_by_text("This lesson has changed")).to_have_count(0)
        expect(lesson.notebook.locator(".jp-OutputArea-output")).to_have_text("one two")
        lesson.retype(1, "...", "42")
        lesson.wait_until_saved()

        publish("corrected = ...")
        page.reload()
        assert LiveLesson(page, NAME).position("answer = 42") == 1
        page.get_by_role("button", name="Open the new version").click()
        expect(lesson.notebook).to_contain_text("corrected = ...", timeout=PATIENCE)
        lesson.listed("20_mine-mine-").dblclick()
        expect(lesson.notebook).to_contain_text("answer = 42", timeout=PATIENCE)


def test_work_is_stored_whole_and_can_be_taken_to_another_computer(page, tmp_path, publish):
    publish("answer = ...")
    with serving(tmp_path) as (address, _):
        page.goto(f"{address}/live/")
        lesson = LiveLesson(page, NAME)

        def stored_answer():
            lesson.wait_until_saved()
            return lesson.stored(NAME)["cells"][1]["source"]

        page.evaluate(TYPE_DURING_A_SAVE)
        assert stored_answer() == "answer = ...  # during a save"
        page.get_by_role("menuitem", name="File", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("menuitem", name="Download").click()

        at_home = nbformat.read(download.value.path(), 4)
        assert at_home.cells[1].source == "answer = ...  # during a save"
        at_home.cells[1].source = "answer = 1"
        two_lines = {"text/html": "<p>a</p>\n<p>b</p>"}
        at_home.cells[1].outputs.append(new_output("display_data", two_lines))
        nbformat.write(at_home, tmp_path / NAME)
        lesson.upload(tmp_path / NAME)
        page.get_by_role("button", name="Overwrite").click()
        outputs = lesson.notebook.locator(".jp-OutputArea-output")
        expect(outputs).to_have_text(["one two", "a b"], timeout=PATIENCE)
        lesson.retype(1, "1", "2")
        assert stored_answer() == "answer = 2"


def test_opened_from_disk_it_says_what_to_do(page, site):
    for place in ("index.html", "lab/index.html"):
        page.goto((site / "live" / place).as_uri())
        expect(page.locator("body")).to_contain_text("The live lessons need a web server")
