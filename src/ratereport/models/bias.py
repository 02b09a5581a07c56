"""The regressions that age biases (Berry & Harrison 2005, 4.1 to 4.3), and their refusal."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ratereport.domain.errors import UserError
from ratereport.domain.labels import key
from ratereport.models.columns import is_number, numbers
from ratereport.models.design import Design
from ratereport.models.observations import LEAST_SQUARES, Observations

_TIME = ("year", "period", "quarter", "month", "week")
_ADJUSTED_NAME = re.compile(r"((age)?standardi[sz]ed|ageadjusted)(rate)?|.*ageadjusted")
_DECLARE = "If it is already adjusted, or is true of every person in a row, as a zone is, list it in `adjusted`."


def is_adjusted(name: str, declared: Sequence[str]) -> bool:
    return name in declared or bool(_ADJUSTED_NAME.fullmatch(key(name)))


def unadjusted_covariates(frame: pd.DataFrame, design: Design, declared: Sequence[str]) -> list[str]:
    """The numeric columns of the terms, other than time, indicators and those that are age-adjusted."""
    return [
        name
        for name in design.numeric
        if not (is_adjusted(name, declared) or _is_time(frame, name) or frame[name].isin([0, 1]).all())
    ]


def refuse_biased(family: str, data: Observations, design: Design, declared: Sequence[str]) -> None:
    covariates = unadjusted_covariates(data.frame, design, declared)
    if not is_adjusted(data.outcome, declared):
        individuals = family not in LEAST_SQUARES and data.size_column is None
        for name in covariates:
            if not individuals and name != "age" and _repeats_at_every_age(data.frame, name):
                raise UserError(
                    f"The rows are age-specific but `{name}` is the same at every age. Regressing age-specific rates "
                    f"on a crude covariate is biased. Give `{name}` for each age, or regress crude rates on it and on "
                    f"the groups' ages. {_DECLARE}"
                )
        return
    if family not in LEAST_SQUARES:
        raise UserError(
            f"`{data.outcome}` is age-adjusted, so it does not vary as a count does. Fit the age-specific counts with "
            "`age` as a term, or use the `weighted` family."
        )
    if ages := [name for name in design.columns if key(name) in ("age", "agegroup", "meanage", "medianage")]:
        raise UserError(
            f"`{data.outcome}` is already age-adjusted, and adding `{ages[0]}` does not remove the bias of an "
            f"unadjusted covariate. Remove `{ages[0]}`, or make the crude rate the outcome."
        )
    if covariates:
        raise UserError(
            f"`{data.outcome}` is age-adjusted but `{covariates[0]}` is not. The slope would be biased, because age "
            f"is taken out of one side only. Adjust `{covariates[0]}` too, or regress crude rates on it and on age. "
            f"{_DECLARE}"
        )


def _is_time(frame: pd.DataFrame, name: str) -> bool:
    """By its name, or because it is the year from another origin."""
    if key(name) in _TIME:
        return True
    if "year" not in frame or not is_number(frame["year"]):
        return False
    return bool(np.ptp(frame["year"].to_numpy(float, na_value=np.nan) - numbers(frame, name)) < 1e-9)


def _repeats_at_every_age(frame: pd.DataFrame, name: str) -> bool:
    """Whether each age has the very same values, or each labelled group has one value for all its ages."""
    if "age" not in frame or frame["age"].nunique() < 2:
        return False
    sizes = frame.groupby("age", observed=True).size()
    if sizes.nunique() == 1:
        values = frame.dropna(subset="age").sort_values(["age", name])[name].to_numpy(float).reshape(len(sizes), -1)
        if (values == values[0]).all():
            return True
    labels = [c for c in frame if c not in ("age", name) and (c == "year" or not is_number(frame[c]))]
    if not labels:
        return False
    distinct = frame.groupby(labels, observed=True, dropna=False)[["age", name]].nunique()
    return bool((distinct["age"] > 1).mean() > 0.5 and (distinct[name] == 1).all())
