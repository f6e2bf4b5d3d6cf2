"""``hatmatrix homework``: make a notebook for each student, and mark what they hand in."""

import argparse
from pathlib import Path

from helpers.course.exercises.reading import counted
from helpers.course.homework.grade import grade
from helpers.course.homework.key import FILE_NAME
from helpers.course.homework.make import make, make_practice
from helpers.course.homework.results import remarks, write_gradebook, write_pages
from helpers.course.homework.roster import read_roster
from helpers.errors import DataError
from helpers.report.files import check_target


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    steps = parser.add_subparsers(metavar="STEP", required=True)
    summary = "Write a notebook and a worked solution for each student, and a private key."
    making = steps.add_parser("make", help=summary, description=summary)
    making.set_defaults(step=_make)
    making.add_argument("folder", metavar="DIR", type=_path, help="a folder for this assignment")
    whom = making.add_mutually_exclusive_group(required=True)
    whom.add_argument("--roster", metavar="FILE", type=_path, help="the class list: CSV or Excel")
    whom.add_argument(
        "--practice", action="store_true", help="write one new notebook that gives feedback at once"
    )
    making.add_argument(
        "--lessons", metavar="NN", nargs="+", default=[], help="the lessons, as in 02 06"
    )
    making.add_argument(
        "--questions", metavar="FOLDER", type=_path, help="a folder of questions of your own"
    )
    making.add_argument("--id-column", metavar="NAME", help="the class list's column of ids")
    making.add_argument("--title", help="the heading of the notebooks and pages")

    summary = "Mark the notebooks that were handed in, without running them."
    marking = steps.add_parser("grade", help=summary, description=summary)
    marking.set_defaults(step=_grade)
    marking.add_argument("folder", metavar="DIR", type=_path, help="the folder that has the key")
    marking.add_argument("notebooks", metavar="FOLDER", type=_path, help="a folder or a zip")
    marking.add_argument(
        "-o", "--output", metavar="FILE", type=_path, help="the CSV (default: DIR/gradebook.csv)"
    )


def run(args: argparse.Namespace) -> int:
    """Make or mark, and say what was written and what needs attention."""
    args.step(args)
    return 0


def _path(typed: str) -> Path:
    return Path(typed).expanduser()


def _make(args: argparse.Namespace) -> None:
    numbers = (number for typed in args.lessons for number in typed.split(",") if number)
    lessons = list(dict.fromkeys(number.zfill(2) for number in numbers))
    folder = args.folder
    if args.practice:
        path = make_practice(folder, lessons, args.questions, args.title)
        print(f"Wrote {path}. Open it in JupyterLab. Run this command again for a new set.")
        return
    roster = read_roster(args.roster, args.id_column)
    made = make(folder, roster.names, lessons, args.questions, args.title)
    for note in roster.notes + made.notes:
        print(note)
    print(f"Added {counted(len(made.added), 'student')}. The key now has {len(made.students)}.")
    print(f"Give each student their own notebook from {folder / 'students'}.")
    print(f"Keep {folder / 'solutions'} and {folder / FILE_NAME} private.")
    print("Back up the key, since nothing can be marked without it.")


def _grade(args: argparse.Namespace) -> None:
    output, pages = args.output or args.folder / "gradebook.csv", args.folder / "marking"
    if output.suffix.lower() != ".csv":
        raise DataError(f"The gradebook is a CSV file, so its name must end in .csv, not {output}.")
    marked = grade(args.folder, args.notebooks)
    kept = write_gradebook(marked, check_target(output))
    write_pages(marked, pages)
    for script in marked.scripts:
        for remark in remarks(script):
            print(f"{script.student}: {remark}")
    for name, problem in marked.unmarked:
        print(f"{name} was not marked. {problem}")
    present = sum(bool(script.file) for script in marked.scripts)
    print(f"Marked {present} of {len(marked.scripts)} students, and wrote {output}.")
    if kept:
        print(f"The file that had that name is kept as {kept}.")
    if any(s.student.id.isdigit() and s.student.id[0] == "0" for s in marked.scripts):
        print("Excel drops an id's leading zeros unless you import that column as text.")
    print(f"Open {pages / 'summary.html'}, which links to the feedback and the written answers.")
