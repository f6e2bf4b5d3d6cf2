"""The book: its table of contents, and the run of Sphinx that writes it."""

import io
import re
import tempfile
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.docutils import docutils_namespace, patch_docutils

from helpers.course.publish.assets import MATHJAX, write
from helpers.course.publish.course import Course
from helpers.course.publish.glossary import glossary
from helpers.course.publish.live.links import link
from helpers.course.publish.markup import clauses, render
from helpers.course.publish.reference import reference_pages
from helpers.course.publish.sliders import Slider
from helpers.errors import DataError
from helpers.plots.style import BLUE, SKY

_LOOK_UP = ["glossary", "docs/formulas", "docs/api", "reference/index", "data/README"]
_BARS = re.compile(r"(`+[^`]*`+)|(?<!\\)\|(?=\S[^|]*\|)")  # code is matched first, to pass it over
_SHARED = re.compile(r"^:(?:ivar|vartype) [^:]+:")
_SETTINGS: dict[str, Any] = {
    "project": "Hat Matrix",
    "extensions": [
        "myst_nb",
        "sphinx.ext.autodoc",
        "sphinx.ext.napoleon",
        "sphinx.ext.githubpages",
    ],
    "nb_execution_mode": "off",
    "myst_enable_extensions": ["attrs_block", "deflist", "dollarmath", "html_image"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 6,
    "highlight_language": "none",
    "default_role": "py:obj",
    "add_module_names": False,
    "autodoc_member_order": "bysource",
    "autodoc_preserve_defaults": True,
    "autodoc_typehints": "description",
    "autodoc_typehints_description_target": "documented_params",
    "napoleon_use_ivar": True,
    "python_use_unqualified_type_names": True,
    "toc_object_entries_show_parents": "hide",
    "mathjax_path": MATHJAX,
    "myst_update_mathjax": False,  # maths.js holds the settings, for the decks too
    "html_theme": "furo",
    "html_title": "Hat Matrix",
    "html_theme_options": {
        "top_of_page_buttons": [],
        "light_css_variables": {
            f"color-brand-{x}": BLUE for x in ("primary", "content", "visited")
        },
        "dark_css_variables": {f"color-brand-{x}": SKY for x in ("primary", "content", "visited")},
    },
    "html_css_files": ["outputs.css", "book.css"],
    "html_js_files": [("maths.js", {"priority": 100}), "slider.js", "live.js"],
    "html_copy_source": False,
    "html_show_copyright": False,
    "html_use_index": False,
    "html_domain_indices": False,
    "html_show_search_summary": False,  # a summary is fetched, which a page on disk may not do
}


def write_book(
    course: Course,
    chapters: dict[str, str],
    site: Path,
    progress: Callable[[str], None],
    *,
    cover: Slider | None,
    live: bool,
) -> None:
    """Write the book's pages. `chapters` are the prepared notebooks, by file name."""
    pages = chapters | reference_pages() | {"glossary.md": glossary(course.lessons)}
    others = [name.removesuffix(".md") for name in course.files if name.endswith(".md")]
    made = [name.rpartition(".")[0] for name in pages]
    look_up = [name for name in _LOOK_UP if name in others + made]
    manual = [name for name in others if name not in look_up]
    pages["index.md"] = render(
        "home.md",
        lessons=course.lessons,
        look_up=look_up,
        manual=manual,
        cover=cover,
        live=link if live else None,
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = Path(scratch, "source").resolve()
        for name, content in (course.files | {n: t.encode() for n, t in pages.items()}).items():
            write(source / name, content)
        attached = [n for n in course.files if n.endswith((".ipynb", ".rst"))]
        complaints = _run_sphinx(source, site, attached, progress)
        plain = re.sub(r"\x1b\[[\d;]*m|(?:WARNING|ERROR): ", "", complaints)
        course.doubts.extend(
            line.replace(str(source), "").lstrip("/\\") for line in plain.splitlines() if line
        )


def _run_sphinx(
    source: Path, site: Path, attached: list[str], progress: Callable[[str], None]
) -> str:
    """Build, and return Sphinx's warnings."""
    complaints = io.StringIO()
    settings = _SETTINGS | {
        "release": version("hatmatrix"),
        "exclude_patterns": attached,
    }
    try:
        with patch_docutils(), docutils_namespace():
            work = source.with_name("work")
            app = Sphinx(
                source, None, work / "html", work / "trees", "html", settings, None, complaints
            )
            app.connect("source-read", lambda _, name, __: progress(f"Book: {name}"))
            app.connect("env-updated", lambda *_: progress("Book: writing pages and search index"))
            app.connect("doctree-read", _decode_picture_names, priority=100)
            app.connect("doctree-read", _let_formulas_wrap)
            app.connect("autodoc-process-docstring", _keep_colons, priority=100)
            app.connect("autodoc-process-docstring", _keep_bars, priority=100)
            app.connect("autodoc-process-docstring", _keep_names_together, priority=900)
            app.build()
    except SphinxError as error:
        raise DataError(f"Sphinx could not build the book. {error}") from error
    for path in (work / "html").rglob("*"):
        if path.is_file() and path.suffix != ".map" and path.name != ".buildinfo":
            write(site / path.relative_to(work / "html"), path.read_bytes())
    return complaints.getvalue()


def _keep_colons(_: Sphinx, kind: str, _name: str, _what: Any, _how: Any, lines: list[str]) -> None:
    """Napoleon takes all before an attribute's first colon for its type. Give it an empty one."""
    if kind in ("attribute", "property") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def _keep_bars(_: Sphinx, _kind: str, _name: str, _what: Any, _how: Any, lines: list[str]) -> None:
    """Write an absolute value's bars so that they are not taken for a substitution."""
    for i, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[i] = _BARS.sub(lambda found: found[1] or rf"\{found[0]}", line)


def _keep_names_together(*found: Any) -> None:
    """Where attributes share a description, Sphinx takes all before the last space for a type."""
    lines = found[-1]
    lines[:] = [_SHARED.sub(lambda names: names[0].replace(", ", ","), line) for line in lines]


def _decode_picture_names(_: Sphinx, page: nodes.document) -> None:
    """MyST gives an address, such as my%20map.png, where Sphinx wants a file's name."""
    for picture in page.findall(nodes.image):
        if not urlsplit(picture["uri"]).scheme:
            picture["uri"] = unquote(picture["uri"])


def _let_formulas_wrap(_: Sphinx, page: nodes.document) -> None:
    for formula in list(page.findall(nodes.math_block)):
        if not formula.get("label"):
            row = nodes.container(classes=["hm-equation"])
            row.extend(
                nodes.math_block(tex, tex, **formula.attributes)
                for tex in clauses(formula.astext())
            )
            formula.replace_self(row)
