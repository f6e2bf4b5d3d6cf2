"""Wheels for the browser, packed from what is installed, so that publishing needs no network.

A few of these packages have compiled speed-ups. Each also has Python code for the same job, which
it uses when they are absent, so the wheels leave them out.
"""

import base64
import csv
import hashlib
import io
import json
import zipfile
from collections.abc import Iterator
from importlib.metadata import Distribution, PackageNotFoundError, distribution, version
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import helpers
from helpers.course.files.install import LESSONS
from helpers.course.publish.live import pyodide
from helpers.errors import DataError
from helpers.tables.bundled import bundled

# What the library imports in a lesson, beyond Pyodide's own packages.
NEEDED = (
    "anywidget",
    "charset-normalizer",
    "formulaic",
    "ipywidgets",
    "jinja2",
    "lazy-loader",
    "narwhals",
    "textalloc",
)
_FRONT_ENDS = ("jupyterlab-widgets", "widgetsnbextension")  # scripts, which no kernel imports
_BROWSER = {
    "extra": "",
    "os_name": "posix",
    "platform_machine": "wasm32",
    "platform_system": "Emscripten",
    "python_full_version": pyodide.PYTHON,
    "python_version": pyodide.PYTHON.rpartition(".")[0],
    "sys_platform": "emscripten",
}
_COMPILED = (".so", ".pyd", ".dylib", ".dll", ".pyc", ".c")
_OF_THIS_INSTALL = ("INSTALLER", "RECORD", "REQUESTED", "WHEEL", "direct_url.json", "uv_cache.json")
_WHEEL = b"Wheel-Version: 1.0\nGenerator: hatmatrix\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheels() -> dict[str, bytes]:
    """The library and all that it needs besides Pyodide's packages, by file name."""
    packed = [_pack(found.name, found.version, dict(_installed(found))) for found in _needed()]
    return dict([*packed, _pack("hatmatrix", version("hatmatrix"), dict(_library()))])


def _needed() -> Iterator[Distribution]:
    seen, waiting = {*pyodide.INCLUDED, *_FRONT_ENDS}, list(NEEDED)
    while waiting:
        if (name := canonicalize_name(waiting.pop())) in seen:
            continue
        seen.add(name)
        try:
            found = distribution(name)
        except PackageNotFoundError:
            raise DataError(f"The live lessons need {name}. Run: pip install {name}") from None
        if pyodide.PYTHON not in SpecifierSet(found.metadata["Requires-Python"] or ""):
            raise DataError(
                f"{name} {found.version} does not run on Python {pyodide.PYTHON}, which the live "
                "lessons use. Install the version that requirements.txt names."
            )
        required = map(Requirement, found.requires or [])
        waiting += [r.name for r in required if not r.marker or r.marker.evaluate(_BROWSER)]
        yield found


def _installed(package: Distribution) -> Iterator[tuple[str, bytes]]:
    """A package's files and licences, less its commands and whatever belongs to this machine."""
    if not package.files:
        raise DataError(f"{package.name} has no list of its files. Install it again with pip.")
    for file in package.files:
        metadata = file.parts[0].endswith((".dist-info", ".egg-info"))
        if file.parts[0] == ".." or file.is_absolute() or file.suffix in (*_COMPILED, ".map"):
            continue
        if not (metadata and file.name in _OF_THIS_INSTALL):
            yield file.as_posix(), file.read_binary()


def _library() -> Iterator[tuple[str, bytes]]:
    """The running copy of ``helpers``, with whatever a lecturer has added to it."""
    package = Path(helpers.__file__).parent
    for root, place in [(package, "helpers"), (bundled("data"), "helpers/_bundled/data")]:
        for path in sorted(root.rglob("*")):
            inside = path.relative_to(root)
            left_out = (p.startswith(".") or p in ("__pycache__", "_bundled") for p in inside.parts)
            if path.is_file() and not any(left_out):
                yield f"{place}/{inside.as_posix()}", path.read_bytes()
    for path in sorted(bundled("notebooks").glob(LESSONS)):  # solutions are read from their text
        notebook = json.loads(path.read_bytes())
        notebook["cells"] = [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
        yield f"helpers/_bundled/notebooks/{path.name}", json.dumps(notebook).encode()


def _pack(name: str, release: str, files: dict[str, bytes]) -> tuple[str, bytes]:
    stem = f"{canonicalize_name(name).replace('-', '_')}-{release}"
    tops = (place.partition("/")[0] for place in files)
    info = next((top for top in tops if top.endswith(".dist-info")), f"{stem}.dist-info")
    metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {release}\n".encode()
    files = {f"{info}/METADATA": metadata} | files | {f"{info}/WHEEL": _WHEEL}
    record = io.StringIO()
    rows = [(place, _digest(content), len(content)) for place, content in files.items()]
    csv.writer(record, lineterminator="\n").writerows([*rows, (f"{info}/RECORD", "", "")])
    files[f"{info}/RECORD"] = record.getvalue().encode()
    with zipfile.ZipFile(wheel := io.BytesIO(), "w") as archive:
        for place, content in files.items():
            entry = zipfile.ZipInfo(place)  # undated, so that two builds agree
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return f"{stem}-py3-none-any.whl", wheel.getvalue()


def _digest(content: bytes) -> str:
    encoded = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
    return f"sha256={encoded.decode().rstrip('=')}"
