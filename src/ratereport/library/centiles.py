"""Quantiles of a measurement, such as those by which a cohort is grouped."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ratereport.domain.errors import UserError
from ratereport.models.frames import Groups, Names, check_level, outcome, require
from ratereport.stats.centiles import centile


def quantiles(
    frame: pd.DataFrame,
    column: str,
    by: Names = None,
    probabilities: Sequence[float] = (0.25, 0.5, 0.75),
    *,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """A row for each group and probability, with the `quantile` of `column` and its binomial limits.

    `values` is how many are known. A limit is NaN where there are too few for the confidence asked for.
    """
    check_level(confidence)
    require(frame, [column])
    if not pd.api.types.is_numeric_dtype(frame[column]):
        raise UserError(f"`{column}` is not a column of numbers. Convert it, with NaN for an unknown value.")
    if not len(probabilities) or not all(0 < each < 1 for each in probabilities):
        raise UserError("Give `probabilities` between 0 and 1, such as 0.25 for the first quartile.")
    groups, values = Groups.of(frame, by), pd.Series(frame[column].to_numpy(float, na_value=np.nan))
    samples = [np.sort(part.dropna().to_numpy()) for _, part in values.groupby(groups.ids)]
    estimate, lower, upper = np.array([centile(each, p, confidence) for each in samples for p in probabilities]).T
    group = np.repeat(np.arange(len(groups)), len(probabilities))
    sparse = {"There are too few values for both limits": np.isnan(lower + upper)}
    return Groups(groups.keys.iloc[group].reset_index(drop=True), group).table(
        probability=np.tile(probabilities, len(groups)),
        values=np.array([len(each) for each in samples])[group],
        quantile=estimate,
        quantile_lower=lower,
        quantile_upper=upper,
        **outcome({"No value is known": np.isnan(estimate)} | sparse),
    )
