"""Which group is set against which: a reference level, or all the rest."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import Ints
from ratereport.domain.errors import UserError
from ratereport.domain.labels import ALL, REST, UNKNOWN
from ratereport.library.matching import spelt
from ratereport.library.standard import selected
from ratereport.models.frames import Groups, Names, names
from ratereport.stats.arrays import Floats, sums_by
from ratereport.strata.cube import Counts


def keys_for(variable: str, by: Names) -> list[str]:
    if variable in names(by):
        raise UserError(f"`{variable}` is what is compared, so take it out of `by`.")
    return [*names(by), variable]


def known_levels(groups: Groups, variable: str) -> np.ndarray:
    """Which groups can be compared. An unknown level may hold anyone, so it is on neither side."""
    levels = spelt(groups.keys[variable])
    if (levels == ALL).any():
        raise UserError(
            f"`{variable}` has a total, which overlaps the groups that it would be compared with. Remove it."
        )
    if len(set(levels) - {UNKNOWN}) < 2:
        raise UserError(f"`{variable}` has fewer than two known levels. Choose a column that has groups to compare.")
    return np.asarray(levels != UNKNOWN)


@dataclass(frozen=True)
class Pairs:
    """`compared` marks the groups that get a row, and `pooled` those that make up the reference of their `family`."""

    groups: Groups
    variable: str
    reference: Hashable | None
    family: Ints
    compared: np.ndarray
    pooled: np.ndarray

    @classmethod
    def of(cls, groups: Groups, variable: str, reference: Hashable | None) -> "Pairs":
        known = known_levels(groups, variable)
        family = Groups.of(groups.keys, [name for name in groups.keys if name != variable]).ids
        if reference is None:
            return cls(groups, variable, None, family, known, known)
        chosen = selected(groups.keys, {variable: reference})
        return cls(groups, variable, reference, family, known & ~chosen, chosen)

    def sides(self, counts: Counts) -> tuple[Counts, Counts]:
        """The counts of each compared group, and of what it is compared with. The first axis is the groups."""
        return counts.map(lambda values: values[self.compared]), counts.map(self._opposite)

    def _opposite(self, values: Floats) -> Floats:
        totals = sums_by(self.family[self.pooled], values[self.pooled], self.family.max() + 1)
        opposite = totals[self.family[self.compared]]
        return opposite - values[self.compared] if self.reference is None else opposite

    def table(self, **columns: object) -> pd.DataFrame:
        rows = Groups(self.groups.keys[self.compared].reset_index(drop=True), np.arange(self.compared.sum()))
        reference = REST if self.reference is None else str(self.reference)
        return rows.table(variable=self.variable, reference=reference, **columns)


def why_no_comparison(group: Counts, other: Counts) -> dict[str, np.ndarray]:
    """Any axis after the first is strata."""
    events, ours, theirs = (
        values.reshape(len(values), -1).sum(axis=-1)
        for values in (group.events + other.events, group.population, other.population)
    )
    return {
        "A number of events is blank or suppressed in the source": np.isnan(events),
        "A population is not known": np.isnan(ours + theirs),
        "The group has no population": ours == 0,
        "The reference has no population": theirs == 0,
        "Neither side has any events": events == 0,
    }
