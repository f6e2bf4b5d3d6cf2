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
        f"{above} of the rows lie above the 95% limits for normal errors and {below} lie below "
        "them, compared with the expected 2.5% on each side."
    )
    if signal.lopsided:
        title = f"The errors are skewed to the {'right' if signal.skewness > 0 else 'left'}"
        scale = response_scale(signal.trial)
        advice = (
            f"Try modelling {rescaled(design.response, scale)}."
            if scale
            else "Base prediction intervals on the quantiles of the residuals instead."
        )
    elif signal.kurtosis > 0:
        title = "The errors have heavy tails"
        impact = (
            f"{percent(signal.far)} of the rows lie more than 3 standard deviations from the "
            "fit, compared with 0.3% for normal errors."
        )
        advice = "Compare the fit with a robust regression, which gives outliers less weight."
    else:
        title = "The errors are bimodal: they cluster around two values"
        impact = "few rows lie near the fit, and the usual 95% limits are wider than necessary."
        advice = "Look for a missing predictor that splits the rows into two groups."
    if len(signal.farthest):
        advice += (
            f" Check the largest residuals first: {rows_named(labels(design, signal.farthest))}."
        )
    return Finding(
        kind="non_normality",
        title=title,
        evidence=(
            f"The residuals have {_moments(signal)}; both would be 0 for normal errors "
            f"(Shapiro-Wilk {p_value(signal.pvalue)})."
        ),
        impact=f"This affects prediction intervals more than coefficients or their tests: {impact}",
        advice=advice,
        lesson="05_residual_plots",
    )


def slight_shape(signal: Shape) -> str:
    """The note on errors that are not normal, yet close enough."""
    return (
        f"The residuals are not exactly normal ({_moments(signal)}), but the departure is too "
        "small to matter."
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
        advice += f" The rows are sorted by {name}, so curvature in it would look the same."
    return Finding(
        kind="autocorrelation",
        title=f"The errors are {'positively' if alike else 'negatively'} autocorrelated",
        evidence=(
            "The correlation between each residual and the previous one is "
            f"{amount(signal.correlation, 2)} (Durbin-Watson statistic {amount(signal.statistic)}, "
            f"{p_value(signal.pvalue)}). This assumes that the order of the rows means something."
        ),
        impact=(
            "The usual standard errors assume independent errors. After allowing for this "
            f"correlation, {error_change(design, serial_error(model, signal.correlation))}."
        ),
        advice=advice,
        lesson="05_residual_plots",
    )


def slight_serial(signal: Serial) -> str:
    """The note on a correlation that is real but small."""
    return (
        f"Neighbouring residuals have a correlation of {amount(signal.correlation, 2)}. With "
        f"{signal.trial.n:,} rows this is statistically significant, but it is too small to matter."
    )


def _moments(signal: Shape) -> str:
    skewness, kurtosis = (amount(round(x, 2), 2) for x in (signal.skewness, signal.kurtosis))
    return f"skewness {skewness} and excess kurtosis {kurtosis}"
