"""The titles of the lessons that findings refer to, for a page with no course at hand."""

TITLES = {
    "01": "Least squares",
    "02": "The hat matrix",
    "03": "Five kinds of residual",
    "04": "Anscombe's quartet",
    "05": "Reading residual plots",
    "06": "Influence",
    "07": "Transformations",
    "08": "Collinearity",
    "13": "The modelling cycle",
    "14": "Your own data",
    "15": "Honest standard errors",
    "16": "Robust regression",
    "17": "Counts and proportions",
    "18": "Curves and smoothers",
}


def lesson_title(notebook: str) -> str:
    """A lesson's number and title, from the name of its notebook.

    >>> lesson_title("03_residual_types")
    'lesson 03, “Five kinds of residual”'
    """
    number, _, words = notebook.partition("_")
    return f"lesson {number}, “{TITLES.get(number, words.replace('_', ' ').capitalize())}”"
