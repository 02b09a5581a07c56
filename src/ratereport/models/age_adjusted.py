"""Age-adjusted quantities in regression (Berry & Harrison 2005, 3.8, 4.2 and 4.6.2)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ratereport.models.columns import check_table, numbers
from ratereport.models.design import Design
from ratereport.models.fit import fit_model
from ratereport.models.frames import Names, check_per, names, refuse_rows
from ratereport.models.model import Model


def adjust_for_age(
    frame: pd.DataFrame, columns: Names, *, age: Names = "age", weights: str | None = None
) -> pd.DataFrame:
    """The table with `<column>_age_adjusted` for each column: its residual from a regression on the `age` terms.

    `weights` names a column such as the population. The slope of one residual on another, under the same weights,
    is that of the regression with age as a term.
    """
    check_table(frame)
    matrix = Design.of(frame, names(age), [], {}, None).matrix(frame)
    weight = np.ones(len(frame))
    if weights is not None:
        weight = numbers(frame, weights)
        refuse_rows(frame, weights, weight <= 0, "Give a weight above zero, or remove the row.")
    root = np.sqrt(weight)
    residuals = {}
    for name in names(columns):
        values = numbers(frame, name)
        residuals[f"{name}_age_adjusted"] = values - matrix @ np.linalg.lstsq(matrix * root[:, None], values * root)[0]
    return frame.assign(**residuals)


def adjusted_count_trend(
    frame: pd.DataFrame,
    rate: str = "standardised",
    *,
    family: str = "poisson",
    per: float = 100_000,
    confidence: float = 0.95,
) -> Model:
    """The trend by `year` in adjusted rate x `population`, taken as a count. Use it only to reproduce earlier work.

    That product does not vary as a count does, and rates fitted by a model do not vary about it at all.
    """
    check_per(per)
    counts = frame.assign(events=numbers(frame, rate) * numbers(frame, "population") / per)
    model = fit_model(counts, family=family, terms=["year"], offset="population", confidence=confidence)
    caution = (
        "An adjusted rate times a population is not a count, so these errors are not sound. Fit the age-specific "
        "counts, or weight the log rate by its own variance."
    )
    return replace(model, notes=[caution, *model.notes])
