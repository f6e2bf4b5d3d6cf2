"""start.py, with the real venv and pip, on a tiny project that needs no network."""

import ast
import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = {
    "requirements.txt": "",
    "pyproject.toml": '[build-system]\nrequires = []\nbuild-backend = "make"\nbackend-path = ["."]',
    "make.py": """
import os, zipfile
def build_editable(folder, config_settings=None, metadata_directory=None):
    assert not os.path.exists("fail")
    with zipfile.ZipFile(os.path.join(folder, "tiny-1-py3-none-any.whl"), "w") as z:
        z.writestr("tiny.pth", os.getcwd())
        z.writestr("tiny-1.dist-info/METADATA", "Metadata-Version: 2.1\\nName: tiny\\nVersion: 1")
        z.writestr("tiny-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        z.writestr("tiny-1.dist-info/RECORD", "")
    return "tiny-1-py3-none-any.whl"
""",
    "helpers/__init__.py": "",
    "helpers/commands/lab.py": "import sys; print('lab', sys.argv[1:], sys.prefix[-5:])",
    "pytest.py": "import sys; print('pytest', sys.argv[1:]); sys.exit(3)",
}


def start(folder, *arguments):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"} | {"PIP_NO_INDEX": "1"}
    return subprocess.run(
        [sys.executable, folder / "start.py", *arguments],
        cwd=folder.parent,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )


def test_the_life_of_an_installation(tmp_path):
    folder = tmp_path / "my course"
    for name, text in PROJECT.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    shutil.copy(ROOT / "start.py", folder)

    (folder / "fail").touch()
    stopped = start(folder)
    assert stopped.returncode == 1
    assert stopped.stderr.splitlines()[-1].startswith("The set-up stopped.")

    (folder / "fail").unlink()
    packages = next((folder / ".venv").rglob("site-packages"))
    (packages / "half_written.py").touch()
    (packages / "pip" / "__main__.py").unlink()
    repaired = start(folder, "--port", "9000")
    assert repaired.stdout.splitlines()[-1] == "lab ['--port', '9000'] .venv"
    assert not (packages / "half_written.py").exists()

    assert start(folder).stdout == "lab [] .venv\n"  # and no set-up
    tested = start(folder, "test", "-k", "a or b")
    options = ["-n", "logical", "--dist", "loadfile", "-k", "a or b"]
    assert (tested.returncode, tested.stdout) == (3, f"pytest {options}\n")
    assert start(folder, "update").stdout == "lab ['update'] .venv\n"

    (packages / "added_by_the_user.py").touch()
    moved = folder.rename(tmp_path / "moved")
    assert start(moved).stdout.splitlines()[-1] == "lab [] .venv"
    assert list((moved / ".venv").rglob("added_by_the_user.py"))


@pytest.fixture
def script(tmp_path):
    specification = importlib.util.spec_from_file_location(
        "start", shutil.copy(ROOT / "start.py", tmp_path)
    )
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


@pytest.mark.parametrize("name", ["requirements.txt", "pyproject.toml"])
def test_new_requirements_are_noticed(script, tmp_path, name):
    (tmp_path / "requirements.txt").touch()
    (tmp_path / "pyproject.toml").touch()
    before = script.fingerprint()
    (tmp_path / name).write_text("# changed", encoding="utf-8")
    assert script.fingerprint() != before


def test_each_test_worker_has_one_thread_and_xdist_can_be_turned_off(script, monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    assert script.in_parallel(["-p", "no:xdist"]) == ["-p", "no:xdist"]
    assert script.in_parallel(["-n", "0"])[-2:] == ["-n", "0"]
    assert os.environ["OPENBLAS_NUM_THREADS"] == os.environ["OMP_NUM_THREADS"] == "1"


def test_too_old_a_python_gets_one_line(script, tmp_path):
    script.OLDEST = (4, 0)
    (line,) = script.main([]).splitlines()
    assert "needs Python 4.0 or later" in line
    assert not (tmp_path / ".venv").exists()


def test_any_python_can_read_as_far_as_that_line():
    tree = ast.parse((ROOT / "start.py").read_text(encoding="utf-8"), feature_version=(3, 4))
    for node in ast.walk(tree):
        assert not isinstance(node, ast.JoinedStr | ast.Starred | ast.ImportFrom)
        assert not getattr(node, "annotation", None)
        assert not getattr(node, "returns", None)
        if isinstance(node, ast.Import):
            assert node.names[0].name in sys.stdlib_module_names


def test_the_lock_pins_everything_that_the_project_asks_for():
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    assert not [line for line in lines if "/" in line or line.startswith("-")]
    pins = {}
    for pin in (Requirement(line) for line in lines if not line.startswith("#")):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        pins[canonicalize_name(pin.name)] = exact.version
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    groups = [
        settings["build-system"]["requires"],
        settings["project"]["dependencies"],
        *settings["project"]["optional-dependencies"].values(),
    ]
    for wanted in (Requirement(line) for group in groups for line in group):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier
