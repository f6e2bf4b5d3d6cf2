"""Python for the browser: the official Pyodide, or the publisher's own copy of it."""

import json
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from helpers.course.publish.assets import write
from helpers.errors import DataError, listing

VERSION, PYTHON = "0.27.7", "3.12.7"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
# What the kernel and every lesson need. Pyodide loads its other packages when a cell imports them.
PACKAGES = ("ipython", "jedi", "matplotlib", "micropip", "numpy", "pandas", "scipy")
INCLUDED = (*PACKAGES, "packaging", "pillow", "traitlets")  # with those that come with them
BYTES = 57_900_000  # of the runtime and those packages, for the progress bar

_LOCK = "pyodide-lock.json"
_RUNTIME = ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip")
_IMPORT = re.compile(r"^\s*(?:from|import) +(\w+)", re.MULTILINE)


@dataclass(frozen=True)
class Pyodide:
    """A folder that holds a release of Pyodide, and its list of packages."""

    folder: Path
    info: dict[str, str]
    packages: dict[str, dict[str, Any]]

    @classmethod
    def read(cls, folder: Path) -> "Pyodide":
        """Refuse a folder that the lessons could not run from."""
        advice = f"Unpack pyodide-{VERSION}.tar.bz2, the full release, and name its folder."
        try:
            lock = json.loads((folder / _LOCK).read_bytes())
            found = cls(folder, lock["info"], lock["packages"])
            version = found.info["version"]
            lacking = [name for name in PACKAGES if name not in found.packages]
            files = found._files(found._with_dependencies(PACKAGES))
        except (OSError, ValueError, KeyError, TypeError):
            raise DataError(f"{folder} has no readable {_LOCK}. {advice}") from None
        if version != VERSION:
            raise DataError(f"{folder} holds Pyodide {version}, not {VERSION}. {advice}")
        if lacking := lacking or [name for name in files if not (folder / name).is_file()]:
            raise DataError(f"{folder} lacks {listing(lacking, most=4)}. {advice}")
        return found

    def copy(self, target: Path, lessons: str) -> None:
        """Copy the runtime, what every lesson needs, and what the text of the lessons imports."""
        imported = set(_IMPORT.findall(lessons))
        optional = [
            name
            for name, package in self.packages.items()
            if imported & set(package["imports"])
            and all(
                (self.folder / f).is_file() for f in self._files(self._with_dependencies([name]))
            )
        ]
        chosen = self._with_dependencies([*PACKAGES, *optional])
        lock = {"info": self.info, "packages": {name: self.packages[name] for name in chosen}}
        write(target / _LOCK, json.dumps(lock))
        for name in self._files(chosen):
            shutil.copyfile(self.folder / name, target / name)

    def _with_dependencies(self, names: Iterable[str]) -> list[str]:
        found, waiting = set(), list(names)
        while waiting:
            name = re.sub(r"[-_.]+", "-", waiting.pop()).lower()
            if name in self.packages and name not in found:
                found.add(name)
                waiting += self.packages[name]["depends"]
        return sorted(found)

    def _files(self, names: Iterable[str]) -> list[str]:
        return [*_RUNTIME, *(Path(self.packages[name]["file_name"]).name for name in names)]
