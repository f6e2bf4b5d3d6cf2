import pytest

import helpers as hp
from helpers.course.workbench import view
from helpers.report import gallery


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """A workbench that draws nothing, for speed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(view, "draw", lambda study, *_: b"" if study is None else b"plots")
    monkeypatch.setattr(gallery, "gallery", lambda *_: gallery.Gallery([], [], 0))
    return hp.explore.workbench()
