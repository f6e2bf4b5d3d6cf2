"""``hatmatrix init``: a learner's own copy of the lessons."""

import argparse
from pathlib import Path

from helpers.course.files.install import copy_course
from helpers.course.files.update import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", metavar="DIR", type=Path, help="files already in it are kept")


def run(args: argparse.Namespace) -> int:
    """Copy the course, and say how to open it."""
    copy_course(args.folder.expanduser())
    announce(args.folder.expanduser(), f'hatmatrix update "{args.folder}"')
    print(f'To open them: hatmatrix lab "{args.folder}"')
    return 0
