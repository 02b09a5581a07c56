"""What a reader should know before trusting a fitted model."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ratereport.models.bias import is_adjusted, unadjusted_covariates
from ratereport.models.columns import is_number
from ratereport.models.design import Design
from ratereport.models.observations import COUNTS, LEAST_SQUARES, Observations
from ratereport.stats.regression import Estimates

SIGNIFICANT = 0.05


def cautions(family: str, data: Observations, design: Design, fit: Estimates, adjusted: Sequence[str]) -> list[str]:
    of_fit = _least_squares(family, data, fit) if family in LEAST_SQUARES else _counts(family, data, fit)
    return [*of_fit, *_table(data, design, adjusted), *_time(family, data, design)]


def _least_squares(family: str, data: Observations, fit: Estimates) -> Iterator[str]:
    if data.error is None:
        yield (
            "Ordinary least squares gives every row the same weight, which is wrong for rates of unequal precision. "
            "Prefer a count model, or weights from the standard errors."
        )
    elif fit.statistics.get("fit_p", 1) < SIGNIFICANT:
        yield (
            f"The model fails its test of fit ({_chi_square(fit, 'fit_chi2')}). "
            + (_WIDENED if fit.freedom else "Its intervals are too narrow: add terms, or set `scale_errors`.")
        )
    if family != "loglinear" and (data.values >= 0).all() and (fit.fitted < 0).any():
        yield "Some fitted values are negative. A log-linear model cannot predict a negative rate."


def _counts(family: str, data: Observations, fit: Estimates) -> Iterator[str]:
    expected = np.minimum(fit.fitted, data.size - fit.fitted) if family == "logistic" else fit.fitted
    if "pearson_p" in fit.statistics and (expected < 5).mean() > 0.2:
        yield "Over a fifth of the fitted counts are under 5, so the deviance and Pearson tests of fit are unreliable."
    if family != "negative_binomial" and fit.statistics.get("pearson_p", 1) < SIGNIFICANT:
        other = "the negative binomial family or " if family == "poisson" else ""
        mend = (
            f"Intervals are too narrow. Look first for a missing term or interaction, then try {other}`scale_errors`."
        )
        yield f"The counts are overdispersed (Pearson {_chi_square(fit, 'pearson_chi2')}). " + (
            _WIDENED if fit.freedom else mend
        )
    if family == "negative_binomial":
        yield "Overdispersion can come from a missing term. Test interactions, such as age by sex, before accepting it."
    if (data.values % 1).any():
        yield f"`{data.outcome}` is not all whole numbers. The errors hold only if it varies as a count does."
    if family in COUNTS:
        yield "Events are taken to be independent. Readmissions, epidemics and clusters make intervals too narrow."


def _table(data: Observations, design: Design, adjusted: Sequence[str]) -> Iterator[str]:
    frame = data.frame
    if data.empty:
        yield f"Rows with no events and a `{data.size_column}` of 0 are left out: {data.empty:,} in all."
    for name in design.levels:
        labels = pd.Series(design.levels[name].labels)
        if not is_number(frame[name]) and pd.to_numeric(labels, errors="coerce").notna().mean() > 0.5:
            yield f"`{name}` holds numbers as text, so it is fitted as categories. Convert it to get a slope."
    if _varies(frame, "cause") and "cause" not in design.columns:
        yield "The table has several causes and no `cause` term, so fitted rates are their average and not their sum."
    if data.against_expected:
        yield (
            "Ratios to expected events can be compared only if rates are proportional to the reference rates. "
            "Check by adding age and period terms."
        )
        for name in unadjusted_covariates(frame, design, adjusted):
            yield f"Expected events allow for age but `{name}` may not. If it varies with age, adjust it too."
    elif _varies(frame, "age") and "age" not in design.columns and not is_adjusted(data.outcome, adjusted):
        yield "The table has several ages and no `age` term, so the estimates are not adjusted for age."


def _time(family: str, data: Observations, design: Design) -> Iterator[str]:
    if "year" not in design.numeric:
        return
    if data.frame["year"].duplicated().any():
        yield (
            "Rows of one year are taken to be independent. If a year's rise or fall is shared between them, the "
            "interval for the trend is too narrow."
        )
    elif family in LEAST_SQUARES:
        yield "Years are taken to be independent. Correlation between neighbouring years makes intervals too narrow."
    yield "A change in coding or ascertainment can look like a trend. Leave out the years before any such break."


_WIDENED = "The errors are widened to allow for it."


def _varies(frame: pd.DataFrame, name: str) -> bool:
    return name in frame and frame[name].nunique() > 1


def _chi_square(fit: Estimates, name: str) -> str:
    return f"chi-square {fit.statistics[name]:,.1f} on {fit.statistics['df_residual']:,.0f} degrees of freedom"
