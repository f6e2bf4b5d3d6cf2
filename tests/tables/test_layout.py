"""Separators, titles, headers, row labels and rows that do not fit."""

import pytest
from support.table_files import columns, notes, read

from helpers.errors import DataError, FitWarning

CLEAN = {"town": ["New York", "Rome", "Oslo"], "x": [1.5, 2.25, -3.0], "y": [10, 200, 30]}
ROWS = "New York,1.5,10\nRome,2.25,200\nOslo,-3,30\n"
CSV = "town,x,y\n" + ROWS
SAME = {
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", "|"),
    "semicolons and decimal commas": CSV.replace(",", ";").replace(".", ","),
    "sep line": "sep=~\n" + CSV.replace(",", "~"),
    "stray spaces": CSV.replace(",", " ,  ").replace("\n", "\u00a0\n"),
    "old Mac line ends": CSV.replace("\n", "\r"),
    "DOS end mark": CSV.replace("\n", "\r\n") + "\x1a",
    "title": "Survey of towns\n" + CSV,
    "title with a comma": "Survey, second wave\n\n" + CSV,
    "title as wide as the table": "Survey, second wave, final\n\n" + CSV,
    "padded title": "Survey,,\n,,\n" + CSV,
    "group names": "place,measures,\n" + CSV,
    "comments": '# a, b, c\n# 5" disk\n' + CSV.replace("Rome", "# checked\nRome"),
    "commented header": "# " + CSV,
    "footer": CSV + "\nSource: a census\n",
    "empty rows": "\n\n" + CSV.replace("Rome", ",,\n\n  \nRome") + ",,\n",
    "empty columns": "".join(f",{line.replace(',', ',,', 1)},\n" for line in CSV.splitlines()),
    "separator after each row": "town,x,y\n" + ROWS.replace("\n", ",\n"),
    "separator after the header": "town,x,y,\n" + ROWS,
    "spaces": 'town x y\n"New York" 1.5 10\n Rome  2.25\t200\nOslo -3 30',
    "spaces and decimal commas": 'town x y\n"New York" 1,5 10\nRome 2,25 200\nOslo -3 30',
    "spaces under a title": 'The second survey of towns\ntown x y\n"New York" 1.5 10\n'
    "Rome 2.25 200\nOslo -3 30",
    "apostrophes": "'town','x','y'\n'New York',1.5,10\n'Rome',2.25,200\n'Oslo',-3,30",
    "fixed width": "Table 1\n\ntown         x    y\n-------- ----- ----\nNew York   1.5   10\n"
    "Rome      2.25  200\nOslo        -3   30\n\nSource: a census\n",
    "Markdown": "| town | x | y |\n|---|---|---|\n| New York | 1.5 | 10 |\n| Rome | 2.25 | 200 |\n"
    "| Oslo | -3 | 30 |\n",
}


@pytest.mark.parametrize("name", SAME)
def test_gives_the_same_table_as_a_clean_file(name):
    table = read(SAME[name])
    assert columns(table) == CLEAN
    assert list(table.index) == [1, 2, 3]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2\n3,4\n", {"V1": [1, 3], "V2": [2, 4]}),
        ("1,5;2\n3,5;4\n", {"V1": [1.5, 3.5], "V2": [2, 4]}),
        ("1,5 a\n3,5 b\n", {"V1": [1.5, 3.5], "V2": ["a", "b"]}),
        ("room name,n\nRoom 1,5\nRoom 2,7\n", {"room name": ["Room 1", "Room 2"], "n": [5, 7]}),
        ("1,5 2,5\n3,5 4,5\n", {"V1": [1.5, 3.5], "V2": [2.5, 4.5]}),
        ("a,NA\nb,2\nc,3\n", {"V1": ["a", "b", "c"], "V2": [None, 2, 3]}),
        ("1,,\n4,5,6\n7,8,9", {"V1": [1, 4, 7], "V2": [None, 5, 8], "V3": [None, 6, 9]}),
        ("x,x,x_2,\n1,2,3,4\n", {"x": [1], "x_3": [2], "x_2": [3], "V4": [4]}),
        ("Results\n4 036.5,a b\n2 124.5,c\n", {"V1": [4036.5, 2124.5], "V2": ["a b", "c"]}),
        ("Results\n3.922,5\tab\tc\n-8.501,5\td\te\n-8.855,5\tf\tg\n",
         {"V1": [3922.5, -8501.5, -8855.5], "V2": ["ab", "d", "f"], "V3": ["c", "e", "g"]}),
        ("x\n1.5\n2\n", {"x": [1.5, 2]}),
        ("a,b\nred,big\nblue,small\n", {"a": ["red", "blue"], "b": ["big", "small"]}),
        ("# x y\n1 2\n3 4\n", {"x": [1, 3], "y": [2, 4]}),
        ("#,y\n1,2\n3,4\n", {"#": [1, 3], "y": [2, 4]}),
        ("% fat,y\n1,2\n3,4\n", {"% fat": [1, 3], "y": [2, 4]}),
        ("id,y\n#1,2\n#2,4\n", {"id": ["#1", "#2"], "y": [2, 4]}),
        ("id,y\n#1,2\nb,3\nc,4\n", {"id": ["#1", "b", "c"], "y": [2, 3, 4]}),
        ("id,y\n#1,\nb,3\nc,4\n", {"id": ["#1", "b", "c"], "y": [None, 3, 4]}),
        ("id,y\na,1\nb,\n", {"id": ["a", "b"], "y": [1, None]}),
        ("x,y\n1,2\nNA,NA\n3,4\n", {"x": [1, None, 3], "y": [2, None, 4]}),
        ("x,y\n1,\n2,\n", {"x": [1, 2], "y": [None, None]}),
        ('x,y\n1,"a\nb"\n2,5" pipe\n', {"x": [1, 2], "y": ["a\nb", '5" pipe']}),
        ("body mass  brain mass\n1 2\n30 4\n", {"body mass": [1, 30], "brain mass": [2, 4]}),
        ("a    b    c\n1    2    3\n4         6\n7    8    9\n",
         {"a": [1, 4, 7], "b": [2, None, 8], "c": [3, 6, 9]}),
        ("New York   1  2\nSan Diego  3  4\nUlm        5  6\n",
         {"V1": ["New York", "San Diego", "Ulm"], "V2": [1, 3, 5], "V3": [2, 4, 6]}),
        ("from\tto\tn\nRoom 1\tRoom 2\t5\nRoom 3\tRoom 4\t6\n",
         {"from": ["Room 1", "Room 3"], "to": ["Room 2", "Room 4"], "n": [5, 6]}),
    ],
)  # fmt: skip
def test_reads_without_doubt(text, expected):
    assert columns(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        ("x,y\n(cm),(kg)\n1,2\n3,4\n", "line 2.*units", {"x": [1, 3], "y": [2, 4]}),
        ("Run,7\nBy,Lab\n\nx,y\n1,2\n3,4\n5,6\n", "Run 7", {"x": [1, 3, 5], "y": [2, 4, 6]}),
        ("town,2019,2020\na,1,2\nb,3,4\n", "option header",
         {"town": ["a", "b"], "2019": [1, 3], "2020": [2, 4]}),
        ("x,y\n1,2\n3,4\n2 rows\n", "line 4", {"x": [1, 3], "y": [2, 4]}),
        ("x\n1,5\n2,25\n", "option sep", {"x": [1.5, 2.25]}),
        ("k,y\na,1\nb,2\nTotal,3\n", "'Total'", {"k": ["a", "b", "Total"], "y": [1, 2, 3]}),
        ('x,k\n1,a\n2,"\n3,"\n4,b\n', "stray quotation", {"x": [1, 2, 4], "k": ["a", "3,", "b"]}),
    ],
)  # fmt: skip
def test_warns_of_a_doubtful_layout(text, warning, expected):
    with pytest.warns(FitWarning, match=warning):
        assert columns(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table"),
        ("x,y\n", "no rows"),
        ("a,b,c\n1,2,3\n4,5\n7,8,9\n", "Line 3.*2 cells where the table has 3"),
        ("a,b,c\n4,5\n1,2,3\n7,8,9\n", "Line 2.*2 cells"),
        ("a,b\n1,2\n4,5,6\n7,8\n", "Line 3.*3 cells.*quotation marks"),
        ("4,5\n1,2,3\n7,8,9\n", "Line 1"),
        ("a b c\n1 2 3\n40 5\n7 8 9\n", "Line 3.*Write NA"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "decimal commas"),
        ("x,y\n1,5,2\n3,5,4\n", "Line 2"),
        ('x,k\n1,"a\n2,b\n3,c\n', "line 2 is not closed"),
        ('x,k\n1,"a\n2,"b"\n3,c\n', "line 2 is not closed"),
    ],
)
def test_refuses_rather_than_lose_a_row(text, message):
    with pytest.raises(DataError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        ",x,y\na,1,2\nb,3,4\n",
        '"x","y"\n"a",1,2\n"b",3,4\n',  # R's write.table
        '"x" "y"\n"a" 1 2\n"b" 3 4\n',
        "   x  y\na  1  2\nb  3  4\n",
        "Unnamed: 0,x,y\na,1,2\nb,3,4\n",
    ],
)
def test_an_unnamed_first_column_labels_the_rows(text):
    table = read(text)
    assert (list(table.index), columns(table)) == (["a", "b"], {"x": [1, 3], "y": [2, 4]})
    assert read(text, labels=False).iloc[:, 0].tolist() == ["a", "b"]


def test_options_override_the_guesses():
    assert columns(read("1,2\n3,4\n", header=True)) == {"1": [3], "2": [4]}
    assert columns(read("a,b\nc,d\n", header=False)) == {"V1": ["a", "c"], "V2": ["b", "d"]}
    assert columns(read("1,2,3\n9\nx,y\n3,4\n", skip=2)) == {"x": [3], "y": [4]}
    assert columns(read("x:y\n3:4\n", sep=":")) == {"x": [3], "y": [4]}
    assert columns(read("x\ty\n3\t4\n", sep="tab")) == {"x": [3], "y": [4]}
    assert (
        list(read(CSV, labels="town").index) == list(read(CSV, labels=True).index) == CLEAN["town"]
    )
    with pytest.raises(DataError, match="Did you mean 'town'"):
        read(CSV, labels="twon")


def test_every_line_left_out_is_named():
    said = notes(read("Survey\nx,y\n1,2\n\n# checked\n3,4\n\nSource: a census\n"))
    for part in ("line 1 ('Survey')", "empty: line 4", "line 5 ('# checked')", "line 8 ('Source"):
        assert part in said


def test_a_fixed_width_file_may_show_its_first_gap_late():
    table = read("a    b    c\n" + "1    2    3\n" * 500 + "4         6\n")
    assert columns(table.tail(2)) == {"a": [1, 4], "b": [2, None], "c": [3, 6]}
