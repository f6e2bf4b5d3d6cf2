"""A lesson's box that repeats its analysis in other tools, and the way to run R."""

import os
import re
import shutil
import subprocess

import pytest

from support.lesson_numbers import numbers
from support.lesson_text import cells, tagged

FEWEST_NUMBERS = 2


def box(notebook):
    return "\n".join(c.source for c in cells(notebook, "markdown") if tagged(c, "other-tools"))


def code_in(text, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", text, re.S))


def agreed(text):
    """The decimal numbers of the paragraph that starts with 'Both'. Each tool must print them."""
    paragraph = re.search(r"^Both .*?(?=\n\n|\Z)", text, re.M | re.S)
    return [(m, v) for m, v in numbers(paragraph[0] if paragraph else "") if "." in m["digits"]]


def missing_box(notebook):
    text = box(notebook)
    if not text.startswith("<details>"):
        yield "no folded cell is tagged 'other-tools'"
    elif not re.search("statsmodels|sklearn", code_in(text, "python")) or not code_in(text, "r"):
        yield "the box needs a python block that uses statsmodels or scikit-learn, and an r block"
    elif len(agreed(text)) < FEWEST_NUMBERS:
        yield f"the box needs a paragraph that starts with 'Both' and has {FEWEST_NUMBERS} results"


def run_r(code):
    """What the code prints. Without R or a package, the test skips unless R is required."""
    give_up = pytest.fail if os.environ.get("HATMATRIX_REQUIRE_R") == "1" else pytest.skip
    if not shutil.which("Rscript"):
        give_up("R is not installed: Rscript is not on the PATH.")
    run = subprocess.run(
        ["Rscript", "--vanilla", "-"],
        input=code,
        env=os.environ | {"LANGUAGE": "en"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if run.returncode and (absent := re.search(r"there is no package called .*", run.stderr)):
        give_up(f"In R, {absent[0]}.")
    assert run.returncode == 0, run.stderr
    return run.stdout
