"""``hatmatrix progress``: what is solved in each lesson, and where to go on."""

import argparse
from pathlib import Path

from helpers.course.exercises.progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        default=Path(),
        help="your copy of the lessons",
    )


def run(args: argparse.Namespace) -> int:
    """Print a line for each lesson."""
    print(progress(args.folder))
    return 0
