"""The slope and relative indices of inequality, from a table of rates."""

import numpy as np
import pandas as pd

from ratereport.analysis.rates import with_limits
from ratereport.domain.errors import UserError, listed
from ratereport.library.pairs import keys_for
from ratereport.models.frames import Groups, Names, amounts, check_choice, check_level, outcome, require
from ratereport.stats.inequality import inequality, slope_over_mean

_RELATIVE = {"ohid": "ohid: fitted(1) / fitted(0)", "scotland": "scotland: slope / mean rate"}


def inequality_indices(
    frame: pd.DataFrame,
    variable: str,
    by: Names = None,
    relative: str = "ohid",
    *,
    rate: str = "standardised",
    confidence: float = 0.95,
) -> pd.DataFrame:
    """The slope (`sii`) and relative (`rii`) indices over the ordered levels of `variable`, such as deprivation.

    `frame` has a row per level, with `population`, the column that `rate` names, and that name with `_se`, as
    `standardise` and `crude_rates` give them. The line runs from 0 before the first level to 1 after the last, so the
    slope is positive if rates rise with `variable`. `relative` is `ohid`, fitted(1) / fitted(0), or `scotland`, the
    slope over the population-weighted mean rate. `rii_definition` names the one given.
    """
    check_level(confidence)
    check_choice("relative", relative, list(_RELATIVE))
    keys = keys_for(variable, by)
    require(frame, keys)
    order = frame[variable]
    if order.hasnans or not (pd.api.types.is_numeric_dtype(order) or getattr(order.dtype, "ordered", False)):
        raise UserError(f"`{variable}` has no clear order. Give numbers or an ordered categorical, with no blanks.")
    if (repeated := frame.duplicated(keys)).any():
        raise UserError(f"There are two rows for {listed(frame[keys][repeated].iloc[0])}. Add what differs to `by`.")
    groups, levels = Groups.of(frame, by), Groups.of(frame, variable)
    columns = [groups.by_level(levels, amounts(frame, name)) for name in (rate, f"{rate}_se", "population")]
    rates, errors, population = columns
    rates[population == 0] = errors[population == 0] = 0
    fit, used = inequality(rates, errors, population, confidence), (population > 0).sum(axis=-1)
    index = fit.relative, fit.relative_limits
    if relative == "scotland":
        index = slope_over_mean(rates, errors, population, confidence)
    missing = {
        "A rate, standard error or population is not known": np.isnan(columns).any(axis=(0, 2)),
        "Fewer than two levels have any people": used < 2,
        "The fitted line is not above zero, so there is no relative index": np.isnan(index[0]),
    }
    return groups.table(
        **with_limits("sii", fit.slope, fit.slope_limits),
        **with_limits("rii", *index),
        rii_definition=_RELATIVE[relative],
        **outcome(missing, {"Some levels have no people here": used < len(levels)}),
    )
