"""Open a folder of lessons in JupyterLab."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path


def serve(root: Path, lesson: str, options: Sequence[str]) -> None:
    """Run JupyterLab on a folder, open at a lesson. Its token and loopback defaults stay."""
    print("Starting JupyterLab. If no browser opens, open the address that it prints below.")
    print("To stop it, press Ctrl-C twice.", flush=True)
    # The lessons need this environment's kernel, even if the user has another called python3.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    from jupyterlab.labapp import LabApp  # slow to import, and not needed for --help

    LabApp.launch_instance(argv=[*defaults(root, lesson, options), *options])


def defaults(root: Path, lesson: str, options: Sequence[str]) -> list[str]:
    """JupyterLab's options for the course, less any that the user's own options settle."""

    def given(*names: str) -> bool:
        keys = [option.partition("=")[0] for option in options if option.startswith("-")]
        return any(key.replace("-", "_").endswith(names) for key in keys)

    chosen = []
    if not given("notebook_dir", "root_dir") and not any(map(os.path.isdir, options)):
        chosen.append(f"--ServerApp.root_dir={root.resolve()}")
        if not given("default_url"):
            chosen.append(f"--LabApp.default_url=/lab/tree/{lesson}")
    if hasattr(os, "geteuid") and os.geteuid() == 0 and not given("allow_root"):
        chosen.append("--allow-root")
    # With no screen, Python would start a text browser on top of the printed address.
    screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if sys.platform == "linux" and not screen and not given("browser"):
        chosen.append("--no-browser")
    return chosen
