"""Numbers, missing values, dates and text."""

import pandas as pd
import pytest
from support.table_files import columns, notes, read

from helpers.errors import DataError, FitWarning


def column(*cells, sep=";", **options):
    text = f"id{sep}v\n" + "".join(f'{i}{sep}"{cell}"\n' for i, cell in enumerate(cells))
    return columns(read(text, **options))["v"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1,234.5", "2,000"], [1234.5, 2000]),
        (["1 234,5", "2\u00a0000", "3\u202f000"], [1234.5, 2000, 3000]),
        (["1'234.5", "2’000"], [1234.5, 2000]),
        (["1.234.567", "2.000"], [1234567, 2000]),
        (["12,34,567.5"], [1234567.5]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["−1,5E-3", "+,5", "１２"], [-0.0015, 0.5, 12]),
        (["$1,200.50", "-$3", "4"], [1200.5, -3, 4]),
        (["12,5 %", "3%"], [12.5, 3]),
        (["1", "?", ".", "NA", "", "null", "#N/A"], [1, *[None] * 6]),
        (["9007199254740993", "1"], [9007199254740993, 1]),
        (["0.00012345678901234567"], [0.00012345678901234567]),
        (["TRUE", "false", "NA"], [True, False, None]),
        (["Na", "None", "NA", "=1+1"], ["Na", "None", None, "=1+1"]),
        (["Zu\u0308rich", "San\u00a0José"], ["Zürich", "San José"]),
        (["1.2.3", "1.2.10"], ["1.2.3", "1.2.10"]),
    ],
)
def test_cells(cells, expected):
    assert column(*cells) == expected


@pytest.mark.parametrize(("cell", "sep"), [("1.234", ";"), ("1,234", ";"), ("1,234", "\t")])
def test_an_ambiguous_number_names_the_option_that_settles_it(cell, sep):
    with pytest.raises(DataError, match=r"column 'v' \(line 3\).*option decimal"):
        column("7", cell, sep=sep)
    assert column(cell, sep=sep, decimal=cell[1]) == [1.234]
    assert column(cell, sep=sep, thousands=cell[1]) == [1234]


def test_another_column_settles_the_decimal_mark():
    table = read("a;b\n1.234;0,5\n")
    assert columns(table) == {"a": [1234], "b": [0.5]}
    assert "'1.234' in column 'a' (line 2) was read as 1234" in notes(table)


def test_the_separator_suggests_the_decimal_mark():
    assert column("1.234", "2.500", sep="\t") == [1.234, 2.5]
    with pytest.warns(FitWarning, match="option decimal"):
        assert column("1,234", sep=",") == [1234]
    with pytest.warns(FitWarning, match="option decimal"):
        assert column("950", "1.200", sep="\t") == [950, 1.2]


@pytest.mark.parametrize("stray", ["refused", "<0.5", "-", "2,5", "1_000", "0x1F"])
def test_a_stray_word_stays_visible(stray):
    with pytest.warns(FitWarning, match=f"'v' was left as text.*'{stray}' on line 3"):
        assert column("1.5", stray, "3.5") == ["1.5", stray, "3.5"]
    assert column("1.5", stray, "NA", missing=stray) == [1.5, None, None]


def test_codes_for_missing():
    assert column("1", "-999", "-999.0", missing=-999) == [1, None, None]
    assert column("NA", "EU", "", missing=[]) == ["NA", "EU", None]


def test_accountants_negatives():
    with pytest.warns(FitWarning, match="accountants"):
        assert column("1.5", "(2.5)", "3-") == [1.5, -2.5, -3]


@pytest.mark.parametrize("cells", [["$1", "€2"], ["50%", "0.5"]])
def test_mixed_units_stay_text(cells):
    with pytest.warns(FitWarning, match="mixes units"):
        assert column(*cells) == cells


def test_two_spellings_of_a_category():
    with pytest.warns(FitWarning, match="both 'male' and 'Male'"):
        assert column(*["male", "female"] * 3, "Male")[-1] == "Male"


@pytest.mark.parametrize(
    "cells",
    [
        ["2024-02-01", "2024-03-25"],
        ["2024/2/1", "2024/03/25"],
        ["01/02/2024", "25/03/2024"],
        ["2/1/24", "3/25/24"],
        ["01.02.2024", "25.03.2024"],
        ["1 Feb 2024", "25-Mar-24"],
        ["February 1, 2024", "Mar 25, 2024"],
        ["2024-02-01T01:00:00+01:00", "2024-03-25T00:00:00Z"],
        ["2/1/2024 12:00 AM", "3/25/2024 0:00"],
    ],
)
def test_dates(cells):
    assert column(*cells, "NA") == [pd.Timestamp(2024, 2, 1), pd.Timestamp(2024, 3, 25), None]


def test_ambiguous_dates_stay_text_until_settled():
    with pytest.warns(FitWarning, match="option dayfirst"):
        assert column("01/02/2024") == ["01/02/2024"]
    assert column("01/02/2024", dayfirst=True) == [pd.Timestamp(2024, 2, 1)]
    assert column("01/02/2024", dayfirst=False) == [pd.Timestamp(2024, 1, 2)]


@pytest.mark.parametrize("cells", [["2024-02-01", "2024-02-30"], ["25/03/2024", "03/25/2024"]])
def test_an_impossible_date_stays_visible(cells):
    with pytest.warns(FitWarning, match="among its dates.*line 3"):
        assert column(*cells) == cells


@pytest.mark.parametrize("error", ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#WERT!", "Err:502"])
@pytest.mark.parametrize("count", [1, 300])
def test_a_spreadsheets_errors_are_missing(error, count):
    table = read("x,k\n" + f"{error},a\n2.5,{error}\n" * count, missing=[])
    assert columns(table) == {"x": [None, 2.5] * count, "k": ["a", None] * count}


@pytest.mark.parametrize(
    "cells",
    [
        [" $-   ", " $1,200.50 ", " $(30.00)"],
        [" £ -   ", " £  1,200.50 ", "(£30.00)"],
        [" -   € ", " 1.200,50 € ", "(30,00) €"],
        [" -   ", " 1,200.50 ", " (30.00)"],
    ],
)
def test_the_accounting_format(cells):
    with pytest.warns(FitWarning, match="account"):
        assert column(*cells) == [0, 1200.5, -30]


@pytest.mark.parametrize("count", [1, 300])
def test_a_dash_with_no_currency_sign(count):
    text = "x,k\n" + " -   ,a\n 2.50 , -   \n" * count
    with pytest.warns(FitWarning, match="dash was read as 0"):
        assert columns(read(text)) == {"x": [0, 2.5] * count, "k": ["a", "-"] * count}
    assert columns(read(text, missing="-"))["x"] == [None, 2.5] * count


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["0:30:00", "36:00:00", "-1:30:00"], [0.5, 36, -1.5]),
        (["09:30", "18:00"], [9.5, 18]),
        (["12:30 AM", "12:00 PM", "6:00:00 pm"], [0.5, 12, 18]),
        (["0 days 00:30:00", "1 day, 2:00:00"], [0.5, 26]),
        (["01:30.0", "0:00:04.5"], [0.025, 0.00125]),
    ],
)
def test_times_count_days(cells, hours):
    *days, gap = column(*cells, "NA")
    assert (days, gap) == (pytest.approx([h / 24 for h in hours]), None)


def test_times_that_may_be_minutes_and_a_word_among_times():
    with pytest.warns(FitWarning, match="'26:30' is 1.10417. If that is minutes and seconds"):
        assert column("26:30") == [26.5 / 24]
    with pytest.warns(FitWarning, match="among its times it holds 'DNF'"):
        assert column("0:26:30", "DNF") == ["0:26:30", "DNF"]


@pytest.mark.parametrize("count", [1, 100])
@pytest.mark.parametrize("sep", [",", "\t", ";"])
def test_lists_of_choices_beside_decimal_points(sep, count):
    text = f"picked{sep}score\n" + f'1{sep}0.5\n"1,2"{sep}1.5\n"3,10"{sep}2.25\n' * count
    with pytest.warns(FitWarning, match="'1,2' looks like a list of choices"):
        table = read(text)
    assert columns(table) == {
        "picked": ["1", "1,2", "3,10"] * count,
        "score": [0.5, 1.5, 2.25] * count,
    }


@pytest.mark.parametrize("cell", ["1,1", "7,1000"])
def test_unusual_lists_in_a_comma_separated_file(cell):
    with pytest.warns(FitWarning, match="list of choices"):
        assert columns(read(f'x,p\n0.5,"{cell}"\n'))["p"] == [cell]


def test_lists_of_choices_with_no_decimal_points_beside_them():
    assert column("1", "1,2", "1,2,3", sep=",") == ["1", "1,2", "1,2,3"]
    with pytest.warns(FitWarning, match="If it is a list of choices"):
        assert column("1", "1,2", "2", sep=",") == [1, 1.2, 2]
    assert column("1", "1,2", "2", sep=";") == [1, 1.2, 2]


def test_each_column_may_have_its_own_decimal_mark():
    with pytest.warns(FitWarning, match="a comma in 'b', and a point in others"):
        assert columns(read("a;b\n0.5;1,05\n1.5;2\n")) == {"a": [0.5, 1.5], "b": [1.05, 2]}
