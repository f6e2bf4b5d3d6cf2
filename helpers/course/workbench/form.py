"""The workbench's controls. A user's names go only into menus, which never typeset them."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets

from helpers.course.workbench.download import Download
from helpers.course.workbench.view import PLOTS
from helpers.report.options import OPTIONS, parse_options


def _look() -> dict[str, Any]:
    """Two controls to a row on a laptop, even beside JupyterLab's list of files."""
    return {
        "style": {"description_width": "125px"},
        "layout": {"width": "390px", "max_width": "98%"},
    }


def _text(label: str, hint: str) -> widgets.Text:
    return widgets.Text(description=label, placeholder=hint, continuous_update=False, **_look())


def _step(title: str) -> widgets.HTML:
    return widgets.HTML(f'<div class="hm-step">{title}</div>')


def _row(*parts: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(parts, layout={"flex_flow": "row wrap"})


def _column(*parts: widgets.Widget, flex: str = "0 1 auto") -> widgets.VBox:
    return widgets.VBox(parts, layout={"flex": flex, "min_width": "0", "margin": "0 6px 0 0"})


class Form:
    """The widgets, and their layout. It holds no data and reacts to nothing."""

    def __init__(self) -> None:
        self.upload = widgets.FileUpload(description="Upload")
        self.file = _text("or name a file", "its path; needed above 10 MB")
        self.options = {name: _text(name, option.help) for name, option in OPTIONS.items()}
        self.response = widgets.Dropdown(description="Response", **_look())
        self.weights = widgets.Dropdown(description="Weights", **_look())
        self.predictors = widgets.SelectMultiple(description="Predictors", rows=6, **_look())
        self.leave_out = _text("Leave out rows", "as the findings call them: 9, 22")
        self.formula = _text("Formula (optional)", "such as log(y) ~ a + b")
        self.plot = widgets.Dropdown(description="Plots", options=list(PLOTS))
        self.save_as = _text("Name of the report", "report.html")
        self.save = widgets.Button(description="Save", tooltip="Write it beside this notebook")
        self.replace = widgets.Button(description="Replace it", button_style="warning")
        self.download = Download()
        self.reading, self.preview, self.message = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.findings, self.picture, self.saved = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.coefficients = widgets.HTML()
        self.details = widgets.Accordion(
            [_column(self.reading, _row(*self.options.values()))],
            titles=["How the file was read, and options to change that"],
        )

    def layout(self) -> list[widgets.Widget]:
        """The steps, from top to bottom."""
        hint = widgets.HTML(
            '<span class="muted">Ctrl-click or ⌘-click adds or removes a predictor. '
            "Press Enter after typing.</span>"
        )
        choices = _column(self.response, self.weights, self.leave_out, self.formula)
        return [
            _step("1. Open a file: CSV, text, Excel, Stata, SAS, SPSS or R"),
            _row(self.upload, self.file),
            self.preview,
            self.details,
            _step("2. Choose the model"),
            _row(choices, _column(self.predictors)),
            hint,
            _step("3. Read the findings"),
            self.message,
            _row(
                _column(self.findings, flex="2 1 290px"),
                _column(self.plot, self.picture, self.coefficients, flex="3 1 460px"),
            ),
            _step("4. Keep the report"),
            _row(self.save_as, self.save, self.download, self.replace),
            self.saved,
        ]

    def fields(self) -> dict[str, widgets.Widget]:
        """The controls that `Workbench.set` moves, in the order in which they take effect."""
        model = "response", "weights", "predictors", "formula", "leave_out", "plot", "save_as"
        return {"file": self.file, **self.options, **{x: getattr(self, x) for x in model}}

    def reading_options(self) -> dict[str, Any]:
        """The options of `read_table` that are filled in."""
        typed = {name: box.value.strip() or None for name, box in self.options.items()}
        if marks := typed["missing"]:
            typed["missing"] = marks.split(",")
        return parse_options(typed)

    def clear(self) -> None:
        """Forget the choices that belonged to the last file."""
        for box in (*self.options.values(), self.leave_out, self.formula):
            box.value = ""
        self.offer([])

    def offer(self, names: Sequence[str]) -> None:
        """List these columns in the menus, keeping each choice that is still possible."""
        for menu, nothing in ((self.response, "(choose)"), (self.weights, "(none)")):
            chosen = menu.value
            menu.options = [(nothing, ""), *((name, name) for name in names)]
            menu.value = chosen if chosen in names else ""
        chosen = self.predictors.value
        others = [x for x in names if x not in (self.response.value, self.weights.value)]
        self.predictors.options = others
        self.predictors.value = [name for name in chosen if name in others]
