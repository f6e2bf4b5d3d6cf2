"""Headers of several rows."""

import pytest
from support.table_files import columns, notes, read

from helpers.errors import FitWarning

IDS = '"{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"\n'


@pytest.mark.parametrize("count", [2, 300])
@pytest.mark.parametrize("questions", ["Your age?,Rating\n", '"Your\nage, please",10\n', ""])
@pytest.mark.parametrize("row", [[20, 4], ["young", "Agree"]])
def test_qualtrics(questions, row, count):
    table = read("Q1,Q2\n" + questions + IDS + f"{row[0]},{row[1]}\n" * count)
    assert columns(table) == {"Q1": [row[0]] * count, "Q2": [row[1]] * count}
    assert "The column names are on line 1. Left out as a survey's" in notes(table)


def test_surveymonkey():
    table = read(
        "Respondent ID,Your age?,Rate these,,Pets,,Why?\n"
        ",Response,Food,Other,Cat,Other,Open-Ended Response\n"
        "101,20,4,5,Cat,,No idea\n102,31,3,1,,Fish,Cheap\n"
    )
    assert list(table) == [
        "Respondent ID", "Your age?", "Rate these - Food", "Rate these - Other", "Pets - Cat",
        "Pets - Other", "Why?",
    ]  # fmt: skip
    assert table["Your age?"].tolist() == [20, 31]


def test_names_under_merged_cells():
    table = read("id,mass,,height\n,before,after,\n1,70,68,180\n2,80,77,170\n")
    assert columns(table) == {
        "id": [1, 2],
        "before": [70, 80],
        "after": [68, 77],
        "height": [180, 170],
    }


@pytest.mark.parametrize(
    "header",
    [
        "age,mass\nHow old are you?,What do you weigh?\n",
        "age,mass\nAge of the person,Body mass\nyears,kg\n",
        "How old are you?,What do you weigh?\nage,mass\n",
        "A study of two people\nAge(years), Mass(kg)\nage,mass\n",
    ],
)
def test_the_short_names_are_kept(header):
    with pytest.warns(FitWarning, match="units or descriptions"):
        assert columns(read(header + "20,70\n30,80\n")) == {"age": [20, 30], "mass": [70, 80]}


def test_questions_above_one_column_of_numbers():
    with pytest.warns(FitWarning, match="line 2"):
        table = read("Q1,Q2\nHow old are you?,Do you agree?\n20,Yes\n30,No\n")
    assert columns(table) == {"Q1": [20, 30], "Q2": ["Yes", "No"]}


def test_units_do_not_replace_long_names():
    with pytest.warns(FitWarning, match="units"):
        table = read("Mass at birth,Length at birth\nkg,cm\n3,50\n4,52\n")
    assert list(table) == ["Mass at birth", "Length at birth"]


def test_a_single_unit():
    with pytest.warns(FitWarning, match="units"):
        assert columns(read("town,cost\n,$\nCork,5\nOslo,7\n"))["cost"] == [5, 7]


def test_times_as_names_and_beside_dates():
    assert list(read("id,08:00,09:00\na,1,2\nb,3,4\n")) == ["id", "08:00", "09:00"]
    table = read("when x\n2024-01-01 09:00 3\n2024-01-02 10:00 4\n")
    assert str(table.loc[1, "when"]) == "2024-01-01 09:00:00"


def test_a_first_row_of_comments_is_data():
    with pytest.warns(FitWarning, match="left as text"):
        assert len(read("score,comment\nnot given yet,it was very good\n2,ok\n3,no\n")) == 3


def test_answers_are_not_taken_for_a_header():
    assert len(read("id,outcome\n1,Response\n2,None\n")) == 2
    assert len(read("arm,outcome\ndrug,Response\nplacebo,Progression\n")) == 2
    assert len(read("x,y\nrefused,refused\n1,2\n3,4\n", missing="refused")) == 3
