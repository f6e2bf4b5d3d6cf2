"""Points that the mouse drags, with sliders as the keyboard's route to the same places."""

from collections.abc import Callable, Sequence
from math import ceil, floor
from typing import Any, Literal

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from helpers.course.widgets.controls import Control, closest, decimals, look, notches, round_step
from helpers.course.widgets.stage import dots
from helpers.errors import DataError
from helpers.plots.style import INK

MARGIN = 0.025  # of an axis: keeps a dragged point clear of the frame


class Points(Control):
    """Draggable points. The explorer draws them; this rings the one that the sliders move.

    Parameters
    ----------
    ax
        The axes, with limits already set; or one axes for each point, all with the same limits.
    xy
        One ``(x, y)`` pair or an n × 2 array. The value keeps that shape.
    labels, selected
        For several points: their names in the menu, and the position of the one ringed at first.
    names
        The labels of the x and y sliders.
    along
        The directions in which points move. Rendered frames follow the first.
    """

    def __init__(
        self,
        ax: Axes | Sequence[Axes],
        xy: ArrayLike,
        *,
        labels: Sequence[object] | None = None,
        selected: int = 0,
        names: tuple[str, str] = ("x of the point", "y of the point"),
        along: Literal["xy", "yx", "x", "y"] = "xy",
    ) -> None:
        self._shape = np.shape(xy)
        self._xy = np.array(xy, dtype=float).reshape(-1, 2)
        self.count = len(self._xy)
        self._axes = [ax] * self.count if isinstance(ax, Axes) else list(ax)
        self._first, self._along = selected, ["xy".index(letter) for letter in along]
        self._changed: Callable[[], None] = lambda: None
        self._quiet = False
        limits = self._axes[0].get_xlim(), self._axes[0].get_ylim()
        self._sliders = {axis: _slider(names[axis], *limits[axis]) for axis in sorted(self._along)}
        options = [(str(label), i) for i, label in enumerate(labels or range(1, self.count + 1))]
        self._menu = widgets.Dropdown(
            options=options, value=selected, description="Point to move", **look()
        )
        self._rings = {
            ax: dots(ax, INK, markersize=15, markerfacecolor="none", zorder=9)
            for ax in dict.fromkeys(self._axes)
        }
        self._show()
        self._menu.observe(lambda _: self._chosen(), names="value")
        for axis, slider in self._sliders.items():
            slider.observe(lambda change, axis=axis: self._slid(axis, change.new), names="value")
        menu = [self._menu] if self.count > 1 else []
        super().__init__(names[self._along[0]], *self._sliders.values(), *menu)

    @property
    def value(self) -> Any:
        return self._xy.reshape(self._shape).copy()

    @property
    def selected(self) -> int:
        """The position of the ringed point. Choosing another redraws the explorer."""
        return int(self._menu.value)

    def set(self, value: Any) -> None:
        xy = np.array(value, dtype=float)
        if xy.shape != self._shape or not np.isfinite(xy).all():
            raise DataError(f"Give the points as finite numbers in the shape {self._shape}.")
        self._xy = xy.reshape(-1, 2)
        self._show()

    def reset(self) -> None:
        self._menu.value = self._first
        super().reset()

    def watch(self, changed: Callable[[], None]) -> None:
        self._changed = changed

    def settings(self) -> list[Any]:
        axis = self._along[0]
        return [self._moved({axis: place}) for place in notches(self._sliders[axis])]

    def nearest(self, settings: list[Any]) -> int:
        return closest(settings, self.value)

    def ends(self) -> list[Any]:
        corners: list[dict[int, float]] = [{}]
        for axis, slider in self._sliders.items():
            corners = [{**c, axis: end} for c in corners for end in (slider.min, slider.max)]
        return [self._moved(corner) for corner in corners]

    def describe(self) -> str:
        return self._describe(self._along[0])

    def describe_fully(self) -> str:
        menu = [f"{self._menu.description}: {self._menu.label}"] if self.count > 1 else []
        return "; ".join([*menu, *map(self._describe, self._sliders)])

    def _describe(self, axis: int) -> str:
        slider, place = self._sliders[axis], self._xy[self._menu.value, axis]
        return f"{slider.description}: {place:z.{decimals(slider.step)}f}"

    def handles(self) -> list[list[float]]:
        """Where each point is, as fractions of the picture from its top left."""
        size = self._axes[0].figure.bbox.size
        pixels = [ax.transData.transform(xy) for ax, xy in zip(self._axes, self._xy, strict=True)]
        return [[round(float(x), 4), round(float(1 - y), 4)] for x, y in np.divide(pixels, size)]

    def drag(self, handle: int, x: float | None, y: float | None, *, released: bool) -> None:
        """Follow the mouse, given as in `handles`. The sliders catch up when it lets go."""
        self._quiet = True
        self._menu.value = handle
        self._quiet = False
        if x is not None and y is not None:
            ax = self._axes[handle]
            place = ax.transData.inverted().transform(np.multiply(ax.figure.bbox.size, (x, 1 - y)))
            for axis, slider in self._sliders.items():
                self._xy[handle, axis] = _snap(slider, place[axis])
        self._show(sliders=released)

    def _moved(self, places: dict[int, float]) -> np.ndarray:
        xy = self._xy.copy()
        xy[self._menu.value, list(places)] = list(places.values())
        return xy.reshape(self._shape)

    def _chosen(self) -> None:
        if not self._quiet:
            self._show()

    def _slid(self, axis: int, place: float) -> None:
        # A datum may lie between two steps, and the slider's own rounding must not move it.
        slider, point = self._sliders[axis], self._xy[self._menu.value]
        if not self._quiet and abs(place - _snap(slider, point[axis])) > slider.step / 100:
            point[axis] = round(place, 10)
            self._show(sliders=False)

    def _show(self, *, sliders: bool = True) -> None:
        x, y = point = self._xy[self._menu.value]
        for ax, ring in self._rings.items():
            ring.set_data([x], [y])
            ring.set_visible(ax is self._axes[self._menu.value])
        if sliders:
            self._quiet = True
            for axis, slider in self._sliders.items():
                slider.value = _snap(slider, point[axis])
            self._quiet = False
        self._changed()


def _slider(label: str, low: float, high: float) -> widgets.FloatSlider:
    step, margin = round_step(high - low), MARGIN * (high - low)
    return widgets.FloatSlider(
        min=round(ceil((low + margin) / step) * step, 10),
        max=round(floor((high - margin) / step) * step, 10),
        step=step,
        description=label,
        readout_format=f".{decimals(step)}f",
        **look(),
    )


def _snap(slider: widgets.FloatSlider, place: float) -> float:
    return float(
        np.clip(round(round(place / slider.step) * slider.step, 10), slider.min, slider.max)
    )
