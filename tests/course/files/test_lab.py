"""What `hatmatrix lab` asks of JupyterLab. tests/browser starts the real one."""

import os
import sys
from pathlib import Path

import pytest

from helpers.cli import main
from helpers.commands import lab as command
from helpers.course.files import lab


@pytest.mark.parametrize(
    ("words", "folder", "options"),
    [
        ([], "hatmatrix-lessons", []),
        (["--port", "9000"], "hatmatrix-lessons", ["--port", "9000"]),
        (["mine", "--port", "9000", "-y"], "mine", ["--port", "9000", "-y"]),
    ],
)
def test_it_copies_the_lessons_and_passes_options_on(tmp_path, monkeypatch, words, folder, options):
    served = []
    monkeypatch.setattr(command, "serve", lambda *arguments: served.append(arguments))
    monkeypatch.chdir(tmp_path)
    assert main(["lab", *words]) == 0
    assert served == [(Path(folder), "00_start_here.ipynb", options)]
    assert (tmp_path / folder / "02_hat_matrix.ipynb").is_file()


def test_among_the_lessons_it_makes_no_second_copy(tmp_path, monkeypatch):
    served = []
    monkeypatch.setattr(command, "serve", lambda root, *_: served.append(root.resolve()))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "00_start_here.ipynb").touch()
    main(["lab"])
    assert served == [tmp_path.resolve()]


@pytest.fixture
def desktop(monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setenv("DISPLAY", ":0")


def test_on_a_desktop_only_the_folder_and_lesson_are_set(desktop, tmp_path):
    assert lab.defaults(tmp_path, "a.ipynb", []) == [
        f"--ServerApp.root_dir={tmp_path.resolve()}",
        "--LabApp.default_url=/lab/tree/a.ipynb",
    ]


@pytest.mark.parametrize("options", [["--notebook-dir", "x"], ["--ServerApp.root_dir=x"], ["."]])
def test_the_users_own_folder_wins(desktop, tmp_path, options):
    assert lab.defaults(tmp_path, "a.ipynb", options) == []


def test_as_root_in_a_container_it_starts_and_opens_no_text_browser(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0, raising=False)
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"):
        monkeypatch.delenv(name, raising=False)
    assert lab.defaults(tmp_path, "a.ipynb", [])[2:] == ["--allow-root", "--no-browser"]
    assert lab.defaults(tmp_path, "a.ipynb", ["--allow-root", "--browser=firefox"])[2:] == []
