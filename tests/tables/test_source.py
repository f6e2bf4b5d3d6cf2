"""Paths, file objects, encodings, options and the size limit."""

import gzip
import io

import pytest
from support.table_files import columns, notes, read, read_quietly

from helpers.errors import DataError, FitWarning
from helpers.tables import source
from helpers.tables.read import read_table


def towns(*names):
    return "town,x\r\n" + "".join(f"{name},{i}\r\n" for i, name in enumerate(names))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_western_text(encoding):
    names = ["São Paulo", "Zürich", "l’Haÿ", "20 °C", "Conceição", "5 m²"]
    assert columns(read(towns(*names).encode(encoding)))["town"] == names


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łódź", "Kraków", "Gdańsk", "Wrocław", "Białystok"]),
        ("cp1251", ["Москва", "Казань", "Новосибирск", "Екатеринбург"]),
        ("cp932", ["東京", "大阪", "さいたま", "つくば"]),
    ],
)
def test_other_code_pages_are_guessed_aloud(encoding, names):
    data = towns(*names).encode(encoding)
    with pytest.warns(FitWarning, match="option encoding"):
        assert columns(read(data))["town"] == names
    assert columns(read(data, encoding=encoding))["town"] == names


def test_letters_that_were_lost_before_the_file_was_saved_are_reported():
    damaged = towns("Bonn", "Köln").encode("cp1252").decode("utf-8", "replace")
    with pytest.warns(FitWarning, match="Line 3 holds the sign"):
        assert columns(read(damaged))["town"] == ["Bonn", "K\ufffdln"]


def test_the_code_page_is_shown_with_a_word_to_judge_it_by():
    assert "cp1252, which gives 'Köln'" in notes(read(towns("Köln").encode("cp1252")))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (towns("Köln", "Nîmes", "Malmö").encode() + b"Gen\xe8ve,3", "line 5 are not UTF-8"),
        (towns("Köln").encode("utf-16")[:-1], "not UTF-16"),
        (b"x,y\n1,2\n3\x004,5\n", "line 3 holds a zero byte"),
        (gzip.compress(b"x,y\n1,2\n", mtime=0), "compressed"),
        (b"<html><table><tr><td>1", "web page"),
        (b'[{"x": 1, "y": 2}]', "JSON"),
        (b"%PDF-1.7\n", "PDF"),
    ],
    ids=range(7),
)
def test_what_is_not_a_table_is_named(data, message):
    with pytest.raises(DataError, match=message):
        read_quietly(data)


def test_paths_and_file_objects(tmp_path):
    path = tmp_path / "données 1.xls"  # the content decides, not the name
    path.write_bytes(b"x,y\n1,2\n")
    with path.open("rb") as stream:
        for given in (path, str(path), stream, stream):
            assert columns(read_table(given)) == {"x": [1], "y": [2]}
        assert not stream.closed


def test_what_cannot_be_opened(tmp_path):
    for given, message in [
        (tmp_path / "absent.csv", "There is no file"),
        (tmp_path, "is a folder"),
        (io.StringIO("x\n1"), "mode 'rb'"),
        (42, "not from int"),
    ]:
        with pytest.raises(DataError, match=message):
            read_table(given)


@pytest.mark.parametrize(
    "options",
    [
        {"sep": ";;"},
        {"decimal": ";"},
        {"thousands": ",", "decimal": ","},
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"header": 0},
        {"skip": -1},
        {"skip": 50},
        {"sheet": 1},
        {"labels": 0},
        {"dayfirst": "yes"},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(DataError, match=f"option {next(iter(options))}"):
        read("x,y\n1,2\n", **options)


def test_a_file_over_the_limit_is_refused_unread():
    class Huge(io.BytesIO):
        def seek(self, *position):
            return 1_000_000_001

        def read(self, size):
            assert size == 0
            return b""

    with pytest.raises(DataError, match="limit of 1 GB"):
        read_table(Huge())


def test_the_limit_holds_for_paths_and_pipes(tmp_path, monkeypatch):
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    monkeypatch.setattr(source, "MAX_BYTES", 8)
    assert len(read_table(Pipe(b"x,y\n1,2\n"))) == 1
    path = tmp_path / "long.csv"
    path.write_bytes(b"x,y\n1,22\n")
    for given in (path, Pipe(path.read_bytes())):
        with pytest.raises(DataError, match="over the limit"):
            read_table(given)
