"""Where a plot goes, and the words around it."""

import math
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import MaxNLocator, NullFormatter
from matplotlib.transforms import IdentityTransform

from helpers.errors import DataError
from helpers.plots.style import GREY, INK, STYLE

SMALL = 9  # points: captions and row labels
LONGEST_NAME = 30
MOST_PANELS = 24
LARGEST_SEED = 2**32 - 1
ALIASED = "This column is a linear combination of others, so its coefficient cannot be estimated."
SINGLE = STYLE["figure.figsize"]


def plain(name: object, most: int = LONGEST_NAME) -> str:
    r"""A user's name or label as figure text: on one line, not too long, and never mathematics.

    >>> print(plain("US$ per A$"), plain("abcdefghijklmnop", 9))
    US\$ per A\$ abcd…mnop
    """
    text = " ".join(str(name).split())
    if len(text) > most:
        text = f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"
    return text.replace("$", r"\$")


@contextmanager
def figure(fig: Figure | None, size: tuple[float, float]) -> Iterator[Figure]:
    """The given figure or a new one, with the course's style in force while it is filled."""
    if fig is None:
        import matplotlib.pyplot as plt

        # Before the style: a notebook's backend sets rcParams when it makes its first figure,
        # and leaving the style's context would undo them.
        new = plt.figure(figsize=size, facecolor="white")
        try:
            with figure(new, size):
                yield new
        except BaseException:
            plt.close(new)
            raise
        return
    if fig.get_layout_engine() is None:
        fig.set_layout_engine("constrained")
    with matplotlib.rc_context(STYLE):
        yield fig
        for ax in fig.axes:  # ticks are made on demand, as copies of the first
            ax.xaxis.get_major_ticks(1)
            ax.yaxis.get_major_ticks(1)


@contextmanager
def axes(
    ax: Axes | None, title: str, xlabel: str, ylabel: str, size: tuple[float, float] = SINGLE
) -> Iterator[Axes]:
    """The given Axes, which keeps its own style, or a new figure's; titled and labelled."""
    if ax is None:
        with figure(None, size) as fig, axes(fig.add_subplot(), title, xlabel, ylabel) as new:
            yield new
    else:
        letter = 0.55 * float(ax.yaxis.label.get_fontsize())
        letters = int(ax.bbox.height / ax.figure.dpi * 72 / letter)
        if len(ylabel) > max(letters, 24):  # it would be longer than the axis
            ylabel = textwrap.fill(ylabel, 24, break_long_words=False)
        ax.set(title=title, xlabel=xlabel, ylabel=ylabel)
        yield ax


@contextmanager
def grid(
    fig: Figure | None, count: int, columns: int, cell: tuple[float, float]
) -> Iterator[tuple[Figure, list[Axes]]]:
    """A figure of `count` panels, each about `cell` inches if the figure is new."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    with figure(fig, (columns * cell[0], rows * cell[1])) as fig:
        cells = fig.add_gridspec(rows, columns, wspace=0.04, hspace=0.06)
        yield fig, [fig.add_subplot(cells[i]) for i in range(count)]


def columns_for(count: int) -> int:
    """How many panels to put side by side."""
    return 2 if count == 4 else 3 if count <= 9 else 4


def count_along(axis: Axis) -> None:
    """Tick an axis at whole numbers only."""
    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def log_y(ax: Axes) -> None:
    """Make the y axis logarithmic, with ticks that read 0.01, 0.1, 1, 10."""
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter(NullFormatter())


class Caption(Annotation):
    """Text under the x label, wrapped to whatever width its Axes has when it is drawn."""

    def __init__(self, ax: Axes, words: str) -> None:
        super().__init__(
            words, (0, 0), (0, -5), xycoords=(ax.transAxes, ax.xaxis.label),
            textcoords="offset points", annotation_clip=False,
            transform=IdentityTransform(), clip_on=False,
            va="top", fontsize=SMALL, color=INK, alpha=0.8, gid="caption",
        )  # fmt: skip
        self.ax, self.words = ax, words

    def update_positions(self, renderer: RendererBase) -> None:
        """Wrap the words again. Matplotlib calls this before it measures or draws them."""
        letters = int(width(self.ax) / (0.55 * SMALL))
        self.set_text(textwrap.fill(self.words, max(20, letters), break_long_words=False))
        super().update_positions(renderer)


def width(ax: Axes) -> float:
    """The Axes' present width, in points."""
    return ax.bbox.width / ax.figure.dpi * 72


def caption(ax: Axes, *sentences: str) -> None:
    """Write a key or an explanation under the x label, where it can hide no data."""
    if words := " ".join(filter(None, sentences)):
        ax.add_artist(Caption(ax, words))


def nothing_to_draw(ax: Axes, reason: str) -> Axes:
    """Leave the Axes empty, and say why."""
    ax.set(xticks=[], yticks=[])
    ax.text(0.5, 0.5, "Nothing to draw", transform=ax.transAxes, ha="center", color=GREY)
    caption(ax, reason)
    return ax


def reference(ax: Axes, y: float = 0.0) -> None:
    """The level that the points should scatter about."""
    ax.axhline(y, color=GREY, linewidth=0.8, zorder=1.5)


def cutoff(ax: Axes, *levels: float, vertical: bool = False) -> None:
    """Dashed lines at the levels. A rule set with no cutoff for a measure gets no line."""
    draw = ax.axvline if vertical else ax.axhline
    for level in filter(math.isfinite, levels):
        draw(level, color=GREY, linewidth=1, linestyle="--", zorder=2.2, gid="cutoff")


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """An option that counts something, checked."""
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise DataError(f"{name} is {value!r}. Give a whole number from {least} to {most}.")
    return int(value)
