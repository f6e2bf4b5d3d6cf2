"""Labels that keep clear of one another, of the points, and of the edges."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox
from scipy.spatial import KDTree
from textalloc.non_overlapping_boxes import get_non_overlapping_boxes

from helpers.diagnostics.smooth import Floats
from helpers.plots.canvas import SMALL
from helpers.plots.style import INK

GAP = 5.0  # points between a label and its marker's centre
MARGIN = 1.5  # points kept free around a label
LEADER = 9.0  # a label further than this many points from its marker is joined to it by a line
CLOSE = 14.0  # with another marker within this many points, a label always gets such a line
BACKING = {"boxstyle": "square,pad=0.05", "facecolor": "white", "alpha": 0.7, "linewidth": 0}


class Placer(Artist):
    """Moves labels into free space each time their Axes is drawn.

    Only then is its size known: a layout engine, a later subplot or new limits can all change it.
    A label for which there is no room at all is hidden, the least notable first.
    """

    zorder = 4.5  # over the points, and before the labels that it moves

    def __init__(self, ax: Axes, labels: list[Annotation], points: Floats, radii: Floats) -> None:
        super().__init__()
        self.ax, self.labels, self.points, self.radii = ax, labels, points, radii
        self.leaders = Line2D([], [], color=INK, linewidth=0.5, transform=ax.transData)
        self.placed_for: tuple[Any, ...] = ()
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        """Place the labels, unless nothing has moved, and draw the lines that lead to them."""
        view = (self.ax.bbox.bounds, self.ax.viewLim.bounds, self.ax.get_xscale(),
                self.ax.get_yscale(), type(renderer))  # fmt: skip
        if view != self.placed_for:
            self._place(renderer)
            self.placed_for = view
        self.leaders.draw(renderer)

    def _place(self, renderer: RendererBase) -> None:
        point = self.ax.figure.dpi / 72
        to_pixels, frame = self.ax.transData, self.ax.bbox
        anchors = to_pixels.transform([label.xy for label in self.labels])
        shown = [i for i, xy in enumerate(anchors) if frame.padded(1).contains(*xy)]
        boxes = []
        for i in shown:
            self.labels[i].set_visible(True)
            extent = Text.get_window_extent(self.labels[i], renderer)
            boxes.append((*anchors[i], extent.width, extent.height, SMALL))
        others = to_pixels.transform(self.points)
        others = others[np.isfinite(others).all(axis=1)]
        neighbours = KDTree(others).query_ball_point(anchors[shown], CLOSE * point)
        hemmed = np.array([len(found) > 1 for found in neighbours], dtype=bool)
        taken = np.vstack([others, *_along_lines(self.ax)])
        obstacles = _obstacles(anchors[shown], self.radii[shown], taken, point)
        search: Callable[..., Any] = get_non_overlapping_boxes  # its type hints forget None
        placed, _ = search(
            boxes,
            xlims=(frame.x0 + point, frame.x1 - point),
            ylims=(frame.y0 + point, frame.y1 - point),
            aspect_ratio=frame.width / frame.height,
            margin=MARGIN * point / frame.width,
            min_distance=GAP * point / frame.width,
            max_distance=90 * point / frame.width,
            verbose=False,
            nbr_candidates=600,
            draw_all=True,
            scatter_xy=None,
            lines_xyxy=None,
            scatter_sizes=None,
            scatter_plot_bbs=obstacles,
            text_scatter_sizes=(self.radii[shown] + 4.5 * hemmed) * point,
            direction=None,
            draw_lines=True,
            avoid_label_lines_overlap=bool(hemmed.any()) and len(shown) <= 10,  # slow beyond
            avoid_crossing_label_lines=False,
            priority_strategy=None,
        )
        for label in self.labels:
            label.set_visible(False)
        fitted = [shown[box] for *_, box in placed]
        places = np.reshape([(x, y, x + w, y + h) for x, y, w, h, *_ in placed], (-1, 2, 2))
        _untangle(places, anchors[fitted], obstacles.reshape(-1, 2, 2), frame)
        leaders = []
        for i, bounds in zip(fitted, places, strict=True):
            self.labels[i].set_visible(True)
            self.labels[i].xyann = tuple((bounds[0] - anchors[i]) / point)
            leaders += _leader(anchors[i] / point, self.radii[i], bounds / point, others / point)
        pixels = np.reshape(leaders, (-1, 2)) * point
        self.leaders.set_data(*to_pixels.inverted().transform(pixels).T)


def _untangle(boxes: Floats, anchors: Floats, obstacles: Floats, frame: Bbox) -> None:
    """Swap pairs of `boxes` (m × 2 corners × 2), while that shortens their leaders and they fit."""
    while True:
        centres = boxes.mean(axis=1, keepdims=True)
        moved = (boxes - centres)[:, None] + centres  # [i, j] is label i in the place of label j
        start = anchors[:, None]
        length = np.linalg.norm(start.clip(moved[:, :, 0], moved[:, :, 1]) - start, axis=2)
        gain = length.diagonal()[:, None] - length
        swapped: set[int] = set()
        for i, j in np.argwhere(np.triu(gain + gain.T) > 1):
            if swapped & {i, j}:
                continue
            pair = moved[[i, j], [j, i]]
            taken = np.vstack([pair, np.delete(boxes, [i, j], axis=0), obstacles])
            hits = ((pair[:, None, 0] < taken[:, 1]) & (taken[:, 0] < pair[:, None, 1])).all(axis=2)
            inside = ((frame.min < pair) & (pair < frame.max)).all()
            if inside and hits.sum() == 2:  # each of the two overlaps only itself
                boxes[[i, j]] = pair
                swapped |= {i, j}
        if not swapped:
            return


def _leader(anchor: Floats, radius: float, box: Floats, others: Floats) -> list[Floats]:
    """A line, in points, to a label that is far from its marker or near another; or nothing."""
    end = anchor.clip(*box)
    length = np.hypot(*(end - anchor))
    rivals = np.count_nonzero(np.hypot(*(others - others.clip(*box)).T) < length + GAP) - 1
    if length <= (radius + GAP if rivals > 0 else LEADER + 1.5 * radius):
        return []
    return [anchor + (end - anchor) * (radius + 2.5) / length, end, np.full(2, np.nan)]


def _along_lines(ax: Axes) -> Iterator[Floats]:
    """Closely spaced pixels on the trend, the fitted line and the cutoffs."""
    for line in ax.lines:
        if line.get_gid() == "cutoff":
            start, end = line.get_transform().transform(line.get_xydata())
            yield np.linspace(start, end, 120)
        elif line.get_gid() in ("trend", "line"):
            x, y = ax.transData.transform(line.get_xydata()).T
            if np.isfinite(x + y).all() and x[0] < x[-1]:
                across = np.linspace(x[0], x[-1], 120)
                yield np.column_stack([across, np.interp(across, x, y)])


def _obstacles(anchors: Floats, radii: Floats, others: Floats, point: float) -> Floats:
    """A box, in pixels, round each labelled marker and each other place that holds a point."""
    step = 3 * point
    spots = np.unique(np.round(others / step) @ [1, 1j]) * step
    centres = np.vstack([np.column_stack([spots.real, spots.imag]), anchors])
    reach = (np.concatenate([np.zeros(len(spots)), radii])[:, None] + 1.5) * point
    return np.hstack([centres - reach, centres + reach])


def label_points(
    ax: Axes, names: Sequence[str], at: Floats, *, avoid: Floats, radii: Floats | None = None
) -> None:
    """Name the points `at` (m × 2, most notable first), clear of the points to `avoid`.

    `radii` gives the size, in points, of markers larger than the usual dot.
    """
    labels = [
        ax.annotate(
            name,
            (x, y),
            xytext=(GAP, GAP),
            textcoords="offset points",
            va="bottom",
            fontsize=SMALL,
            color=INK,
            bbox=BACKING,
            zorder=5,
            in_layout=False,
            gid="label",
        )
        for name, (x, y) in zip(names, at, strict=True)
    ]
    if labels:
        ax.add_artist(Placer(ax, labels, avoid, np.zeros(len(at)) if radii is None else radii))
