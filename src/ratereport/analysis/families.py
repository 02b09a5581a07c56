"""Sets of series that differ in one variable only, and can be set against each other."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import Ints, group_ids
from ratereport.domain.labels import ALL, UNKNOWN
from ratereport.stats.arrays import sums_by
from ratereport.strata.cube import SERIES


@dataclass(frozen=True)
class Families:
    """The series of one breakdown. Those with the same `family` number differ only in `variable`.

    Where the levels overlap, `wholes` has each member's total over `variable`, or -1 if that is not among the series.
    """

    breakdown: list[str]
    variable: str
    members: Ints
    family: Ints
    count: int
    levels: pd.Series
    wholes: Ints | None = None

    def member_with(self, level: str) -> Ints:
        """For each member, the series in its family that has this level, or -1."""
        found = np.full(self.count, -1)
        having = np.asarray(self.levels == level)
        found[self.family[having]] = self.members[having]
        return found[self.family]

    def sum(self, values: np.ndarray) -> np.ndarray:
        """Each family's sum of an array that has a row for each series."""
        return sums_by(self.family, values[self.members], self.count)

    def totals(self, series: pd.DataFrame) -> Ints:
        """For each member, the series that is its total over `variable`, or -1."""
        ids, count = group_ids(series, [name for name in series if name not in (SERIES, self.variable)])
        found, are_totals = np.full(count, -1), np.flatnonzero(series[self.variable].array == ALL)
        found[ids[are_totals]] = are_totals
        return found[ids[self.members]]

    def in_order(self) -> Ints:
        """The series as an array of family by level, with -1 for a level that a family lacks. Each has two or more."""
        levels = [level for level in self.levels.unique() if level != UNKNOWN]
        levels.sort(key=list(self.levels.cat.categories).index)
        grid = np.full((self.count, len(levels)), -1)
        for at, level in enumerate(levels):
            grid[self.family, at] = self.member_with(level)
        return grid[(grid >= 0).sum(axis=1) > 1]


def of_levels(values: np.ndarray, grid: Ints) -> np.ndarray:
    """The rows of an array for the series of `Families.in_order`. A level that a family lacks has nobody."""
    return np.concatenate([values, np.zeros_like(values[:1])])[grid]


def first_of(grid: Ints) -> Ints:
    return np.asarray(grid[np.arange(len(grid)), (grid >= 0).argmax(axis=1)])


def in_breakdown(series: pd.DataFrame, breakdown: list[str]) -> Ints:
    chosen = np.ones(len(series), bool)
    for name in (name for name in list(series)[1:] if name != SERIES):
        chosen &= np.asarray(series[name].array != ALL) == (name in breakdown)
    return np.flatnonzero(chosen)


def families(series: pd.DataFrame, breakdowns: list[list[str]]) -> Iterator[Families]:
    for breakdown in breakdowns:
        members = in_breakdown(series, breakdown)
        rows = series.iloc[members]
        for variable in breakdown:
            family, count = group_ids(rows, ["cause", *(name for name in breakdown if name != variable)])
            yield Families(breakdown, variable, members, family, count, rows[variable])
