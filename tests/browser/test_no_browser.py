import pytest
from support.pytest_run import run_pytest


@pytest.mark.parametrize(("required", "status", "outcome"), [("", 0, "skipped"), ("1", 1, "error")])
def test_a_missing_browser_skips_unless_required(tmp_path, monkeypatch, required, status, outcome):
    (tmp_path / "test_page.py").write_text("def test_it(page): assert page", encoding="utf-8")
    monkeypatch.setenv("HATMATRIX_BROWSER", str(tmp_path / "absent"))
    monkeypatch.setenv("HATMATRIX_REQUIRE_BROWSER", required)
    returned, results = run_pytest(tmp_path, "-p", "conftest", "test_page.py")
    ((result, message),) = results["test_page"]
    assert (returned, result) == (status, outcome)
    assert "No Chromium" in message
