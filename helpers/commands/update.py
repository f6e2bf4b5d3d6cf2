"""``hatmatrix update``: install the current lessons in a learner's copy, keeping their work."""

import argparse
from pathlib import Path

from helpers.commands.lab import FOLDER_HELP, lessons_folder
from helpers.course.files.update import update


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", metavar="DIR", type=Path, nargs="?", help=FOLDER_HELP)


def run(args: argparse.Namespace) -> int:
    """Update the copy. The status is 1 if a file had to be left as it was."""
    return 0 if update(lessons_folder(args.folder)) else 1
