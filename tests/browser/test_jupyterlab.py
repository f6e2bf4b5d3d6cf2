"""A learner opens lesson 02 in the real JupyterLab, runs it, and plays with its explorers."""

from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import expect
from support.lab_driver import PATIENCE, Lesson, jupyterlab
from support.lesson_standard import NOTEBOOKS, pictures
from support.lesson_text import tagged

LESSON = "02_hat_matrix.ipynb"


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lessons"), tmp_path_factory.mktemp("home")) as printed:
        yield printed


def test_the_printed_address_leads_to_the_first_lesson_and_needs_its_token(page, address):
    parts = urlsplit(address)
    assert parts.path == "/lab/tree/00_start_here.ipynb"
    assert page.request.get(f"http://{parts.netloc}/api/contents").status == 403
    assert page.request.get(f"http://{parts.netloc}/api/contents?{parts.query}").ok


def test_a_lesson_is_read_then_run_then_played_with(page, address):
    cells = nbformat.read(NOTEBOOKS / LESSON, as_version=4).cells
    stills = {i: pictures(cell)[0] for i, cell in enumerate(cells) if tagged(cell, "explorer")}
    lesson = Lesson(page, address, LESSON)

    for position, still in stills.items():
        cell = lesson.notebook.locator(".jp-Cell").nth(position)
        cell.scroll_into_view_if_needed()
        image = cell.locator(".jp-OutputArea img")
        expect(image).to_be_visible(timeout=PATIENCE)
        assert image.get_attribute("src").endswith(still.data["image/png"].strip())
    expect(lesson.notebook).not_to_contain_text("model not found")

    lesson.run_all()
    assert lesson.errors() == []
    expect(lesson.notebook.locator(".hm-explorer")).to_have_count(len(stills), timeout=PATIENCE)
    explorer, other = lesson.explorer(0), lesson.explorer(1)
    untouched = other.frame(), other.picture(), other.numbers()
    first = explorer.picture(), explorer.numbers()

    with explorer.dragging_slider(0, to=0.8):  # the picture must follow before the hand lets go
        explorer.wait_for(lambda: explorer.picture() != first[0] and explorer.numbers() != first[1])
    reset(explorer, first)

    place = [0.4, 0.6]
    with explorer.dragging_point(0, to=place):
        explorer.wait_for(lambda: explorer.handles()[0] == pytest.approx(place, abs=0.01))
        explorer.wait_for(lambda: explorer.picture() != first[0] and explorer.numbers() != first[1])
    reset(explorer, first)

    assert (other.frame(), other.picture(), other.numbers()) == untouched
    assert lesson.errors() == []


def reset(explorer, first):
    explorer.box.get_by_role("button", name="Reset").click()
    explorer.wait_for(lambda: (explorer.picture(), explorer.numbers()) == first)
