"""Rows of sums or means under a table."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.table_files import notes, read, read_quietly

from helpers.errors import FitWarning

ROWS = "x,y\n2,3\n3,5\n4,8\n5,7\n7,11\n9,12\n"  # sums 30 and 46; means 5 and 7.667


@pytest.mark.parametrize(
    ("foot", "said"),
    [
        ("30,46", r"last row \(line 8\) holds the sum .* 'x', 'y'"),
        (",\n30,46", r"line 9\) holds the sum"),
        (",46", "sum of the rows above it in 'y'"),
        ("5,7.67", "the mean"),
        ("5,7.666666667", "the mean"),
        ("\n5,7.7", "the mean"),
        ("30,7.67", "sum or mean"),
        ("30,46\n5,7.67", r"near the end \(line 8\)"),
    ],
)
def test_a_summary_is_queried_and_kept(foot, said):
    with pytest.warns(FitWarning, match=said):
        assert len(read(ROWS + foot)) > 6


@pytest.mark.parametrize("summary", ["sum", "mean"])
@pytest.mark.parametrize("n", [8, 500])
def test_a_summary_of_values_that_were_rounded_for_display(summary, n):
    table = pd.DataFrame(np.random.default_rng(0).uniform(0, 90, (n, 3)), columns=list("xyz"))
    table.iloc[2, 1] = np.nan
    table.loc[n] = table.agg(summary)
    with pytest.warns(FitWarning, match=f"holds the {summary}"):
        read(table.to_csv(index=False, float_format="%.2f"))


def test_a_column_of_ratios_need_not_add_up():
    with pytest.warns(FitWarning, match="in 'a', 'b'"):
        read("a,b,ratio\n1,2,0.5\n3,4,0.75\n1,4,0.25\n5,10,0.5\n")


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1,2\n2,4\n3,6\n",
        "a,b,y\n-1,-1,3.1\n1,-1,4.7\n-1,1,5.2\n1,1,9.9\n0,0,5.1\n",
        "a,b,y\n1,10,31\n2,10,47\n1,15,52\n2,15,99\n1.5,12.5,51\n",
        "a,b\n1,0\n0,0\n0,1\n0,0\n0,0\n1,1\n",
    ],
    ids=["counting", "centre point", "uncoded centre point", "indicators"],
)
def test_a_coincidence_is_not_queried(text):
    assert "above it" not in notes(read(text))


def test_ordinary_data_are_seldom_queried():
    random = np.random.default_rng(0)
    ratings = (pd.DataFrame(random.integers(1, 6, (12, 2)), columns=["a", "b"]) for _ in range(100))
    assert not any("above it" in notes(read_quietly(t.to_csv(index=False))) for t in ratings)
    for path in (Path(__file__).parents[2] / "data").glob("*.csv"):
        assert "above it" not in notes(read_quietly(path.read_bytes())), path.name
