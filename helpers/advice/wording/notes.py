"""What a reader should know about the checks themselves."""

from helpers.advice.causes import can_judge
from helpers.advice.checks import shape
from helpers.advice.trial import Trial

FEW_ROWS, FEW_DF = 20, 10

EXACT = "Every residual is 0, so the checks of the assumptions could not run."
AFTER_REPAIR = "After correcting for the earlier findings"
WITHOUT_ROWS = "Without the outliers"
WITHOUT_CODES = "The other checks leave out the rows that seem to hold a code for missing data."
ORDER = (
    "The check for autocorrelation assumes that the order of the rows means something, such as "
    "time. If the order is arbitrary, ignore that check."
)


def limits(model: Trial, *, ordered: bool) -> list[str]:
    """What could not be judged, and what was assumed."""
    response = model.design.response
    freedom = f"{model.df} residual degree{'' if model.df == 1 else 's'} of freedom"
    size = f"With {len(model.design.y):,} rows and {freedom}, there are too few rows to judge"
    if model.solution.rank == 0:
        return ["The rows of leverage 1 determine the whole model, so the checks could not run."]
    if model.solution.exact and model.df:
        return [EXACT]
    if not can_judge(model):
        return [f"{size}: the checks of the residuals could not run."]
    notes = []
    if model.n < FEW_ROWS or model.df < FEW_DF:
        notes.append(
            f"{size} with confidence. Only a severe problem would be detected, so look at the "
            "plots as well."
        )
    if model.df < shape.FEWEST_DF:
        notes.append("Normality was not checked, because there are too few rows.")
    if ordered:
        notes.append(ORDER)
    else:
        notes.append(
            f"Autocorrelation was not checked: the rows are sorted by {response}, or nearly, and "
            "that order alone makes neighbouring residuals similar."
        )
    if model.two_valued_response:
        notes.append(
            f"The response, {response}, takes only two values, so its errors cannot be normal. "
            "Logistic regression is designed for such data."
        )
    if model.sample is not model:
        notes.append(
            f"Curvature, variance and normality were judged on a sample of {model.sample.n:,} "
            f"rows; the other checks used all {model.n:,}."
        )
    return notes
