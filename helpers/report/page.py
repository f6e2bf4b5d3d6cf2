"""The report on a least-squares fit: findings first, then the evidence."""

from collections.abc import Iterator
from functools import cached_property
from textwrap import shorten

import pandas as pd

from helpers.advice.diagnose import diagnose
from helpers.advice.findings import Diagnosis, Query
from helpers.advice.wording.phrases import rows_dropped
from helpers.diagnostics.collinearity import collinearity
from helpers.diagnostics.cutoffs import cutoffs
from helpers.diagnostics.residuals import predicted_r2
from helpers.diagnostics.vif import vif
from helpers.model.display import Block, Printable, number
from helpers.model.fit import Fit
from helpers.model.measures import checked
from helpers.report import exports, row_tables
from helpers.report.files import Name, write_file
from helpers.report.html import render
from helpers.report.study import Study, noting_doubts

PAGE_MARK = '<meta name="generator" content="hatmatrix report">'


class Report(Printable):
    """A second opinion on a fit, as a page for people and as JSON and CSV for programs.

    Made by `html_report`. It prints as a short summary.
    """

    def __init__(self, study: Study, title: str | None = None) -> None:
        self._study = study
        source = f" in {study.file.name}" if study.file else ""
        self._title = title or f"Checking the model of {study.fit._design.observed_name}{source}"

    def to_html(self) -> str:
        """One page that needs no other file and no network, and runs no script."""
        from helpers.report.gallery import gallery  # matplotlib is slow to load

        study, fit = self._study, self._study.fit
        with noting_doubts():  # the findings say what is undefined, and why
            return self._render(
                "report.html",
                title=self._title,
                coefficients=fit.coef_table(),
                statistics=fit._blocks()[-1],
                predicted_r2=predicted_r2(fit),
                gallery=gallery(fit, self._diagnosis),
                **_overlap(fit),
                notable=row_tables.notable_rows(study, self._diagnosis),
                cutoffs=cutoffs(fit),
                naming_column=row_tables.naming_column(study),
                dropped=row_tables.dropped_rows(study),
                reasons=fit.dropped.value_counts(),
            )

    def to_json(self) -> str:
        """The findings, the coefficients and what was left out."""
        with noting_doubts():
            return exports.as_json(self._study, self._diagnosis)

    def to_csv(self) -> str:
        """Each row's residuals, influence and flags."""
        return "".join(self._csv_pieces())

    def save(self, path: Name, *, overwrite: bool = False) -> None:
        """Write `to_html` to a file. An existing file is replaced only with ``overwrite=True``."""
        write_file(path, lambda: [self.to_html()], overwrite=overwrite)

    @cached_property
    def _diagnosis(self) -> Diagnosis:
        with noting_doubts():
            return diagnose(self._study.fit, cluster=self._study.cluster, order=self._study.order)

    def _csv_pieces(self) -> Iterator[str]:
        with noting_doubts():
            return exports.as_csv(self._study, self._diagnosis)

    def _render(self, template: str, **context: object) -> str:
        places = [row_tables.whereabouts(self._study, x.rows) for x in self._diagnosis.findings]
        shared = {"study": self._study, "diagnosis": self._diagnosis, "places": places}
        return render(template, **shared, **context)

    def _blocks(self) -> list[Block]:
        study, fit = self._study, self._study.fit
        dropped = f", {len(fit.dropped):,} dropped" if len(fit.dropped) else ""
        r2 = "" if pd.isna(fit.r2) else f"; R² = {fit.r2:z.3f}"
        s = "" if pd.isna(fit.sigma) else f"; s = {number(fit.sigma, 4)}"
        weighted = f", weighted by {study.weights}" if study.weights else ""
        model = [
            shorten(fit.formula, 300, placeholder=" ...") + weighted,
            f"{fit.n:,} rows used{dropped}{r2}{s}",
        ]
        model += [rows_dropped(fit.dropped)] if len(fit.dropped) else []
        model += [f"Left out {name!r}: {why.reason}." for name, why in study.unused.items()]
        model += [f"Check: {doubt}" for doubt in study.doubts]
        verdict = [self._diagnosis.summary]
        for place, finding in enumerate(self._diagnosis.findings, start=1):
            where = row_tables.whereabouts(study, finding.rows)
            verdict.append(f"{place}. {finding.title}." + (where and f" In the file, {where}."))
            verdict += [finding.advice] * isinstance(finding, Query)
        if not self._diagnosis.findings:  # "too few rows to judge" must not pass for "all is well"
            verdict += [f"Note: {note}" for note in self._diagnosis.notes]
        return ["\n".join(model), "\n".join(verdict)]


def html_report(
    fit: Fit, path: Name | None = None, *, title: str | None = None, overwrite: bool = False
) -> Report:
    """Report on a fit in one self-contained page.

    The findings of `diagnose` come first, then the fit, plots, collinearity, notable rows and
    dropped rows.

    Parameters
    ----------
    fit : Fit
    path : str or path, optional
        Where to write the page. With none, nothing is written.
    title : str, optional
        The page's heading.
    overwrite : bool
        Whether an existing file may be replaced.

    Returns
    -------
    Report
        With ``to_html()``, ``to_json()``, ``to_csv()`` and ``save(path)``.

    Examples
    --------
    >>> import helpers as hp
    >>> hp.html_report(hp.ols("time ~ cases + distance", hp.load("delivery")))
    time ~ cases + distance
    25 rows used; R² = 0.960; s = 3.259
    <BLANKLINE>
    There is one finding.
    1. Row 9 is influential: it pulls the fit away from the other rows.
    """
    report = Report(Study(checked(fit)), title)
    if path is not None:
        report.save(path, overwrite=overwrite)
    return report


def _overlap(fit: Fit) -> dict[str, object]:
    if len(fit._design.terms) < 2:
        return {"vif": None, "collinearity": None}
    return {"vif": vif(fit), "collinearity": collinearity(fit, intercept=False)}
