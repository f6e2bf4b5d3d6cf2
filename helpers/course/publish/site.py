"""The order of the work: each lesson's frames, deck and chapter; then the rest of the site."""

from collections.abc import Callable
from pathlib import Path

import nbformat

from helpers.course.publish.assets import copy_assets, write
from helpers.course.publish.book import write_book
from helpers.course.publish.chapters import chapter
from helpers.course.publish.course import Course
from helpers.course.publish.decks import deck
from helpers.course.publish.handouts import write_handouts
from helpers.course.publish.live.build import write_live
from helpers.course.publish.live.pyodide import Pyodide
from helpers.course.publish.outputs import Outputs
from helpers.course.publish.sliders import render_sliders


def build_site(
    course: Course,
    site: Path,
    *,
    progress: Callable[[str], None],
    live: bool = False,
    pyodide: Pyodide | None = None,
) -> None:
    """Fill an empty folder. Whatever the author should look at is added to the course's doubts."""
    copy_assets(site)
    chapters, cover = {}, None
    for number, lesson in enumerate(course.lessons, 1):
        progress(f"Sliders and slides, {number} of {len(course.lessons)}: {lesson.stem}")
        sliders = render_sliders(lesson, site, course.doubts)
        cover = cover or next(iter(sliders.values()), None)
        if lesson.has_slides:
            page = deck(lesson, Outputs(site, sliders, root="../"))
            write(site / "slides" / f"{lesson.stem}.html", page)
        prepared = chapter(lesson, Outputs(site, sliders), live=live)
        chapters[f"{lesson.stem}.ipynb"] = nbformat.writes(prepared)
    progress("Handouts")
    write_handouts(course, site)
    if live:
        progress("Live lessons")
        write_live(course, site / "live", pyodide)
    write_book(course, chapters, site, progress, cover=cover, live=live)
