"""What a notebook stores of a widget: one picture that holds its title, numbers and settings.

A PNG is the one kind of output that JupyterLab (trusted or not), GitHub and nbviewer all show
whole, so the words are drawn into it. Its alternative text repeats them.
"""

import io
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D
from PIL import Image

from helpers.course.figures import still
from helpers.course.widgets.painter import DPI
from helpers.plots.style import INK

HOW_TO_RUN = "This is a still picture. To use the controls, run the notebook down to this cell."
MARGIN, LINE, TILE = 10, 24, 58  # pixels
LETTER = 9  # pixels: a generous mean width of a character of the running text


def snapshot(
    png: bytes, text: str, *, title: str, alt: str, numbers: Mapping[str, str], lines: Sequence[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata of an output that shows a frame between its title and its numbers."""
    frame = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))
    with matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the alternative text has the missing letters
        card = _card(frame, title, numbers, lines)
    said = [title, alt, *(f"{name}: {value}" for name, value in numbers.items()), *lines]
    spoken = " ".join(x if x.endswith((".", "?")) else f"{x}." for x in [*said, HOW_TO_RUN])
    return still(card, text, alt=spoken, inches=frame.shape[1] / DPI)


def _card(frame: np.ndarray, title: str, numbers: Mapping[str, str], lines: Sequence[str]) -> bytes:
    height, width, _ = frame.shape
    room = width - 2 * MARGIN
    heading = textwrap.wrap(title, int(room / LETTER / 1.25))
    prose = [part for line in lines for part in textwrap.wrap(line, room // LETTER)]
    top = 2 * MARGIN + LINE * len(heading)
    below = top + height + (TILE + MARGIN if numbers else 0)
    total = below + LINE * (len(prose) + 1) + MARGIN
    figure = Figure(figsize=(width / DPI, total / DPI), dpi=DPI)
    figure.figimage(frame, yo=total - top - height)
    downward = Affine2D().scale(1, -1).translate(0, total)

    def write(x: float, y: float, words: str, size: float, room: float, **style: Any) -> None:
        """Write a line whose top left is at (x, y), in smaller type if it would not fit."""
        style = {"color": INK, "parse_math": False, **style}
        line = figure.text(x, y + 18, words, size=size, transform=downward, **style)
        line.set_fontsize(size * min(1, room / max(line.get_window_extent().width, 1)))

    for i, words in enumerate(heading):
        write(MARGIN, MARGIN / 2 + LINE * i, words, 12, room, weight="bold")
    for i, (name, value) in enumerate(numbers.items()):
        pitch = (room + 6) / len(numbers)
        x, y = MARGIN + i * pitch, top + height + 4
        figure.add_artist(Rectangle((x, y), pitch - 6, TILE, color="#EEEEEE", transform=downward))
        write(x + 8, y + 3, name, 9, pitch - 22)
        write(x + 8, y + 29, value, 11.5, pitch - 22, weight="bold")
    for i, words in enumerate(prose):
        write(MARGIN, below + LINE * i, words, 10, room)
    write(MARGIN, below + LINE * len(prose), HOW_TO_RUN, 9, room, color="#595959", style="italic")
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return buffer.getvalue()
