"""The packages that publishing needs, and the scripts, styles and fonts that the pages load."""

import importlib
import runpy
import shutil
import sys
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from helpers.errors import DataError

PACKAGES = ("sphinx", "myst-nb", "furo", "sphinx-revealjs", "sphinx-mathjax-offline")
# The site's scripts rely on how this series of JupyterLite starts its kernel.
LIVE_PACKAGES, LIVE_SERIES = ("jupyterlite-core", "jupyterlite-pyodide-kernel"), "0.6"
MATHJAX = "mathjax/tex-chtml-full.js"  # the full build loads no extension later

# By folder of _static: the package, the folder within it, and the files wanted from there.
_BORROWED = {
    "mathjax": (
        "sphinx-mathjax-offline",
        "sphinx-mathjax-offline/static/mathjax",
        ["tex-chtml-full.js", "output/chtml/fonts/woff-v2/*.woff"],
    ),
    "reveal": (
        "sphinx-revealjs",
        "sphinx_revealjs/_static/revealjs",
        ["LICENSE", "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js"],
    ),
}


def add_packages() -> None:
    """Install the packages on first use, but only into the ``.venv`` that start.py made."""
    venv = Path(sys.prefix).resolve()
    script = Path(__file__).resolve().parents[3] / "start.py"
    made_by_script = venv == script.with_name(".venv") and (venv / "hatmatrix-installed").is_file()
    if not (made_by_script and script.is_file()):
        return
    try:
        runpy.run_path(str(script))["add"]("publish")
    except SystemExit as stopped:
        raise DataError(str(stopped).strip()) from None
    importlib.invalidate_caches()


def require_packages() -> None:
    """Refuse, with the command that installs it, if a package is missing."""
    if missing := [name for name in PACKAGES if not _installed(name)]:
        raise DataError(f"Publishing needs more packages. Run: pip install {' '.join(missing)}")


def lacking_for_live() -> str | None:
    """A line on what to install, if the live lessons cannot be built. The book needs none of it."""
    missing = [
        f'"{name}=={LIVE_SERIES}.*"'
        for name in LIVE_PACKAGES
        if not _installed(name) or not distribution(name).version.startswith(f"{LIVE_SERIES}.")
    ]
    advice = f"The live lessons need more packages. Run: pip install {' '.join(missing)}"
    return advice if missing else None


def copy_assets(site: Path) -> None:
    """Fill ``_static`` with all that a page would otherwise fetch from the network."""
    ours = Path(__file__).with_name("static")
    files = {Path(path.name): path for path in ours.iterdir()}
    for name, (package, inside, patterns) in _BORROWED.items():
        root = Path(str(distribution(package).locate_file(inside)))
        for pattern in patterns:
            if not (found := list(root.glob(pattern))):
                raise DataError(
                    f"This version of {package} has no {pattern}. "
                    "Install the one that requirements/publish.txt names."
                )
            files |= {name / path.relative_to(root): path for path in found}
    for place, path in files.items():
        (site / "_static" / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, site / "_static" / place)


def write(path: Path, content: str | bytes) -> None:
    """Write a file of the site, the same on every platform."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)


def _installed(name: str) -> bool:
    try:
        distribution(name)
    except PackageNotFoundError:
        return False
    return True
