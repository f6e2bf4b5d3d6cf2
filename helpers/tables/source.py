"""Get a file's bytes, within the size limit."""

import os
from pathlib import Path
from typing import IO

from helpers.errors import DataError

MAX_BYTES = 1_000_000_000
_CHUNK = 1 << 24

Source = str | os.PathLike[str] | IO[bytes]


def check_size(size: int, what: str = "The file") -> None:
    """Refuse more than the limit."""
    if size > MAX_BYTES:
        raise DataError(f"{what} is over the limit of 1 GB. Save only the rows and columns needed.")


def read_bytes(source: Source) -> bytes:
    """All the bytes of a path, or of a binary file object from its start."""
    is_path = isinstance(source, str | os.PathLike)
    name = str(source if is_path else getattr(source, "name", "the file"))
    if not is_path and not hasattr(source, "read"):
        kind = type(source).__name__
        raise DataError(f"A table is read from a path or a binary file object, not from {kind}.")
    try:
        if not isinstance(source, str | os.PathLike):
            return _read(source)
        with Path(os.path.expanduser(source)).open("rb") as stream:
            return _read(stream)
    except DataError:
        raise
    except FileNotFoundError:
        remedy = "Download it first." if "://" in name else "Check its name and its folder."
        raise DataError(f"There is no file {name!r}. {remedy}") from None
    except (OSError, ValueError) as error:
        if is_path and os.path.isdir(name):
            raise DataError(f"{name!r} is a folder. Name a file inside it.") from None
        cause = getattr(error, "strerror", None) or error
        raise DataError(f"Cannot read {name!r}: {cause}. Check that you can open it.") from None


def _read(stream: IO[bytes]) -> bytes:
    if not isinstance(stream.read(0), bytes):
        raise DataError("The file is open as text. Open it with mode 'rb', or give its path.")
    step = _CHUNK
    if stream.seekable():
        length = stream.seek(0, os.SEEK_END)
        check_size(length)
        stream.seek(0)
        step = length or _CHUNK
    return read_stream(stream, "The file", step)


def read_stream(stream: IO[bytes], what: str, step: int = _CHUNK) -> bytes:
    """The rest of a stream, refused as soon as it exceeds the limit."""
    chunks, size = [], 0
    while chunk := stream.read(step):  # a pipe does not know its length
        size += len(chunk)
        check_size(size, what)
        chunks.append(chunk)
    return b"".join(chunks)
