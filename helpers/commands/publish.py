"""``hatmatrix publish``: the course as a book, slide decks and handouts."""

import argparse
import sys
from pathlib import Path

from helpers.course.publish.assets import require_packages
from helpers.course.publish.course import read_course
from helpers.course.publish.destination import replacing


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


def run(args: argparse.Namespace) -> int:
    """Build the site, and say where it is."""
    require_packages()
    from helpers.course.publish.site import build_site  # which imports those packages

    folder = args.folder.expanduser()
    course = read_course(args.lessons and args.lessons.expanduser())
    with replacing(folder) as draft:
        build_site(course, draft, progress=lambda step: print(step, flush=True))
    for doubt in dict.fromkeys(course.doubts):
        print(f"Warning: {doubt}", file=sys.stderr)
    print(f"Published. Open {folder / 'index.html'}, which links to the slides and handouts.")
    return 0
