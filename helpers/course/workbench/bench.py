"""The workbench's behaviour: each change goes from file to fit to findings to picture."""

import base64
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from helpers.advice.wording.phrases import rows_dropped
from helpers.course.widgets.lifeline import Lifeline
from helpers.course.widgets.snapshot import snapshot
from helpers.course.workbench import view
from helpers.course.workbench.form import Form
from helpers.errors import DataError, unknown
from helpers.report.files import check_target
from helpers.report.gallery import rows_to_label
from helpers.report.names import match, match_all
from helpers.report.options import OPTIONS
from helpers.report.page import Report
from helpers.report.study import DataFile, noting_doubts, open_file, study


class Workbench(widgets.VBox):  # type: ignore[misc]
    """A form that reads a file, fits a model, shows the findings and saves the report.

    Parameters
    ----------
    example, response
        The file that it opens on, and the column to explain there.
    """

    def __init__(self, example: Path, response: str) -> None:
        self._form = form = Form()
        super().__init__([*form.layout(), Lifeline()])
        for name in ("hm-workbench", "tex2jax_ignore", "mathjax_ignore"):
            self.add_class(name)
        self._source: bytes | str = ""  # an upload, or a path
        self._name = self._problem = ""
        self._file: DataFile | None = None
        self._report: Report | None = None
        self._png = b""
        self._suggesting = True  # the predictors are chosen for the user until the user chooses
        self._busy = False  # while it is, a control's change is the workbench's own doing
        with self._updating():
            self._open(str(example), example.name)
            form.response.value = response
        for name, field in form.fields().items():
            field.observe(partial(self._changed, name), names="value")
        form.upload.observe(self._uploaded, names="value")
        form.save.on_click(lambda _: self._keep(partial(self._save, overwrite=False)))
        form.replace.on_click(lambda _: self._keep(partial(self._save, overwrite=True)))
        form.download.on_msg(
            lambda _, click, __: self._keep(partial(self._download, click["ticket"]))
        )

    @property
    def png(self) -> bytes:
        """The plots that are showing; a blank picture while there is no fit."""
        return self._png or view.draw(None, "")

    @property
    def report(self) -> Report | None:
        """What `html_report` would return for the model that is showing, if there is one."""
        return self._report

    def set(self, **values: Any) -> None:
        """Fill in the form from code, and update once.

        It takes ``file``, the options of `read_table`, ``response``, ``weights``, ``predictors``,
        ``formula``, ``leave_out``, ``plot`` and ``save_as``.
        """
        fields = self._form.fields()
        for name in values.keys() - fields.keys():
            raise unknown("control", name, fields)
        with self._updating():
            for name in (name for name in fields if name in values):
                if self._file is None and name in ("response", "weights", "predictors"):
                    continue  # the form already says why there are no columns
                fields[name].value = self._as_typed(name, values[name])
                self._react(name)

    def _as_typed(self, name: str, value: Any) -> Any:
        words = list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]
        if name == "predictors":
            return match_all(words, self._form.predictors.options, "predictor")
        if name == "plot":
            return match(str(value), list(view.PLOTS), "plot")
        if name in ("response", "weights") and value and self._file:
            return match(str(value), list(self._file.table.columns))
        return "" if value is None else ", ".join(words)

    def _changed(self, name: str, _: object) -> None:
        if self._busy:
            return
        if name == "save_as":
            self._tell_saved("")
            return
        with self._updating(refit=name != "plot"):
            self._react(name)

    def _uploaded(self, change: Any) -> None:
        if change.new:
            with self._updating():
                self._form.file.value = ""
                self._form.upload.value = ()  # or the same file could not be uploaded again
                self._open(bytes(change.new[0]["content"]), change.new[0]["name"])

    def _react(self, name: str) -> None:
        if name == "file" and (path := self._form.file.value.strip().strip('"')):
            self._open(path, Path(path).name)
        elif name in OPTIONS:
            self._read()
        elif name == "predictors":
            self._suggesting = False
        elif name in ("response", "weights") and self._file:
            self._form.offer(list(self._file.table.columns))

    def _open(self, source: bytes | str, name: str) -> None:
        self._source, self._name, self._suggesting = source, name, True
        self._form.clear()
        self._form.save_as.value = f"{Path(name).stem}-report.html"
        self._read()

    def _read(self) -> None:
        form, self._file = self._form, None
        form.preview.value = view.paragraph(f"Reading {self._name} ...")
        source = BytesIO(self._source) if isinstance(self._source, bytes) else self._source
        try:
            self._file = open_file(source, self._name, **form.reading_options())
        except DataError as error:
            self._problem = str(error)
            form.preview.value = view.paragraph(self._problem, refusal=True)
            form.reading.value, form.details.selected_index = "", 0
        else:
            form.preview.value = view.preview(self._file)
            form.reading.value = view.reading(self._file)
            form.offer(list(self._file.table.columns))

    @contextmanager
    def _updating(self, *, refit: bool = True) -> Iterator[None]:
        """Change controls without setting off their observers, then bring the results in line."""
        self._busy = True
        self._form.message.value = view.paragraph("Working ...")
        try:
            yield
        finally:
            try:
                self._show(refit)
            finally:
                self._busy = False

    def _show(self, refit: bool) -> None:
        form, refusal, self._png = self._form, False, b""
        try:
            if refit or self._report is None:
                self._report = None  # a failure must not leave the last model's results standing
                self._tell_saved("")
                self._fit()
            if self._report:
                self._problem = ""
                with noting_doubts():
                    fit = self._report._study.fit
                    rows = rows_to_label(fit, self._report._diagnosis)
                    self._png = view.draw(fit, form.plot.value, rows)
        except DataError as error:
            self._problem, refusal = str(error), True
            if self._file and (advice := view.text_refusal(self._file, error)):
                self._problem, form.details.selected_index = advice, 0
        except Exception as error:
            self._problem, refusal = f"Something went wrong. {type(error).__name__}: {error}", True
            raise
        finally:
            self._display(refusal)

    def _display(self, refusal: bool) -> None:
        form, report = self._form, self._report
        message = self._problem if self._file else "The file could not be read: see step 1."
        form.message.value = view.paragraph(message, refusal=refusal)
        form.findings.value = (
            report._render("workbench.html", unused_rows=self._unused_rows) if report else ""
        )
        form.coefficients.value = view.coefficients(report._study.fit) if report else ""
        data = base64.b64encode(self._png).decode()
        form.picture.value = data and f'<img alt="{self._alt}" src="data:image/png;base64,{data}">'
        form.predictors.disabled = bool(form.formula.value.strip())

    def _fit(self) -> None:
        form = self._form
        if self._file is None:
            return
        formula = form.formula.value.strip() or None
        if not form.response.value and not formula:
            self._problem = "Choose the response: the column that the model is to explain."
            return
        fitted = study(
            self._file,
            None if formula and "~" in formula[1:] else form.response.value or None,
            predictors=None if self._suggesting else form.predictors.value,
            formula=formula,
            weights=form.weights.value or None,
            leave_out=[form.leave_out.value] if form.leave_out.value.strip() else [],
        )
        if self._suggesting and not formula:
            form.offer(list(self._file.table.columns))
            form.predictors.value = list(fitted.fit._design.terms)
        report = Report(fitted)
        _ = report._diagnosis  # the checks run here, where a failure is caught
        self._report = report

    def _keep(self, action: Callable[[Report, str], None]) -> None:
        """Save or download the report, and say how that went."""
        name = self._form.save_as.value.strip() or "report"
        name += "" if name.lower().endswith((".html", ".htm")) else ".html"
        self._tell_saved("Making the report ...")
        try:
            if self._report is None:
                raise DataError("There is no report yet. Open a file and choose a model first.")
            action(self._report, name)
        except DataError as error:
            self._tell_saved(str(error), refusal=True)

    def _save(self, report: Report, name: str, *, overwrite: bool) -> None:
        target = check_target(name, source=self._source if isinstance(self._source, str) else None)
        if target.exists() and not overwrite:
            self._tell_saved(
                f"{name} already exists. Change the name, or replace it.", refusal=True
            )
            self._form.replace.layout.display = None
        else:
            report.save(target, overwrite=overwrite)
            self._tell_saved(f"Saved as {target.absolute()}.")

    def _download(self, ticket: object, report: Report, name: str) -> None:
        self._form.download.answer(ticket, Path(name).name, report.to_html())
        self._tell_saved(f"{Path(name).name} was sent to your browser's downloads.")

    def _tell_saved(self, text: str, *, refusal: bool = False) -> None:
        self._form.saved.value = view.paragraph(text, refusal=refusal)
        self._form.replace.layout.display = "none"

    @property
    def _alt(self) -> str:
        return f"{self._form.plot.value}: diagnostic plots of the model chosen in the workbench."

    @property
    def _unused_rows(self) -> str:
        return rows_dropped(self._report._study.fit.dropped) if self._report else ""

    def __repr__(self) -> str:
        return f"Workbench: {self._name}\n{self._report or self._problem}"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live form, with its plots and summary for a reader who has no kernel."""
        title, *lines = filter(None, repr(self).splitlines())
        data, metadata = snapshot(
            self.png, repr(self), title=title, alt=self._alt, numbers={}, lines=lines
        )
        return {**super()._repr_mimebundle_(**options), **data}, metadata
