"""Small notebooks for tests of the tools that run, check and copy lessons."""

import nbformat
from nbformat.v4 import new_code_cell, new_notebook


def notebook_of(*cells):
    """A notebook of these cells; a string is the source of a code cell."""
    return new_notebook(cells=[new_code_cell(c) if isinstance(c, str) else c for c in cells])


def write_notebook(path, *cells):
    nbformat.write(notebook_of(*cells), path)
    return path
