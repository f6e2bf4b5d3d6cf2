"""``hatmatrix publish``: the course as a book, live lessons, slide decks and handouts."""

import argparse
import sys
from functools import partial
from pathlib import Path

from helpers.course.publish.assets import add_packages, lacking_for_live, require_packages
from helpers.course.publish.course import read_course
from helpers.course.publish.destination import replacing
from helpers.course.publish.live.pyodide import VERSION, Pyodide
from helpers.errors import DataError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "folder", metavar="DIR", type=Path, help="new, empty, or made by this command before"
    )
    parser.add_argument(
        "--lessons",
        metavar="FOLDER",
        type=Path,
        help="publish your own edited lessons in place of those that come with the package",
    )
    parser.add_argument(
        "--pyodide",
        metavar="FOLDER",
        type=Path,
        help=f"serve this copy of Pyodide {VERSION}, so that the live lessons need no other host",
    )


def run(args: argparse.Namespace) -> int:
    """Build the site, and say where it is."""
    add_packages()
    require_packages()
    from helpers.course.publish.site import build_site  # which imports those packages

    pyodide = args.pyodide and Pyodide.read(args.pyodide.expanduser())
    if (lacking := lacking_for_live()) and pyodide:
        raise DataError(lacking)
    folder = args.folder.expanduser()
    course = read_course(args.lessons and args.lessons.expanduser())
    with replacing(folder) as draft:
        progress = partial(print, flush=True)
        build_site(course, draft, progress=progress, live=not lacking, pyodide=pyodide)
    for doubt in dict.fromkeys(course.doubts):
        print(f"Warning: {doubt}", file=sys.stderr)
    print(
        f"The site has no live lessons. {lacking}"
        if lacking
        else "The live lessons run once the folder is on a web server. To try them here, run: "
        f'python -m http.server --bind 127.0.0.1 --directory "{folder}"'
    )
    print(f"Published. Open {folder / 'index.html'}, which links to the slides and handouts.")
    return 0
