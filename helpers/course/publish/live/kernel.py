"""An IPython extension that fits the browser's kernel to the lessons. ``start.js`` loads it."""

import sys
import warnings
from typing import Any

import pandas as pd

from helpers.course.files import first_cell

NO_COMMANDS = "A browser cannot run terminal commands. Install the course to use this one."


def load_ipython_extension(shell: Any) -> None:
    """IPython calls this when the kernel starts."""
    first_cell.load_ipython_extension(shell)
    shell.system = shell.getoutput = lambda *_, **__: print(NO_COMMANDS)
    pd.set_option("display.max_columns", 20)  # as in Jupyter; pandas takes this for a terminal
    # Placing labels starts tqdm, which would like a thread that it does not need.
    warnings.filterwarnings("ignore", "tqdm:disabling monitor support")
    # Each look in the learner's folder is a request to the page, so imports look there last.
    sys.path.sort(key=lambda folder: folder == "")
