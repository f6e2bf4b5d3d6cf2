"""What an explorer declares: sliders, choices and switches, each owning its ipywidgets."""

from collections.abc import Callable, Iterable, Sequence
from math import ceil, floor, isclose, log10
from typing import Any

import ipywidgets as widgets
import numpy as np

from helpers.errors import DataError, listing


def look() -> dict[str, Any]:
    """Two controls to a row wherever there is room, their labels lined up."""
    return {
        "style": {"description_width": "150px"},
        "layout": widgets.Layout(width="calc(50% - 6px)", min_width="min(360px, 98%)"),
    }


def decimals(step: float) -> int:
    """How many decimals it takes to write a step."""
    return len(f"{step:.10f}".rstrip("0").partition(".")[2])


def round_step(span: float) -> float:
    """A step of 1, 2 or 5 times a power of ten that cuts a span into at least 100 parts."""
    power = 10.0 ** floor(log10(span / 100))
    return max(size * power for size in (1, 2, 5) if size * power <= span / 100 * 1.001)


def spread(values: Sequence[Any], most: int) -> list[Any]:
    """At most `most` of the values, evenly spaced, with both ends among them."""
    stride = ceil((len(values) - 1) / (most - 1)) or 1
    return [*values[:-1:stride], values[-1]]


def notches(slider: widgets.Widget) -> list[Any]:
    """Every value at which a numeric slider stops."""
    grid = np.arange(slider.min, slider.max + slider.step / 2, slider.step)
    return list(grid.round(10).clip(slider.min, slider.max).tolist())


def closest(settings: list[Any], value: Any) -> int:
    """The position of the number, or array, nearest to a value."""
    return int(np.argmin([np.abs(setting - value).sum() for setting in settings]))


class Control:
    """One argument of an explorer's update function, and the widgets that set it."""

    def __init__(self, label: str, *parts: widgets.Widget) -> None:
        self.label = label
        self.widgets = list(parts)
        self.start = self.value

    @property
    def value(self) -> Any:
        return self.widgets[0].value

    def set(self, value: Any) -> None:
        if value not in self.settings():
            raise DataError(f"{self.label} cannot be {value!r}. Use {listing(self.settings())}.")
        self.widgets[0].value = value

    def reset(self) -> None:
        self.set(self.start)

    def watch(self, changed: Callable[[], None]) -> None:
        self.widgets[0].observe(lambda _: changed(), names="value")

    def settings(self) -> list[Any]:
        """The values that the control offers, in order."""
        return list(self.widgets[0].options)

    def nearest(self, settings: list[Any]) -> int:
        """The position of the setting that is most like the current value."""
        return settings.index(self.value)

    def ends(self) -> list[Any]:
        """The extreme settings, which the tests visit."""
        return self.settings()

    def describe(self) -> str:
        return f"{self.label}: {self.value}"

    def describe_fully(self) -> str:
        """The setting of each of its widgets, where `describe` gives only that of the first."""
        return self.describe()


class Slider(Control):
    """A number from `low` to `high`. It is an int if `step` is one."""

    def __init__(self, label: str, low: float, high: float, *, value: float, step: float) -> None:
        if not isclose((value - low) / step, round((value - low) / step), abs_tol=1e-6):
            raise ValueError(f"{label}: the browser would move {value} to the nearest step.")
        kind = widgets.IntSlider if isinstance(step, int) else widgets.FloatSlider
        self._decimals = decimals(step)
        slider = kind(value, min=low, max=high, step=step, description=label, **look())
        slider.readout_format = f".{self._decimals}f"
        super().__init__(label, slider)

    @property
    def value(self) -> Any:
        return round(self.widgets[0].value, 10)  # the browser sends 0.30000000000000004

    def set(self, value: Any) -> None:
        low, high = self.ends()
        if not low <= value <= high:
            raise DataError(f"{self.label} cannot be {value}. It runs from {low:g} to {high:g}.")
        self.widgets[0].value = value

    def settings(self) -> list[Any]:
        return notches(self.widgets[0])

    def nearest(self, settings: list[Any]) -> int:
        return closest(settings, self.value)

    def ends(self) -> list[Any]:
        return [self.widgets[0].min, self.widgets[0].max]

    def describe(self) -> str:
        return f"{self.label}: {self.value:z.{self._decimals}f}"


class Steps(Control):
    """A slider over a list of values, for a scale that is not evenly spaced."""

    def __init__(self, label: str, values: Iterable[Any], *, value: Any) -> None:
        slider = widgets.SelectionSlider(
            options=list(values), value=value, description=label, **look()
        )
        super().__init__(label, slider)


class Choice(Control):
    """One of a few named options; the first unless `value` says otherwise."""

    def __init__(self, label: str, options: Iterable[Any], *, value: Any = None) -> None:
        menu = widgets.Dropdown(options=list(options), description=label, **look())
        if value is not None:
            menu.value = value
        super().__init__(label, menu)


class Toggle(Control):
    """On or off."""

    def __init__(self, label: str, *, value: bool = False) -> None:
        super().__init__(label, widgets.Checkbox(value, description=label, **look()))

    def settings(self) -> list[Any]:
        return [False, True]


class Several(Control):
    """Any number of options, each with a tick box. Its value is a tuple of those ticked."""

    def __init__(self, label: str, options: Iterable[Any], *, value: Iterable[Any] = ()) -> None:
        ticked = list(value)
        self._boxes = {
            option: widgets.Checkbox(
                option in ticked,
                description=str(option),
                indent=False,
                layout=widgets.Layout(width="auto", margin="2px 14px 2px 2px"),
            )
            for option in options
        }
        row = widgets.HBox(
            [widgets.Label(label, layout={"margin": "2px 14px 2px 2px"}), *self._boxes.values()],
            layout=widgets.Layout(width="100%", flex_flow="row wrap"),
        )
        super().__init__(label, row)

    @property
    def value(self) -> Any:
        return tuple(option for option, box in self._boxes.items() if box.value)

    def set(self, value: Any) -> None:
        if strangers := [option for option in value if option not in self._boxes]:
            raise DataError(
                f"{self.label} has no {listing(strangers)}. Use {listing(self._boxes)}."
            )
        for option, box in self._boxes.items():
            box.value = option in value

    def watch(self, changed: Callable[[], None]) -> None:
        for box in self._boxes.values():
            box.observe(lambda _: changed(), names="value")

    def settings(self) -> list[Any]:
        return [tuple(self._boxes)[:count] for count in range(len(self._boxes) + 1)]

    def nearest(self, settings: list[Any]) -> int:
        return len(self.value)

    def describe(self) -> str:
        return f"{self.label}: {listing(self.value) or 'none'}"
