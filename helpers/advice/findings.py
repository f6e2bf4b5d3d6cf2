"""What `diagnose` returns."""

import textwrap
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from helpers.model.display import Block, Printable

Kind: TypeAlias = Literal[
    "nonlinearity",
    "unequal_variance",
    "non_normality",
    "autocorrelation",
    "outlier",
    "influence",
    "collinearity",
    "degenerate",
]

LINE_WIDTH = 88


class _Prose(Printable):
    """Prints paragraphs, wrapped for a terminal. A browser wraps them itself."""

    def __repr__(self) -> str:
        lines = super().__repr__().split("\n")
        return "\n".join(textwrap.fill(line, LINE_WIDTH, break_on_hyphens=False) for line in lines)


@dataclass(frozen=True, repr=False, kw_only=True)
class Finding(_Prose):
    """One thing that is wrong with a model. All its text is plain, with no markup.

    Attributes
    ----------
    kind : str
        ``nonlinearity``, ``unequal_variance``, ``non_normality``, ``autocorrelation``,
        ``outlier``, ``influence``, ``collinearity`` or ``degenerate``.
    title : str
        The finding in one line, with no full stop.
    evidence : str
        What was seen.
    impact : str
        How much it matters, in the model's own numbers.
    advice : str
        What to try.
    lesson : str
        The notebook that explains it, such as ``"06_influence"``.
    rows : list
        Labels of the rows at fault, in the data's order. Empty if it concerns no particular rows.
    columns : list of str
        The columns of the model that it concerns.
    """

    kind: Kind
    title: str
    evidence: str
    impact: str
    advice: str
    lesson: str
    rows: list[Hashable] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)

    @property
    def message(self) -> str:
        """The whole finding as one paragraph."""
        parts = f"{self.title}.", self.evidence, self.impact, self.advice
        return " ".join([*parts, f"See lesson {self.lesson}."])

    def _blocks(self) -> list[Block]:
        lines = [
            f"{self.title} ({self.kind})",
            f"Evidence: {self.evidence}",
            f"How much it matters: {self.impact}",
            f"What to try: {self.advice}",
            f"Lesson: {self.lesson}",
        ]
        return ["\n".join(lines)]


class Query(Finding):
    """A finding that asks about the data themselves, and should be settled before any other."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Diagnosis(_Prose):
    """A second opinion on a fitted model.

    Attributes
    ----------
    findings : list of Finding
        The likeliest cause first. It is empty if no problem was found.
    notes : list of str
        What the checks assumed, passed over or could not judge.
    """

    findings: list[Finding]
    notes: list[str]

    @property
    def summary(self) -> str:
        """The verdict in one sentence."""
        if not self.findings:
            return "There are no findings: the checks found no reason to change the model."
        if len(self.findings) == 1:
            return "There is one finding."
        return f"There are {len(self.findings)} findings. The most likely cause is listed first."

    def _blocks(self) -> list[Block]:
        findings = [
            f"{place}. {block}"
            for place, finding in enumerate(self.findings, start=1)
            for block in finding._blocks()
        ]
        return [self.summary, *findings, *(f"Note: {note}" for note in self.notes)]
