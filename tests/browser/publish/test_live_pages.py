"""What the live site does without Python: keeping work, and saying what has gone wrong."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect
from support.lab_driver import PATIENCE
from support.live_driver import LiveLesson, serving

from helpers.course.files.refresh import METADATA
from helpers.course.publish.course import Course, Lesson
from helpers.course.publish.live import pyodide
from helpers.course.publish.live.build import write_live

NAME = "20_mine.ipynb"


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
        page.locator(".jp-DirListing-item", has_text="20_mine-mine-").dblclick()
        expect(lesson.notebook).to_contain_text("answer = 42", timeout=PATIENCE)


def test_a_notebook_saved_by_jupyter_shows_its_printed_lines_when_uploaded(page, tmp_path, publish):
    publish("answer = ...")
    table = new_output("display_data", {"text/html": "<p>five</p>\n<p>six</p>"})
    cell = new_code_cell("show()", outputs=[new_output("stream", text="three\nfour\n"), table])
    nbformat.write(new_notebook(cells=[cell], metadata=METADATA), tmp_path / "from_home.ipynb")
    with serving(tmp_path) as (address, _):
        page.goto(f"{address}/live/")
        LiveLesson(page, NAME)
        with page.expect_file_chooser() as chooser:
            page.get_by_title("Upload Files").first.click()
        chooser.value.set_files(tmp_path / "from_home.ipynb")
        page.locator(".jp-DirListing-item", has_text="from_home").dblclick()
        uploaded = LiveLesson(page, "from_home.ipynb")
        outputs = uploaded.notebook.locator(".jp-OutputArea-output")
        expect(outputs).to_have_text(["three four", "five six"])


def test_opened_from_disk_it_says_what_to_do(page, site):
    for place in ("index.html", "lab/index.html"):
        page.goto((site / "live" / place).as_uri())
        expect(page.locator("body")).to_contain_text("The live lessons need a web server")
