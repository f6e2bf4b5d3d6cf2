"""The live lessons, run by Pyodide in a browser that can reach only the site, on loopback.

Python takes a while to start there, so these tests share one tab.
"""

import os
from difflib import unified_diff
from urllib.parse import quote

import nbformat
import pytest
from playwright.sync_api import expect
from support.lab_driver import PATIENCE
from support.lesson_standard import LESSONS
from support.live_driver import NO_PYODIDE, LiveLesson, find_pyodide, serving

import helpers as hp
from helpers.course.exercises.record import records, saved_cells
from helpers.course.publish.live import pyodide

FIRST = "00_start_here.ipynb"
# Undoes what a lesson leaves behind, which is far quicker than starting another kernel.
AFRESH = """import warnings, matplotlib.pyplot, ipywidgets
warnings.showwarning = warnings._showwarning_orig
warnings.filters[:] = vars(warnings).setdefault("at_first", warnings.filters[:])
matplotlib.pyplot.close("all")
ipywidgets.Widget.close_all()
%reset -f"""


@pytest.fixture(scope="module")
def host(request):
    if not find_pyodide():
        if os.environ.get("HATMATRIX_REQUIRE_PYODIDE") == "1":
            pytest.fail(NO_PYODIDE, pytrace=False)
        pytest.skip(NO_PYODIDE)
    site = request.getfixturevalue("site")
    with serving(site.parent) as (address, log):  # below the top, as on GitHub Pages
        yield f"{address}/{quote(site.name)}/", log


@pytest.fixture(scope="module")
def live(browser, host):
    """Lesson 00, reached from the book by its explorer's link, and run as far as the explorer."""
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        book = context.new_page()
        book.goto(f"{host[0]}00_start_here.html")
        with context.expect_page() as opened:
            book.get_by_role("link", name="Open this explorer").click()
        lesson = LiveLesson(opened.value, FIRST)
        lesson.page.get_by_role("button", name="Run the lesson up to here").click()
        lesson.page.wait_for_function("document.querySelector('.hm-notice progress').value > 0")
        lesson.loading.wait_for(state="detached", timeout=5 * PATIENCE)
        expect(lesson.explorer(0).canvas).to_be_in_viewport(timeout=PATIENCE)
        yield lesson


def printed(outputs):
    """The text of a cell's outputs. A figure's is its description, an explorer's its numbers."""
    pieces = []
    for output in outputs:
        if output["output_type"] == "stream":
            pieces.append(output["text"])
        elif output["output_type"] == "error":
            pieces.append("\n".join(output["traceback"]))
        elif text := output["data"].get("text/plain"):
            pieces.append(f"{text}\n")
    return "".join(pieces)


def test_everything_comes_from_the_site_and_the_progress_bar_knows_how_much(live, host, site):
    _, log = host
    assert [file for status, file in log if status >= 400 and file.name != "favicon.ico"] == []
    runtime = {file for _, file in log if file.parent == site / "live" / "python" / "pyodide"}
    assert sum(file.stat().st_size for file in runtime) == pytest.approx(pyodide.BYTES, rel=0.05)


def test_a_point_and_a_slider_move_as_they_do_in_jupyterlab(live):
    live.run(live.position("import helpers"), live.position("hp.explore"))
    explorer, local = live.explorer(0), hp.explore.one_in_two_hundred()
    assert explorer.numbers() == list(local.readout.values())
    for move in (explorer.dragging_point(0, (0.7, 0.7)), explorer.dragging_slider(0, 0.3)):
        before, picture = explorer.numbers(), explorer.picture()
        with move:
            explorer.wait_for(lambda: explorer.numbers() != before)  # noqa: B023
        explorer.wait_for(lambda: explorer.picture() != picture)  # noqa: B023

    def agrees():
        shown = explorer.box.locator(".widget-readout").all_inner_texts()
        local.set(**{next(iter(local.values)): tuple(map(float, shown))})
        return explorer.numbers() == list(local.readout.values())

    explorer.wait_for(agrees)
    assert live.errors() == []


def test_the_workbench_reports_on_an_uploaded_file(live, tmp_path):
    upload = tmp_path / "races.csv"
    hp.load("hills").to_csv(upload, sep=";", decimal=",", encoding="utf-16")
    live.add_cell("import helpers as hp\nhp.explore.workbench()")
    box = live.notebook.locator(".hm-workbench")

    def choose(file):
        with live.page.expect_file_chooser() as chooser:
            box.get_by_role("button", name="Upload").click()
        chooser.value.set_files(file)

    def shows(text):
        expect(box).to_contain_text(text, timeout=PATIENCE)

    hp.load("hills").to_excel(tmp_path / "races.xlsx")
    choose(tmp_path / "races.xlsx")
    shows("Reading a workbook is not possible in a browser. Save the table as CSV.")
    choose(upload)
    shows("races.csv: 35 rows")
    box.get_by_label("Response").select_option("time")
    shows("row 18 (Knock Hill) is on line 19")
    box.get_by_role("button", name="Save").click()
    shows("Saved as")
    with live.page.expect_download() as download:
        box.get_by_role("button", name="Download").click()
    assert "Knock Hill" in download.value.path().read_text(encoding="utf-8")
    assert "True" in printed(live.execute("'Knock Hill' in open('races-report.html').read()"))
    box.get_by_role("button", name="Refit without").first.click()
    shows("Steps taken")
    box.get_by_label("A notebook of the steps").check()
    with live.page.expect_download() as download:
        box.get_by_role("button", name="Download").click()
    assert "fit = fit.without(" in download.value.path().read_text(encoding="utf-8")
    live.command("notebook:delete-cell")


def test_the_kernel_explains_a_command_and_a_cell_run_too_soon(live):
    assert printed(live.execute("!hatmatrix report")).startswith("A browser cannot run terminal")
    live.execute("%reset -f")
    assert "Run All Above Selected Cell" in printed(live.execute("hp.load('davis')"))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_prints_what_is_stored(live, site, path):
    assert printed(live.execute(AFRESH)) == ""
    cells = nbformat.read(site / "live" / "files" / path.name, 4).cells
    differences = []
    for number, cell in enumerate(cells, 1):
        if cell.cell_type == "code":
            stored, found = printed(cell.outputs), printed(live.execute(cell.source))
            lines = (stored.split("\n"), found.split("\n"))
            differences += unified_diff(*lines, f"cell {number}", "in Pyodide", n=0, lineterm="")
    assert not differences, "\n".join(differences)


def test_an_answer_is_checked_counted_downloaded_and_kept_after_a_reload(live):
    exercise = live.position('hp.exercise("00.1")')
    live.retype(exercise, "...", 'hp.ols("weight ~ height", corrected).coef["height"]')
    live.run(live.position("import helpers"), live.position("hp.explore"), exercise)
    expect(live.notebook.get_by_text("Right.")).to_be_attached(timeout=PATIENCE)
    live.wait_until_saved()
    assert "00 Start here  1 of 1" in printed(live.execute("hp.progress()"))
    assert "1.15 kg" in printed(live.execute("print(hp.exercise('00.1').solution())"))
    with live.page.expect_download() as download:
        live.command("docmanager:download")
    assert download.value.suggested_filename == FIRST
    (record,) = records(saved_cells(download.value.path())[exercise])
    assert record.verdict == "right"

    live.page.reload()
    again = LiveLesson(live.page, FIRST)
    assert again.position('corrected).coef["height"]') == exercise
    again.show(again.position("hp.explore"))
    expect(again.notebook.locator(".hm-saved img")).to_be_visible(timeout=PATIENCE)
    expect(again.notebook.get_by_text("model not found")).to_have_count(0)
