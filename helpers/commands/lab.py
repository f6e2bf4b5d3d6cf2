"""``hatmatrix lab``: open the lessons in JupyterLab. Run as a module, it opens a clone in place."""

import argparse
import sys
from pathlib import Path

from helpers.course.files.install import copy_course
from helpers.course.files.lab import serve
from helpers.tables.bundled import bundled

FIRST_LESSON = "00_start_here.ipynb"
DEFAULT_FOLDER = "hatmatrix-lessons"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.usage = "%(prog)s [-h] [DIR] [JUPYTERLAB OPTION ...]"
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        help=f"default: this folder if the lessons are in it, or else {DEFAULT_FOLDER}",
    )
    parser.set_defaults(forwarded=[])


def run(args: argparse.Namespace) -> int:
    """Copy whatever the folder lacks, then serve it until the user stops JupyterLab."""
    folder = args.folder or Path("." if Path(FIRST_LESSON).exists() else DEFAULT_FOLDER)
    copy_course(folder.expanduser())
    serve(folder.expanduser(), FIRST_LESSON, args.forwarded)
    return 0


if __name__ == "__main__":
    serve(bundled("notebooks").parent, f"notebooks/{FIRST_LESSON}", sys.argv[1:])
