"""The data sets that ship with the course. data/README.md describes each one."""

import pandas as pd

from helpers.errors import unknown
from helpers.tables.bulk import EXACT_FLOATS
from helpers.tables.bundled import bundled

_R_NAMES = {
    "lakehuron": "huron",
    "publicschools": "schools",
    "lifecyclesavings": "savings",
    "starscyg": "stars",
}
_ROW_LABELS = {
    "duncan": "occupation",
    "hills": "race",
    "mammals": "species",
    "mtcars": "car",
    "prestige": "occupation",
    "savings": "country",
    "schools": "state",
    "swiss": "province",
}


def load(name: str) -> pd.DataFrame:
    """Load a fresh copy of a bundled data set.

    Parameters
    ----------
    name : str
        One of airquality, anscombe, cars, cement, davis, delivery, duncan, gasoline, hbk, hills,
        huron, longley, mammals, mcycle, mtcars, ornstein, orthodont, phones, prestige, quine,
        ridgereg, salaries, savings, schools, ships, stackloss, stars, swiss, trees, uscrime, vaso,
        wells and wood. Letter case does not matter, and R's names for them work too.

    Returns
    -------
    DataFrame
        Rows are numbered from 1, or carry their names where they have some (a country, a race).

    Examples
    --------
    >>> load("delivery").head(2)
        time  cases  distance
    1  16.68      7       560
    2  11.50      3       220
    """
    files = {path.stem: path for path in sorted(bundled("data").glob("*.csv"))}
    key = str(name).casefold()
    key = _R_NAMES.get(key, key)
    if key not in files:
        raise unknown("data set", name, files)
    table: pd.DataFrame = pd.read_csv(files[key], encoding="utf-8", **EXACT_FLOATS)
    if key in _ROW_LABELS:
        return table.set_index(_ROW_LABELS[key])
    return table.set_axis(pd.RangeIndex(1, len(table) + 1))
