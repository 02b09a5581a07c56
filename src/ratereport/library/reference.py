"""Reference rates, matched to the strata of a caller's table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ratereport.domain.errors import UserError, listed
from ratereport.library.counts import check_no_totals, people
from ratereport.library.standard import is_selection, selected, selection_name, shared_labels
from ratereport.library.stratified import Stratified, stratify
from ratereport.models.frames import Names, amounts, check_per, names, require
from ratereport.stats.arrays import Floats, quotient
from ratereport.stats.direct import WeightedCounts
from ratereport.stats.indirect import expected_events

Reference: TypeAlias = str | pd.DataFrame | Mapping[str, Any]
PARTLY_POOLED = "The pooled reference leaves out groups with unknown numbers"


@dataclass(frozen=True)
class Referred:
    """The data, and the reference's rate per person and size in each stratum. Sizes are NaN given rates alone."""

    data: Stratified
    name: str
    rates: Floats
    sizes: Floats
    partly_pooled: bool = False

    @property
    def expected(self) -> Floats:
        return expected_events(self.data.counts.population, self.rates)

    @property
    def crude(self) -> Floats:
        """The reference's own rate over each group's strata."""
        sizes = self._own_sizes
        return quotient(expected_events(sizes, self.rates), sizes.sum(axis=-1))

    @property
    def cmf_shares(self) -> Floats:
        """What each stratum's rate is multiplied by to give the CMF: its size over the reference's events."""
        sizes = self._own_sizes
        return quotient(sizes, expected_events(sizes, self.rates)[..., None])

    def weighted(self, events: Floats, population: Floats) -> WeightedCounts:
        """Counts whose weighted sum is the CMF."""
        shares = np.broadcast_to(self.cmf_shares, events.shape)
        weights = np.where(shares == 0, 0.0, quotient(shares, population))
        return WeightedCounts(np.where(shares == 0, 0.0, events), weights)

    @property
    def _own_sizes(self) -> Floats:
        return np.where(np.broadcast_to(self.data.own, self.data.counts.events.shape), self.sizes, 0.0)


def refer(frame: pd.DataFrame, by: Names, reference: Reference, over: Names, per: float) -> Referred:
    """Causes in `by` each have their own reference rates. A `rate` in the reference is per `per` people."""
    check_per(per)
    causes = ["cause"] * ("cause" in names(by))
    if isinstance(reference, pd.DataFrame):
        strata = names(over) or shared_labels(frame, reference)
        return _external(
            frame, by, reference, [*dict.fromkeys(strata + causes * ("cause" in reference))], "custom", per
        )
    strata = [*dict.fromkeys((names(over) or ["age"]) + causes)]
    if isinstance(reference, Mapping) and is_selection(frame, reference):
        strata = [name for name in strata if name not in causes or name not in reference]
        return _external(frame, by, frame[selected(frame, reference)], strata, selection_name(reference), per)
    if reference != "pooled":
        raise UserError(
            '`reference` must be `pooled`, part of the table such as {"year": 2011}, or a table of `events` and '
            "`population`, or of `rate`."
        )
    data = stratify(frame, by, "pooled", strata)
    known = ~np.isnan(data.counts.events + data.counts.population).any(axis=-1)
    pooled = data.counts.map(lambda values: values[known].sum(axis=0))
    return Referred(data, "pooled", quotient(pooled.events, pooled.population), pooled.population, not known.all())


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
    totals = [np.bincount(data.standard_stratum + 1, each, len(data.strata) + 1)[1:] for each in (events, sizes)]
    if not sized and (data.sizes > 1).any():
        raise UserError(
            f"The reference has several rates for {listed(data.strata.iloc[data.sizes.argmax()])}. "
            "Give it a `population` column, so that they can be combined."
        )
    return Referred(data, name, quotient(*totals), np.where(sized, totals[1], np.nan))
