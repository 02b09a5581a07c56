"""Reference rates, matched to the strata of a caller's table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ratereport.analysis.indirect import ReferenceRates
from ratereport.domain.errors import UserError, listed
from ratereport.library.counts import check_no_totals, people
from ratereport.library.standard import is_selection, selected, selection_name, shared_labels
from ratereport.library.stratified import Stratified, stratify
from ratereport.models.frames import Names, amounts, check_per, names, require
from ratereport.stats.arrays import sums_by
from ratereport.strata.cube import Counts

Reference: TypeAlias = str | pd.DataFrame | Mapping[str, Any]
PARTLY_POOLED = "The pooled reference leaves out groups with unknown numbers"


@dataclass(frozen=True, kw_only=True)
class Referred(ReferenceRates):
    """Reference rates, with the caller's table whose strata they follow."""

    data: Stratified
    partly_pooled: bool = False


def refer(frame: pd.DataFrame, by: Names, reference: Reference, over: Names, per: float) -> Referred:
    """Causes in `by` each have their own reference rates. A `rate` in the reference is per `per` people."""
    check_per(per)
    by_cause = "cause" in names(by)
    if isinstance(reference, pd.DataFrame):
        strata = _strata(names(over) or shared_labels(frame, reference), by_cause and "cause" in reference)
        return _external(frame, by, reference, strata, "custom", per)
    strata = _strata(names(over) or ["age"], by_cause)
    if isinstance(reference, Mapping) and is_selection(frame, reference):
        if by_cause and "cause" in reference:
            strata.remove("cause")
        return _external(frame, by, frame[selected(frame, reference)], strata, selection_name(reference), per)
    if reference != "pooled":
        raise UserError(
            '`reference` must be `pooled`, part of the table such as {"year": 2011}, or a table of `events` and '
            "`population`, or of `rate`."
        )
    data = stratify(frame, by, "pooled", strata)
    known = ~np.isnan(data.counts.events + data.counts.population).any(axis=-1)
    pooled = data.counts.map(lambda values: values[known].sum(axis=0))
    return Referred("pooled", pooled, data.counts, data.own, data=data, partly_pooled=not known.all())


def _strata(over: list[str], by_cause: bool) -> list[str]:
    return list(dict.fromkeys([*over, "cause"] if by_cause else over))


def _external(frame: pd.DataFrame, by: Names, table: pd.DataFrame, over: list[str], name: str, per: float) -> Referred:
    sized = "population" in table
    if "rate" not in table:
        require(table, ["events", "population"], "reference")
    if "events" in table and sized:
        events = amounts(table, "events")
    else:
        table = table if sized else table.assign(population=1.0)
        require(table, ["rate"], "reference")
        events = amounts(table, "rate") / per * amounts(table, "population")
    require(table, over, "reference")
    check_no_totals(table, over)
    sizes = people(table.drop(columns="rate", errors="ignore"), over)
    data = stratify(frame, by, table[over].assign(population=np.nan_to_num(sizes)), over)
    events, sizes = (sums_by(data.standard_stratum, each, len(data.strata)) for each in (events, sizes))
    if not sized and (data.sizes > 1).any():
        raise UserError(
            f"The reference has several rates for {listed(data.strata.iloc[data.sizes.argmax()])}. "
            "Give it a `population` column, so that they can be combined."
        )
    # Events where the reference has nobody give no rate, so they are no part of its crude rate either.
    reference = Counts(np.where(sizes == 0, 0.0, events), sizes)
    return Referred(name, reference, data.counts, data.own, has_sizes=sized, data=data)
