import pytest

from helpers.commands import lab
from helpers.course.files import install, update


@pytest.fixture
def course(tmp_path, monkeypatch):
    """The root of a small course, which stands in for the installed one."""
    root = tmp_path / "course"
    for module in (install, update, lab):
        monkeypatch.setattr(module, "bundled", root.joinpath)
    return root
