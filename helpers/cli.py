"""The ``hatmatrix`` command.

A subcommand is a module with ``add_arguments(parser)`` and ``run(args) -> int``, imported only when
it is chosen. One that sets the default ``forwarded`` finds its options there, unparsed.
"""

import argparse
import codecs
import io
import sys
import unicodedata
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from helpers.errors import DataError

COMMANDS = {
    "init": ("helpers.commands.init", "copy the lessons to a folder of your own"),
    "lab": ("helpers.commands.lab", "copy the lessons, and open them in JupyterLab"),
    "update": ("helpers.commands.update", "bring your copy up to date, keeping your work"),
    "progress": ("helpers.commands.progress", "show what is solved, and where to go on"),
    "report": (
        "helpers.commands.report",
        "check a regression on your own file and write a report",
    ),
    "homework": ("helpers.commands.homework", "make homework for a class, or mark it"),
    "publish": ("helpers.commands.publish", "build the book, slide decks and handouts"),
}
_INTERRUPTED = 130  # the shell's status for Ctrl-C
_PLAIN = str.maketrans("−–—‘’“”′×", "---''\"\"'x")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. What the user can correct is one line on stderr, and a non-zero status."""
    _tolerate_any_console()
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except DataError as error:
        return _refuse(str(error))
    except OSError as error:
        named = error.filename and error.strerror
        return _refuse(f"{error.filename}: {error.strerror}." if named else str(error))
    except KeyboardInterrupt:
        return _refuse("Interrupted.", status=_INTERRUPTED)


def _run(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hatmatrix", description="A hands-on course in regression diagnostics."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('hatmatrix')}")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    parsers = {
        name: choices.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        for name, (_, summary) in COMMANDS.items()
    }
    if not argv or argv[0] not in COMMANDS:
        parser.parse_args(argv[:1] or ["--help"])  # prints the help, version or mistake, and exits
    command, chosen, words = import_module(COMMANDS[argv[0]][0]), parsers[argv[0]], argv[1:]
    command.add_arguments(chosen)
    if chosen.get_default("forwarded") is not None and not {"-h", "--help"} & set(words):
        first = next((i for i, word in enumerate(words) if word.startswith("-")), len(words))
        chosen.set_defaults(forwarded=words[first:])
        words = words[:first]
    return int(command.run(chosen.parse_args(words)))


def _refuse(message: str, status: int = 1) -> int:
    print("hatmatrix:", *(line.strip() for line in message.splitlines()), file=sys.stderr)
    return status


def _tolerate_any_console() -> None:
    codecs.register_error("hatmatrix-plain", _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hatmatrix-plain")


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    """Stand in for characters that the console lacks. A minus sign must not turn into a "?"."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = unicodedata.normalize("NFKD", error.object[error.start : error.end])
    plain = "".join(c for c in letters if not unicodedata.combining(c)).translate(_PLAIN)
    return plain.encode("ascii", "backslashreplace").decode("ascii"), error.end


if __name__ == "__main__":
    sys.exit(main())
