"""Write ``live/``: JupyterLite, the lessons, and the Python that runs them."""

import copy
import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import nbformat

from helpers.course import widgets
from helpers.course.files.cells import METADATA
from helpers.course.publish.assets import write
from helpers.course.publish.course import Course, Lesson
from helpers.course.publish.live import kernel, pyodide
from helpers.course.publish.live.wheels import wheels
from helpers.course.publish.markup import render
from helpers.errors import DataError

_HERE = Path(__file__).parent
_EXTENSIONS = {  # by the package that installs each
    "anywidget": "anywidget",
    "jupyterlab-widgets": "@jupyter-widgets/jupyterlab-manager",
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
}
# The kernel would install these itself. It can do without ssl, and start.js loads the others.
_PRELOADED = ["comm", "ipython", "jedi", "micropip", "sqlite3", "ssl"]
_DOWNLOAD = "docmanager:download"
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}},
    "@jupyterlab/notebook-extension:tracker": {"autoStartDefaultKernel": True},  # there is one
    "@jupyterlab/mainmenu-extension:plugin": {  # JupyterLite has the command, but not in this menu
        "menus": [{"id": "jp-mainmenu-file", "items": [{"command": _DOWNLOAD, "rank": 6}]}]
    },
}


def write_live(course: Course, live: Path, own: pyodide.Pyodide | None) -> None:
    """Fill a new folder. Without their `own` copy, readers get Pyodide from its official site."""
    notebooks = {f"{lesson.stem}.ipynb": _notebook(lesson) for lesson in course.lessons}
    _build_jupyterlite(course.files | notebooks, live)
    packed = wheels()
    for name, content in packed.items():
        write(live / "python" / "wheels" / name, content)
    shutil.copyfile(_HERE / "start.js", live / "python" / "start.js")
    if own:
        text = "\n".join(cell.source for one in course.lessons for cell in one.notebook.cells)
        own.copy(live / "python" / "pyodide", text)
    start = {
        "pyodide": "pyodide/" if own else pyodide.OFFICIAL,
        "packages": pyodide.PACKAGES,
        # The hash keeps a browser from using the wheel that it cached before a correction.
        "wheels": [f"wheels/{name}?{_hash(content)}" for name, content in packed.items()],
        "bytes": pyodide.BYTES + sum(map(len, packed.values())),
        "backend": "module://matplotlib_inline.backend_inline",
        "extension": kernel.__name__,
    }
    _configure(live, start, {f"{one.stem}.ipynb": _edition(one) for one in course.lessons})
    for page in (live / "index.html", live / "lab" / "index.html"):
        html = page.read_text(encoding="utf-8")
        write(page, html.replace("<head>", f"<head>{render('from_disk.html')}", 1))


def _notebook(lesson: Lesson) -> bytes:
    notebook = copy.deepcopy(lesson.notebook)
    notebook.metadata = nbformat.from_dict(METADATA | {"hatmatrix_edition": _edition(lesson)})
    return str(nbformat.writes(notebook)).encode()


def _edition(lesson: Lesson) -> str:
    """What tells a learner's stored copy from a later version. New outputs alone make none."""
    return _hash(json.dumps([cell.source for cell in lesson.notebook.cells]).encode())


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _build_jupyterlite(files: dict[str, bytes], live: Path) -> None:
    ours = [Path(widgets.__file__).with_name("labextension")]
    ours += [_HERE / "extensions" / name for name in ("lessons", "storage")]
    extensions = [*(_extension(*named) for named in _EXTENSIONS.items()), *ours]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for name, content in files.items():
            write(Path(scratch, "files", name), content)
        options = {
            "apps": ["lab"],
            "disable_addons": ["jupyterlite-pyodide-kernel-pyodide"],  # which can download
            "federated_extensions": list(map(str, extensions)),
            "ignore_sys_prefix": True,  # or the site would have all the publisher's extensions
            "no_sourcemaps": True,
            "output_dir": str(live.resolve()),
        }
        write(Path(scratch, "jupyter_lite_config.json"), json.dumps({"LiteBuildConfig": options}))
        run = subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"],
            cwd=scratch,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    if run.returncode:
        raise DataError(f"JupyterLite could not build the live lessons.\n{run.stderr[-2000:]}")


def _extension(package: str, name: str) -> Path:
    for file in distribution(package).files or []:
        if file.as_posix().endswith(f"share/jupyter/labextensions/{name}/package.json"):
            return Path(file.locate()).resolve().parent
    raise DataError(f"{package} lacks its JupyterLab extension. Install it again with pip.")


def _configure(live: Path, start: dict[str, Any], editions: dict[str, str]) -> None:
    """The name of the browser's storage is left alone. It depends only on the site's address."""
    path = live / "jupyter-lite.json"
    config = json.loads(path.read_bytes())
    page = config["jupyter-config-data"]
    page |= {
        "appName": "Hat Matrix",
        "exposeAppInBrowser": True,
        "settingsOverrides": _SETTINGS,
        "hatmatrix": {"editions": editions},
    }
    plugin = "@jupyterlite/pyodide-kernel-extension:kernel"
    page.setdefault("litePluginSettings", {}).setdefault(plugin, {}).update(
        pyodideUrl="./python/start.js",
        disablePyPIFallback=True,
        loadPyodideOptions={"packages": _PRELOADED, "course": start},
    )
    write(path, json.dumps(config, indent=1))
