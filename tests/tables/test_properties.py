"""Random tables in random dialects, sound and damaged. The seeds are fixed."""

import csv
import io
from datetime import datetime, timedelta
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st
from support.table_files import columns, read_quietly

from helpers.errors import DataError
from helpers.tables.text import HEAD

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=100)
RANDOM = st.integers(0, 2**32).map(Random)
NAMES = ["y", "dose", "Größe", "body mass", "x1", "rate (%)", "cost, net", "a;b", "=cmd"]
WORDS = ["red", "São Paulo", "Smith, J", "a;b", 'say "no"', "O'Neil", "<b>", "A1", "x|y"]
MAKERS = {
    "whole": lambda random: random.randint(-(10**7), 10**7),
    "money": lambda random: round(random.uniform(-1e6, 1e6), 2),
    "real": lambda random: random.gauss() * 10 ** random.randint(-9, 9),
    "word": lambda random: random.choice(WORDS),
    "date": lambda random: datetime(2001, 1, 13) + timedelta(365 * random.randrange(3)),
}


def random_table(random):
    """The first column has decimals and no gaps, so the file is never truly ambiguous."""
    n = random.choice([2, 3, 5, 20, HEAD + 30])
    first, *others = random.sample(NAMES, random.randint(2, 6))
    table = {first: [random.randrange(-9999, 9999) + 0.5 for _ in range(n)]}
    for name in others:
        make = random.choice(list(MAKERS.values()))
        table[name] = [None if i > 1 and random.random() < 0.1 else make(random) for i in range(n)]
    return table


def write(table, random):
    """The bytes of the table in a random dialect, and the table that they should give."""
    sep = random.choice([",", ";", "\t", "|", " ", "fixed"])
    spaced = sep in (" ", "fixed")
    decimal = random.choice(".,")
    thousands = random.choice(["", "", ".,".replace(decimal, ""), "'" if spaced else " "])
    gap = random.choice(["NA", "?", "."] + [""] * (sep != " "))
    day = random.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%Y"])

    def spell(value):
        if isinstance(value, int | float):
            return f"{value:,}".translate({ord(","): thousands, ord("."): decimal})
        return gap if value is None else value if isinstance(value, str) else value.strftime(day)

    rows = [list(map(spell, row)) for row in zip(*table.values(), strict=True)]
    if random.random() < 0.8:
        rows.insert(0, list(table))
    else:
        table = {f"V{j}": values for j, values in enumerate(table.values(), start=1)}
    if sep == "fixed":
        widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
        align = random.choice([str.ljust, str.rjust])
        lines = ["".join(map(align, row, widths)) for row in rows]
    else:
        quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        padding = [""] * (0 if spaced else random.choice([0, 0, 1, 2]))
        stream = io.StringIO()
        csv.writer(stream, delimiter=sep, quoting=quoting).writerows(row + padding for row in rows)
        lines = stream.getvalue().splitlines()
    if random.random() < 0.3:
        lines.insert(random.randint(1, len(lines)), "")
    above = random.choice([[], [], ["Results"], ["Results", ""], ["# by a gauge, twice", "#"]])
    if not spaced and random.random() < 0.1:
        above = [f"sep={sep}", *above]
    end = random.choice(["\n", "\r\n", "\r"])
    text = end.join(above + lines) + random.choice(["", end, end * 3])
    return text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])), table


@SEEDED
@given(RANDOM)
def test_a_table_survives_any_dialect(random):
    data, expected = write(random_table(random), random)
    assert columns(read_quietly(data)) == expected


@SEEDED
@given(RANDOM)
def test_damaged_bytes_give_a_table_or_a_refusal(random):
    data = bytearray(write(random_table(random), random)[0])
    for _ in range(random.choice([1, 1, 3, 20])):
        at = random.randrange(len(data) + 1)
        patch = random.choice([random.randbytes(2), bytes([random.choice(b'",;\n\t #\0')]), b""])
        data[at : at + random.choice([0, 1, 9, 10_000])] = patch
    assert_table_or_refusal(bytes(data))


@SEEDED
@given(st.binary(max_size=60) | st.text('ab12.,;\t \n"#-/:é', max_size=60).map(str.encode))
def test_noise_gives_a_table_or_a_refusal(data):
    assert_table_or_refusal(data)


def assert_table_or_refusal(data):
    try:
        table = read_quietly(data)
    except DataError:
        return
    assert len(table) > 0
    assert table.columns.is_unique
    assert all(isinstance(sentence, str) for sentence in table.attrs["reading"])


@SEEDED
@given(RANDOM)
def test_a_row_with_a_lost_or_added_separator_never_passes(random):
    n, sep = random.choice([6, HEAD + 30]), random.choice(",;\t")
    rows = [[str(random.randrange(1, 99)) for _ in range(4)] for _ in range(n)]
    at = random.randrange(n)
    rows[at] = random.choice([rows[at][:3], [*rows[at], "5"]])
    try:
        read_quietly("\n".join(sep.join(row) for row in [list("abcd"), *rows]))
    except DataError as error:
        message = str(error)
    else:
        message = "no refusal"
    assert message.startswith(f"Line {at + 2},")
