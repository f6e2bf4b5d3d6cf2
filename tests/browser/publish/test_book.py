"""The book, opened from disk."""

import json
import re
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from playwright.sync_api import expect
from support.lesson_standard import LESSONS, pictures
from support.lesson_text import tagged

import helpers as hp
from helpers.course.publish.sliders import explorer_name

PHONE = {"width": 360, "height": 740}
TOO_WIDE = "document.documentElement.scrollWidth - innerWidth"
UNSET_MATHS = """() => {
  const page = document.querySelector("article").cloneNode(true);
  const maths = [...page.querySelectorAll(".math")];
  const unset = maths.filter((m) => !m.querySelector("mjx-math") || m.querySelector("mjx-merror"));
  page.querySelectorAll(".math, pre, code, .cell_output").forEach((part) => part.remove());
  const stray = page.textContent.match(/\\$[^$\\n]*[\\\\_^][^$\\n]*\\$|\\\\[a-z]{3,}/g) ?? [];
  return [...unset.map((m) => m.textContent), ...stray];
}"""


def read(reader, path):
    reader.goto(path.as_uri())
    reader.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")


def description(cell, output):
    """A slider's numbers are text on the page, so its picture's description leaves them out."""
    stored = output.metadata["image/png"].alt
    if (name := explorer_name(cell)) in (None, "workbench"):
        return stored
    return getattr(hp.explore, name)()._picture.alt


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_is_whole_typeset_light_and_fits_a_phone(reader, site, path):
    cells, loaded = nbformat.read(path, 4).cells, set()
    reader.on("request", lambda request: loaded.add(request.url))
    reader.set_viewport_size(PHONE)
    read(reader, site / f"{path.stem}.html")

    solutions = reader.locator("details:not(.hm-hint, [open]) > summary", has_text="Solution")
    assert solutions.count() == sum(tagged(cell, "solution") for cell in cells)
    assert reader.locator("details[open]").count() == 0
    exercises = sum(tagged(cell, "exercise") for cell in cells)
    assert reader.locator("summary", has_text="Hint 1").count() == exercises
    assert reader.locator(".cell_output", has_text="No answer yet").count() == 0

    reader.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert reader.evaluate(UNSET_MATHS) == []
    assert reader.evaluate(TOO_WIDE) <= 0
    described = [description(cell, output) for cell in cells for output in pictures(cell)]
    shown = reader.locator(".hm-figure img")
    assert shown.evaluate_all("(all) => all.map((i) => i.naturalWidth && i.alt)") == described

    sliders = reader.locator(".hm-slider").all()
    explorers = [c for c in cells if tagged(c, "explorer") and "workbench" not in c.source]
    assert len(sliders) == len(explorers)
    files = {Path(url2pathname(urlsplit(url).path)) for url in loaded if url.startswith("file:")}
    for slider in sliders:
        frames = {site / frame["src"] for frame in json.loads(slider.get_attribute("data-frames"))}
        assert len(frames) > 1
        files |= frames
    assert sum(file.stat().st_size for file in files) < 5_000_000


def test_the_other_pages_are_typeset_and_fit_a_phone(reader, site):
    reader.set_viewport_size(PHONE)
    folders = ("docs", "data", "reference")
    pages = [path for folder in folders for path in (site / folder).glob("*.html")]
    for path in [site / "index.html", site / "glossary.html", *pages]:
        read(reader, path)
        assert reader.evaluate(UNSET_MATHS) == [], path.name
        assert reader.evaluate(TOO_WIDE) <= 0, path.name


def test_a_slider_shows_what_the_live_explorer_would(reader, site):
    read(reader, site / "02_hat_matrix.html")
    slider, live = reader.locator(".hm-slider").first, hp.explore.move_a_point()
    assert slider.locator("dd").all_inner_texts() == list(live.readout.values())
    before = slider.locator("img").screenshot()

    slider.get_by_role("slider").press("End")
    setting = slider.locator(".hm-setting").inner_text()
    live.set(point=(float(setting.rpartition(" ")[2]), live.values["point"][1]))
    assert slider.locator("dt").all_inner_texts() == list(live.readout)
    assert slider.locator("dd").all_inner_texts() == list(live.readout.values())
    assert slider.get_by_role("slider").get_attribute("aria-valuetext") == setting
    slider.locator("img").evaluate("(picture) => picture.decode()")
    assert slider.locator("img").screenshot() != before


def test_the_first_page_opens_with_one_way_to_start_and_a_picture(reader, site):
    read(reader, site / "index.html")
    expect(reader.locator("article a:not(.headerlink)").first).to_have_text("Start the course")
    picture = reader.locator("article img")
    expect(picture).to_be_in_viewport(ratio=1)
    assert picture.evaluate("(picture) => picture.naturalWidth && picture.alt")


def test_hints_and_solutions_unfold(reader, site):
    read(reader, site / "02_hat_matrix.html")
    exercise = reader.locator("section[id^=exercise-02-1]")
    hidden = [exercise.get_by_text("You need no data."), exercise.locator("details .highlight")]
    for summary, content in zip(["Hint 1", "Solution 02.1"], hidden, strict=True):
        expect(content).to_be_hidden()
        exercise.get_by_text(summary).click()
        expect(content).to_be_visible()
    expect(exercise.locator("details mjx-math").first).to_be_visible()


@pytest.mark.parametrize(
    ("word", "target"),
    [("idempotent", "02_hat_matrix.html"), ("breusch_pagan", "reference/diagnostics.html")],
)
def test_search_works_from_disk(reader, site, word, target):
    read(reader, site / "index.html")
    reader.get_by_placeholder("Search").fill(word)
    reader.get_by_placeholder("Search").press("Enter")
    reader.locator(f"#search-results a[href^='{target}']").first.click()
    expect(reader.locator("article")).to_contain_text(word, timeout=30_000)


def test_a_printed_lesson_has_its_figures_and_no_controls(reader, site):
    read(reader, site / "02_hat_matrix.html")
    reader.get_by_text("Solution 02.1").click()
    reader.emulate_media(media="print")
    for furniture in (".sidebar-drawer", ".hm-companions", ".hm-slider input", ".hm-hint"):
        expect(reader.locator(furniture).first).to_be_hidden()
    for content in (".hm-slider img", ".hm-setting", "details[open]"):
        expect(reader.locator(content).first).to_be_visible()


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_formulas_print_on_one_sheet_with_the_optional_lessons_on_the_back(reader, site, paper):
    read(reader, site / "docs" / "formulas.html")
    assert len(re.findall(rb"/Type /Page\b", reader.pdf(format=paper))) == 2
    reader.add_style_tag(content="[id$=lesson-15], [id$=lesson-15] ~ section { display: none }")
    assert len(re.findall(rb"/Type /Page\b", reader.pdf(format=paper))) == 1
