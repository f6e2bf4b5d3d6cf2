import re

import numpy as np
import pytest

from helpers.errors import DataError
from helpers.tables.bundled import bundled
from helpers.tables.datasets import load
from helpers.tables.read import read_table

NAMES = sorted(path.stem for path in bundled("data").glob("*.csv"))


@pytest.mark.parametrize("name", NAMES)
def test_each_data_set_is_usable_in_formulas_and_described(name):
    table = load(name)
    readme = (bundled("data") / "README.md").read_text(encoding="utf-8")
    section = re.search(rf"^### `{name}`\n\n(\d+) rows(.*?)(?=^#|\Z)", readme, re.M | re.S)
    assert int(section[1]) == len(table)
    runs = [table.loc[:, a:b] for a, b in re.findall(r"columns `(\w+)` to `(\w+)`", section[2])]
    described = {*re.findall(r"`(\w+)`", section[2]), *(column for run in runs for column in run)}
    assert all(column.isidentifier() and column in described for column in table)
    assert name in load.__doc__
    assert table.index.is_unique
    assert table.index.name or list(table.index) == list(range(1, len(table) + 1))
    assert read_table(bundled("data") / f"{name}.csv", labels=table.index.name).equals(table)


def test_delivery_gives_the_published_fit():
    # Montgomery, Peck and Vining, Introduction to Linear Regression Analysis
    data = load("delivery")
    coef = np.linalg.lstsq(np.c_[np.ones(25), data.cases, data.distance], data.time)[0]
    np.testing.assert_allclose(coef, [2.341231, 1.615907, 0.014385], atol=1e-6)


def test_anscombes_sets_share_one_line():
    sets = load("anscombe").groupby("set")
    assert list(sets.groups) == ["I", "II", "III", "IV"]
    for _, rows in sets:
        np.testing.assert_allclose(np.polyfit(rows.x, rows.y, 1), [0.5, 3], atol=0.003)


def test_names_and_row_labels():
    assert load("LifeCycleSavings").equals(load("savings"))
    assert load("starsCYG").equals(load("STARS"))
    assert load("hills").loc["Knock Hill", "time"] == 78.65
    with pytest.raises(DataError, match="Did you mean 'delivery'"):
        load("delivry")


def test_each_load_is_a_fresh_copy():
    first = load("cars")
    first.loc[1, "speed"] = 999
    assert load("cars").loc[1, "speed"] == 4
