"""A learner opens lesson 02 in the real JupyterLab, runs it, and plays with its explorers."""

from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import expect
from support.lab_driver import PATIENCE, Lesson, jupyterlab
from support.lesson_standard import NOTEBOOKS, pictures
from support.lesson_text import tagged

LESSON = "02_hat_matrix.ipynb"
ARROWS = {"ArrowRight": 1, "ArrowUp": 1, "ArrowLeft": -1, "ArrowDown": -1}
CELL_COMMANDS = ["a", "b", "x", "d", "d", "m", "j", "Shift+M"]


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

    check_the_keyboard(lesson, explorer, first, position=min(stills))

    assert (other.frame(), other.picture(), other.numbers()) == untouched
    assert lesson.errors() == []


def check_the_keyboard(lesson, explorer, first, position):
    """Plain keys stay with the controls. Escape, saving and Shift+Enter reach the notebook."""
    page, cells = lesson.page, lesson.selection()[1]
    for at in (0.6, None):  # the track, then the knob
        explorer.click_slider(0, at)
        for key, sign in ARROWS.items():
            before = explorer.slider_value(0)
            page.keyboard.press(key)
            assert sign * (explorer.slider_value(0) - before) > 0, key
            assert lesson.selection() == [position, cells], key
    reset(explorer, first)
    for key in [*ARROWS, *CELL_COMMANDS]:  # the Reset button has the focus
        page.keyboard.press(key)
        assert lesson.selection() == [position, cells], key

    explorer.click_slider(0)
    for key in [*CELL_COMMANDS, "ArrowRight"]:
        page.keyboard.press(key)
        assert lesson.selection() == [position, cells], key
    explorer.wait_for(lambda: explorer.picture() != first[0] and explorer.numbers() != first[1])
    page.evaluate("jupyterapp.commands.commandExecuted.connect((_, { id }) => { window.ran = id })")
    page.keyboard.press("ControlOrMeta+s")
    page.wait_for_function("window.ran === 'docmanager:save'")
    page.keyboard.press("Escape")
    page.keyboard.press("ArrowUp")
    explorer.wait_for(lambda: lesson.selection() == [position - 1, cells])

    explorer.click_slider(0, at=0.3)
    assert lesson.selection() == [position, cells]
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Shift+Enter")
    explorer.wait_for(lambda: lesson.selection() == [position + 1, cells])
    explorer.wait_for(lambda: explorer.numbers() == first[1])  # the cell has run again


def reset(explorer, first):
    explorer.box.get_by_role("button", name="Reset").click()
    explorer.wait_for(lambda: (explorer.picture(), explorer.numbers()) == first)
