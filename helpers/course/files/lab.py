"""Open a folder of lessons in JupyterLab."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from helpers.course.files.cells import cell_id, digests, parse
from helpers.course.files.install import LESSONS
from helpers.errors import DataError

_SETTINGS = Path(__file__).with_name("settings")  # turns off Jupyter's news, and names launcher.py


def serve(root: Path, lesson: str, options: Sequence[str]) -> None:
    """Run JupyterLab on a folder, open at a lesson. Its token and loopback defaults stay."""
    print("Starting JupyterLab. If no browser opens, open the address that it prints below.")
    print("To stop it, press Ctrl-C twice.", flush=True)
    # The lessons need this environment's kernel, even if the user has another called python3.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    configured = filter(None, [os.environ.get("JUPYTER_CONFIG_PATH"), str(_SETTINGS)])
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(configured)
    from jupyterlab.labapp import LabApp  # slow to import, and not needed for --help

    LabApp.launch_instance(argv=[*defaults(root, lesson, options), *options])


def last_lesson(folder: Path) -> str | None:
    """The lesson that the learner saved most recently, if they have worked in any."""
    lessons = [path for path in folder.glob(LESSONS) if path.is_file()]
    for path in sorted(lessons, key=lambda path: path.stat().st_mtime, reverse=True):
        with suppress(DataError, OSError):
            notebook = parse(path.read_bytes())
            # A front end notes the kernel's version, which the course's own files leave out.
            opened = "version" in (notebook["metadata"].get("language_info") or {})
            if opened or any(cell_id(c)[:8] not in digests(c["source"]) for c in notebook["cells"]):
                return path.name
    return None


def defaults(root: Path, lesson: str, options: Sequence[str]) -> list[str]:
    """JupyterLab's options for the course, less any that the user's own options settle."""

    def given(*names: str) -> bool:
        keys = [option.partition("=")[0] for option in options if option.startswith("-")]
        return any(key.replace("-", "_").endswith(names) for key in keys)

    chosen = []
    if not given("notebook_dir", "root_dir") and not any(map(os.path.isdir, options)):
        chosen.append(f"--ServerApp.root_dir={root.resolve()}")
        if not given("default_url"):
            chosen.append(f"--LabApp.default_url=/lab/tree/{quote(lesson)}")
    if hasattr(os, "geteuid") and os.geteuid() == 0 and not given("allow_root"):
        chosen.append("--allow-root")
    # With no screen, Python would start a text browser on top of the printed address.
    screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if sys.platform == "linux" and not screen and not given("browser"):
        chosen.append("--no-browser")
    return chosen
