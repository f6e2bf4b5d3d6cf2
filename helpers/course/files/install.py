"""Make a learner's own copy of the lessons."""

from collections.abc import Iterator
from pathlib import Path

from helpers.errors import DataError
from helpers.tables.bundled import bundled

# In the project the lessons are beside data/ and docs/; in a copy they are one level above them.
LESSON_LINKS = {b"](../data/": b"](data/", b"](../docs/": b"](docs/"}
PAGE_LINKS = {b"](../notebooks/": b"](../"}


def copy_course(folder: Path) -> None:
    """Copy the lessons, with the data and pages they link to. No existing file is changed."""
    if folder.exists() and not folder.is_dir():
        raise DataError(f"{folder} is a file. Name a folder for the lessons.")
    written = {name: _create(folder / name, content) for name, content in _course_files()}
    new = [created for name, created in written.items() if name.suffix == ".ipynb"]
    print(f"Lessons in {folder}: {sum(new)} copied, {len(new) - sum(new)} already there and kept.")


def _course_files() -> Iterator[tuple[Path, bytes]]:
    """Each file's place in a copy, and its content."""
    for path in sorted(bundled("notebooks").glob("[0-9][0-9]_*.ipynb")):
        yield Path(path.name), relink(path.read_bytes(), LESSON_LINKS)
    for source in (bundled("data"), bundled("docs")):
        for path in sorted(source.rglob("*")):
            place = path.relative_to(source.parent)
            if path.is_file() and not any(part.startswith(".") for part in place.parts):
                yield place, relink(path.read_bytes(), PAGE_LINKS if path.suffix == ".md" else {})


def relink(content: bytes, links: dict[bytes, bytes]) -> bytes:
    for old, new in links.items():
        content = content.replace(old, new)
    return content


def _create(path: Path, content: bytes) -> bool:
    """Write a file unless it exists. Return whether it was written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # or half a lesson would be kept for ever, as the learner's work
        raise
    return True
