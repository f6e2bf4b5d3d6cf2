"""Findings about the errors: their distribution, and their independence."""

from helpers.advice.checks.serial import Serial
from helpers.advice.checks.shape import Shape
from helpers.advice.effects import response_scale, serial_error
from helpers.advice.findings import Finding
from helpers.advice.trial import Trial
from helpers.advice.wording.phrases import (
    amount,
    error_change,
    labels,
    p_value,
    percent,
    rescaled,
    rows_named,
)


def shape(model: Trial, signal: Shape) -> Finding:
    """A non-normality finding."""
    design = model.design
    below, above = map(percent, signal.beyond)
    impact = (
        f"{above} of the rows lie above the normal 95% limits and {below} below, where 2.5% "
        "should on each side."
    )
    if signal.lopsided:
        title = f"The errors are skewed to the {'right' if signal.skewness > 0 else 'left'}"
        scale = response_scale(signal.trial)
        advice = (
            f"Try modelling {rescaled(design.response, scale)}."
            if scale
            else "Take prediction limits from the residuals' own quantiles, not the normal curve."
        )
    elif signal.kurtosis > 0:
        title = "The errors have heavy tails"
        impact = (
            f"{percent(signal.far)} of the rows lie over 3 standard deviations from the fit, "
            "where 0.3% should."
        )
        advice = "Compare the fit with a robust regression, which gives far rows less say."
    else:
        title = "The errors gather at two levels"
        impact = "few rows lie near the fit, and the normal 95% limits are wider than they need be."
        advice = "Look for a missing predictor that splits the rows into two groups."
    if len(signal.farthest):
        advice += f" Check the farthest first: {rows_named(labels(design, signal.farthest))}."
    return Finding(
        kind="non_normality",
        title=title,
        evidence=(
            f"The residuals have {_moments(signal)}, where normal errors have 0 and 0 "
            f"(Shapiro-Wilk {p_value(signal.pvalue)})."
        ),
        impact=f"Prediction intervals suffer more than the coefficients and their tests: {impact}",
        advice=advice,
        lesson="05_residual_plots",
    )


def slight_shape(signal: Shape) -> str:
    """The note on errors that are not normal, yet close enough."""
    return (
        f"The residuals are not quite normal ({_moments(signal)}), but near enough to do no harm."
    )


def serial(model: Trial, signal: Serial) -> Finding:
    """An autocorrelation finding."""
    design, alike = model.design, signal.correlation > 0
    advice = (
        "If the rows are in order of time or place, add what the neighbours share (a trend, a "
        "season, a lagged value), or use a model with autoregressive errors."
        if alike
        else "If the rows are in order of time, check whether the response was differenced or "
        "each value corrects the last, and use a model with autoregressive errors."
    )
    if signal.sorted_by is not None and alike:
        name = design.columns[signal.sorted_by]
        advice += f" The rows are in order of {name}, so a missed curve in it would look the same."
    return Finding(
        kind="autocorrelation",
        title=f"Neighbouring rows have {'similar' if alike else 'opposite'} errors",
        evidence=(
            f"Each residual has a correlation of {amount(signal.correlation, 2)} with the one "
            f"before (Durbin-Watson {amount(signal.statistic)}, {p_value(signal.pvalue)}). This "
            "assumes that the order of the rows means something."
        ),
        impact=(
            "The usual standard errors take the rows to be independent. Allowing for this "
            f"correlation, {error_change(design, serial_error(model, signal.correlation))}."
        ),
        advice=advice,
        lesson="05_residual_plots",
    )


def slight_serial(signal: Serial) -> str:
    """The note on a correlation that is real but small."""
    return (
        f"Neighbouring residuals have a correlation of {amount(signal.correlation, 2)}: "
        f"significant in {signal.trial.n:,} rows, but too small to matter."
    )


def _moments(signal: Shape) -> str:
    skewness, kurtosis = (amount(round(x, 2), 2) for x in (signal.skewness, signal.kurtosis))
    return f"skewness {skewness} and excess kurtosis {kurtosis}"
