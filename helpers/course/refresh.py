"""``python -m helpers.course.refresh [NOTEBOOK ...]``: run lessons and store their outputs."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from helpers.course.files.refresh import refresh
from helpers.errors import DataError
from helpers.tables.bundled import bundled


def main(argv: Sequence[str] | None = None) -> int:
    """Refresh the notebooks named, or every lesson. Return 1 if any of them failed."""
    parser = argparse.ArgumentParser(
        prog="python -m helpers.course.refresh", description="Run lessons and store their outputs."
    )
    parser.add_argument(
        "notebooks", metavar="NOTEBOOK", nargs="*", type=Path, help="default: every lesson"
    )
    status = 0
    for path in parser.parse_args(argv).notebooks or sorted(bundled("notebooks").glob("*.ipynb")):
        try:
            print(f"{path.name}: {'refreshed' if refresh(path) else 'unchanged'}", flush=True)
        except (DataError, OSError) as error:
            print(f"{path.name}: not stored. {error}", file=sys.stderr, flush=True)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
