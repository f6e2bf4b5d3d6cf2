"""A second opinion on a fitted model: what is wrong, how much it matters, what to try."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from helpers.advice.causes import Cause, can_judge, find_causes
from helpers.advice.checks.codes import find_codes
from helpers.advice.checks.curvature import Curvature
from helpers.advice.checks.overlap import check_overlap
from helpers.advice.checks.rows import BadRows
from helpers.advice.checks.serial import Serial, sorted_by_response
from helpers.advice.checks.shape import Shape
from helpers.advice.checks.spread import Spread
from helpers.advice.findings import Diagnosis, Finding
from helpers.advice.signal import Signal
from helpers.advice.trial import Trial
from helpers.advice.wording import design, errors, notes, patterns, rows
from helpers.advice.wording.codes import missing_code
from helpers.advice.wording.phrases import joined, prefaced
from helpers.model.fit import Fit
from helpers.model.measures import checked

BEYOND_DOUBT = 1e-4  # only a fault with a smaller p-value is named before collinearity


class Wording(NamedTuple):
    """How to speak of one type of signal: as a finding, as a trifle, and as a symptom."""

    finding: Callable[[Trial, Any], Finding]
    trifle: Callable[[Any], str]
    symptom: str


WORDING: dict[type[Signal], Wording] = {
    BadRows: Wording(rows.bad_rows, rows.slight_rows, "outliers"),
    Curvature: Wording(patterns.curvature, patterns.slight_curvature, "curvature"),
    Spread: Wording(patterns.spread, patterns.slight_spread, "heteroscedasticity"),
    Serial: Wording(errors.serial, errors.slight_serial, "autocorrelation"),
    Shape: Wording(errors.shape, errors.slight_shape, "non-normality"),
}


def diagnose(fit: Fit) -> Diagnosis:
    """Say what is wrong with a model, starting with the most likely cause.

    A single problem often makes several tests reject. Each significant departure is therefore
    corrected in turn, starting with the one that best explains the residuals, and whatever
    disappears with it is not reported separately. Fewer than 5% of well-specified models get
    any finding.

    Parameters
    ----------
    fit : Fit

    Returns
    -------
    Diagnosis
        ``findings`` is a list, which may be empty. Each has ``kind``, ``rows``, ``columns``
        and ``message``, and the message's parts: ``title``, ``evidence``, ``impact``, ``advice``
        and ``lesson``. ``notes`` lists what was assumed, passed over or could not be judged.

    Examples
    --------
    >>> import helpers as hp
    >>> first = hp.diagnose(hp.ols("time ~ cases + distance", hp.load("delivery"))).findings[0]
    >>> first.kind, first.rows
    ('influence', [9])
    >>> first.title
    'Row 9 is influential: it pulls the fit away from the other rows'
    """
    fit = checked(fit)
    whole = Trial.of(fit._design, fit._solution)
    degenerate = design.aliased(fit)
    if whole.solution.exact or whole.df == 0:
        return Diagnosis(findings=[design.exact(whole), *degenerate], notes=[notes.EXACT])
    queries, real = _queries(whole)
    model = real.unpinned()
    if model is not real:
        degenerate.append(design.pinned(real, model, real.pinned))

    ordered = not sorted_by_response(model)
    causes, trifles = find_causes(model, ordered=ordered)
    findings, cleaned = _findings(model, causes)
    remarks = [notes.WITHOUT_CODES] * (real is not whole) + notes.limits(model, ordered=ordered)
    remarks += [WORDING[type(signal)].trifle(signal) for signal in trifles]
    if not causes and can_judge(model):
        remarks += rows.weighty_row(model)

    overlap, derived = check_overlap(cleaned)
    if derived:
        remarks.append(design.structural_overlap([model.design.columns[j] for j in derived]))
    if overlap and overlap.trivial:
        remarks.append(design.harmless_overlap(overlap))
    elif overlap:
        doubtful = (i for i, cause in enumerate(causes) if cause.signal.pvalue > BEYOND_DOUBT)
        finding = design.collinear(cleaned, overlap)
        if cleaned is not model:
            finding = replace(finding, evidence=prefaced(notes.WITHOUT_ROWS, finding.evidence))
        findings.insert(next(doubtful, len(causes)), finding)
    return Diagnosis(findings=queries + degenerate + findings, notes=remarks)


def _queries(whole: Trial) -> tuple[list[Finding], Trial]:
    """The likely codes for missing data, and the model without their rows if enough are left."""
    found, rest = find_codes(whole.design), whole
    if found:
        coded = np.unique(np.concatenate([codes.positions for codes in found]))
        if whole.n - len(coded) > len(whole.design.columns):
            rest = whole.without(coded)
    return [missing_code(whole, rest, codes) for codes in found], rest


def _findings(model: Trial, causes: list[Cause]) -> tuple[list[Finding], Trial]:
    """Each cause in words, and the model without the rows at fault."""
    findings: list[Finding] = []
    for cause in causes:
        finding = WORDING[type(cause.signal)].finding(model, cause.signal)
        evidence = prefaced(notes.AFTER_REPAIR, finding.evidence) if findings else finding.evidence
        if cause.symptoms:
            symptoms = joined(WORDING[type(signal)].symptom for signal in cause.symptoms)
            evidence += f" This also explains the signs of {symptoms}."
        findings.append(replace(finding, evidence=evidence))
        if isinstance(cause.signal, BadRows):
            model = model.without(cause.signal.positions)
    return findings, model
