"""Each lesson's box runs in Python and in R, and both print the numbers that the lesson found."""

import matplotlib.pyplot as plt
import nbformat
import pytest
from support.lesson_numbers import numbers, rounds_to
from support.lesson_standard import LESSONS
from support.other_tools import agreed, box, code_in, run_r


@pytest.mark.parametrize("language", ["python", "r"])
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_the_box_agrees_with_the_lesson(path, language, capsys, tmp_path, monkeypatch):
    """test_standard.py ties the same numbers to the lesson's own outputs."""
    text = box(nbformat.read(path, as_version=4))
    monkeypatch.chdir(tmp_path)
    if language == "r":
        printed = run_r(code_in(text, "r"))
    else:
        exec(code_in(text, "python"), {})
        plt.close("all")
        printed = capsys.readouterr().out
    computed = {value for _, values in numbers(printed) for value in values}
    assert agreed(text)
    missing = [
        m[0] for m, vs in agreed(text) if not any(rounds_to(c, v) for c in computed for v in vs)
    ]
    assert not missing, printed
