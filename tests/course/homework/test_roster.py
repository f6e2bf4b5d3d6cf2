"""Class lists as registrars and learning platforms export them."""

import pytest

from helpers.course.homework.roster import read_roster
from helpers.errors import DataError

CLASS = {"007": "Zoé Müller", "0120": "Ben Li"}


def read(tmp_path, text, encoding="utf-8", **options):
    (path := tmp_path / "class.csv").write_bytes(text.encode(encoding))
    return read_roster(path, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "id,name\n007,Zoé Müller\n0120,Ben Li\n",
        "sep=;\r\nName;Student No.\r\nZoé Müller; 007 \r\n;\r\nBen Li;0120\r\n",
        "Class list, autumn\n\nSurname\tFirst name\tID number\nMüller\tZoé\t007\nLi\tBen\t0120\n",
        'Student,ID,SIS User ID\n" Points Possible",,\nZoé Müller,91,007\nBen Li,92,0120\n',
        "Matrikelnummer;Name;Vorname\n007;Müller;Zoé\n0120;Li;Ben\n007;Müller;Zoé\nTotal: 2;;\n",
    ],
)
def test_ids_and_names_are_read_as_text(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding).names == CLASS


@pytest.mark.parametrize("header", ["", "id\n", "Learner\n"])
def test_a_bare_list_may_have_a_heading(tmp_path, header):
    assert list(read(tmp_path, f"{header}007\n1e3\n12.0\n").names) == ["007", "1e3", "12.0"]


def test_a_workbook_may_hold_ids_as_text_or_as_numbers(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    for row in (["Class list"], [], ["Name", "Student ID"], ["A", "007"], ["B", 20261234567]):
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    assert read_roster(tmp_path / "class.xlsx").names == {"007": "A", "20261234567": "B"}


def test_the_column_can_be_chosen(tmp_path):
    assert list(read(tmp_path, "id,Exam code\n1,NA\n", id_column="exam code").names) == ["NA"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,name\n1,A\n,B\n", "no id in row 3"),
        ("id,name\n1,A\n1,B\n", "belongs to both 'A' and 'B'"),
        ("id,name\n2.02612E+11,A\n", "has rounded the id in row 2"),
        ("code,name\n1,A\n", "--id-column"),
        ("id,name\n", "lists 0 students"),
        ("", "lists 0 students"),
    ],
)
def test_a_list_that_would_lose_a_student_is_refused(tmp_path, text, message):
    with pytest.raises(DataError, match=message):
        read(tmp_path, text)
