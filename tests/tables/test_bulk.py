"""Long files take a faster route, which must miss nothing that lies beyond the sampled lines."""

import numpy as np
import pandas as pd
import pytest
from support.table_files import read, read_quietly

from helpers.errors import DataError
from helpers.tables import bulk, text

ROWS = [f"{i},{i / 8},k{i % 3},{i * 7}" for i in range(text.HEAD + 120)]
LATE = [
    "1,2.5,a",
    "1,2.5,a,4,5",
    "1,2.5,a,4,",
    "1,2.5,a,",
    "1,oops,a,4",
    "1,NA,NA,?",
    "1, 2.5 , a , NA ",
    '1,"1,234.5",a,4',
    '1,2.5,"a,b",4',
    '1,2.5,"a\nb",4',
    '1,2.5,"a,4',
    "1,True,a,4",
    "1,inf,a,1e400",
    "1,1_0,a,0x1",
    "1,2.5,a,9007199254740993",
    "1,2.5,a,99999999999999999999",
    "",
    ",,,",
    "NA,NA,NA,NA",
    "# a remark",
    "#1,2.5,a,4",
    "---,---,---,---",
    "Source: a census",
    "Source: a census,,,",
]


def outcome(content):
    try:
        table = read_quietly(content)
    except DataError as error:
        return str(error)
    return table.to_csv(), list(table.dtypes), table.attrs


@pytest.mark.parametrize("sep", [",", ";", " "])
@pytest.mark.parametrize("late", LATE)
def test_both_routes_agree(late, sep, monkeypatch):
    files = [
        "\n".join(["a,b,c,d", *ROWS[:at], late, *ROWS[at:], ""]).replace(",", sep)
        for at in (text.HEAD + 9, len(ROWS))
    ]
    if sep == ";":
        files = [content.replace(".", ",") for content in files]
    fast = [outcome(content) for content in files]
    monkeypatch.setattr(text, "read_bulk", lambda *arguments: None)
    assert fast == [outcome(content) for content in files]


@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ","), (" ", ".")])
def test_the_fast_route_is_taken_and_keeps_every_digit(sep, decimal, monkeypatch):
    random = np.random.default_rng(1)
    values = random.normal(size=(2000, 3)) * 10.0 ** random.integers(-30, 30, size=(2000, 3))
    values[::50, 2] = np.nan
    table = pd.DataFrame(values, columns=["x", "y", "z"])
    monkeypatch.delattr(text, "gather")
    monkeypatch.setattr(bulk, "_BLOCK", 20_000)
    content = table.to_csv(sep=sep, decimal=decimal, na_rep="NA", index=False)
    np.testing.assert_array_equal(read(content + "\nSource: simulated\n"), values)


@pytest.mark.parametrize("row", ["1,2", "1,2,3,4"])
def test_no_bad_row_slips_through_at_the_seams_of_blocks(row, monkeypatch):
    monkeypatch.setattr(bulk, "_BLOCK", 60)
    rows = ["1,2,3"] * (text.HEAD + 30)
    assert read("\n".join(["a,b,c", *rows])).shape == (len(rows), 3)
    for at in range(text.HEAD, text.HEAD + 12):
        with pytest.raises(DataError, match=f"Line {at + 2},"):
            read("\n".join(["a,b,c", *rows[:at], row, *rows[at:]]))


def test_an_ambiguous_number_far_down_is_not_guessed():
    with pytest.raises(DataError, match=r"line 502\).*option decimal"):
        read("x;y\n" + "1;2\n" * 500 + "3;1.200\n")
