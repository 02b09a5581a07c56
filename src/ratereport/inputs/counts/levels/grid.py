"""The levels of one variable side by side, stratum by stratum: the evidence on whether they add up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import codes, group_ids, present, rows_where
from ratereport.domain.labels import ALL
from ratereport.inputs.counts.totals import rounding_unit
from ratereport.inputs.tally import VALUE, dimensions
from ratereport.stats.arrays import Floats

CORE = ("age", "year", "sex", "cause")
# Strata are added together where the grid would be larger. A sum that holds in each still holds in their total.
_MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Grid:
    """`values` is by stratum and level, with the levels in the file's order. NaN is a number that is not known.

    `total` is the rows labelled All, if there are any. `unit` is how coarsely the file rounds.
    """

    what: str
    labels: list[str]
    values: Floats
    total: Floats | None
    unit: float

    def of(self, labels: list[str]) -> Floats:
        """The columns of those of these levels that the file has."""
        wanted = set(labels)
        return self.values[:, [at for at, label in enumerate(self.labels) if label in wanted]]

    def own(self, label: str) -> Floats:
        return np.asarray(self.of([label]).sum(axis=1))

    def slack(self, parts: int, size: Floats) -> Floats:
        """By how much rounding alone could part a sum of this size from its parts."""
        return np.asarray(self.unit / 2 * (parts + 1) + 1e-9 * np.nan_to_num(size))

    def exceeds(self, labels: list[str], whole: Floats) -> bool:
        """Whether these levels together are more than `whole` in some stratum."""
        return bool((np.nansum(self.of(labels), axis=1) > whole + self.slack(len(labels), whole)).any())

    def any_exceeds(self, labels: list[str], whole: Floats) -> bool:
        """Whether one of these levels by itself is more than `whole` in some stratum."""
        return bool((self.of(labels) > (whole + self.slack(1, whole))[:, None]).any())

    def falls_short(self, labels: list[str], whole: Floats) -> bool:
        """Whether these levels together are less than `whole` in some stratum where all are known."""
        return bool((self.of(labels).sum(axis=1) < whole - self.slack(len(labels), whole)).any())


def grid_of(frame: pd.DataFrame, name: str, what: str) -> Grid:
    others = sorted(set(dimensions(frame)) - {name}, key=lambda other: ((*CORE, other).index(other), other))
    parts = np.ones(len(frame), bool)
    for other in others:
        parts &= rows_where(frame[other], lambda label: label != ALL)
    frame = frame if parts.all() else frame[parts]
    width = len(frame[name].cat.categories)
    strata: list[str] = []
    ids, count = np.zeros(len(frame), np.int64), 1
    for other in others:
        if other in CORE or _are_crossed(frame, name, other):
            finer = group_ids(frame, [*strata, other])
            if finer[1] * width <= _MOST_CELLS:
                strata.append(other)
                ids, count = finer
    values, cells = frame[VALUE].to_numpy(), ids * width + codes(frame[name])
    sums = np.bincount(cells, values, count * width).reshape(count, width).astype(float)
    has_rows = np.bincount(cells, minlength=count * width).reshape(count, width) > 0
    labels, total = frame[name].cat.categories, None
    if ALL in labels and has_rows[:, labels.get_loc(ALL)].any():
        total = np.where(has_rows[:, labels.get_loc(ALL)], sums[:, labels.get_loc(ALL)], np.nan)
    levels = has_rows.any(axis=0) & (labels != ALL)
    # Each cell of the grid may be the sum of several rounded rows.
    unit = rounding_unit(values, what) * max(1.0, len(frame) / max(int(has_rows.sum()), 1))
    return Grid(what, list(labels[levels]), sums[:, levels], total, unit)


def _are_crossed(frame: pd.DataFrame, name: str, other: str) -> bool:
    """Unlike councils and the boards that hold them, most levels of each occur with several of the other."""
    return group_ids(frame, [name, other])[1] > 1.5 * max(len(present(frame[name])), len(present(frame[other])))
