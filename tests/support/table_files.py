"""Shorthand for the tests of read_table."""

import io
import warnings

import pandas as pd

from helpers.errors import FitWarning
from helpers.tables.read import read_table


def read(content, **options):
    return read_table(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def read_quietly(content, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        return read(content, **options)


def columns(table):
    """The table as plain lists, with None for a missing value."""
    return {name: [None if pd.isna(v) else v for v in column] for name, column in table.items()}


def notes(table):
    return " ".join(table.attrs["reading"])
