"""Levels that are exactly the sum of some others, found from the numbers alone, with the odds against chance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ratereport.domain.categories import Ints
from ratereport.domain.labels import UNKNOWN
from ratereport.inputs.counts.levels.grid import Grid
from ratereport.stats.arrays import Floats

# Odds against chance, as powers of two.
CONVINCING, SUGGESTIVE = 20, 5
_MOST_TO_TRY_ALL, _MOST_TO_SOLVE = 14, 500
_NEAREST = 5


@dataclass(frozen=True)
class Sum:
    label: str
    parts: list[str]
    odds: float


class Search:
    """Looks for sets of levels that add up to a column. Only strata in which every level is known are used."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._known = np.isfinite(grid.values).all(axis=1) & (np.nansum(grid.values, axis=1) > 0)
        self._values = grid.values[self._known]
        # One number stands for each column while searching. Uneven weights make an accidental match rare.
        self._weights = 1 + np.random.default_rng(0).random(len(self._values))
        self._sizes = self._weights @ self._values

    def subtotals(self, taken: set[str], never: set[str]) -> list[Sum]:
        """From the smallest level up. Those `taken` already have a holder, and those in `never` cannot be one."""
        labels, found = self.grid.labels, []
        free = np.array([label not in taken for label in labels]) & (self._sizes > 0)
        if len(self._values) < 2:
            return []
        suspects = self._dependent()
        for at in np.argsort(self._sizes, kind="stable").tolist():
            if not suspects[at] or labels[at] in (*never, UNKNOWN):
                continue
            among = np.flatnonzero(free & (self._sizes < self._sizes[at]))
            parts, odds = self._parts(self._values[:, at], self._weights, among, at)
            if parts.size > 1:
                found.append(Sum(labels[at], [labels[part] for part in parts], odds - math.log2(len(labels))))
                free[parts] = found[-1].odds < CONVINCING
        return found

    def partition(self, whole: Floats, labels: list[str]) -> list[str]:
        """Some of these levels that add up to `whole`, or none."""
        among = np.flatnonzero(np.isin(self.grid.labels, labels) & (self._sizes > 0))
        whole = whole[self._known]
        if not np.isfinite(whole).any():
            return []
        parts, _ = self._parts(whole, np.where(np.isnan(whole), 0, self._weights), among, None)
        return [self.grid.labels[part] for part in parts]

    @cached_property
    def _triangle(self) -> Floats:
        """The levels in no more dimensions than there are levels. Each uses only those of the smaller ones, and its
        own."""
        order = np.argsort(self._sizes, kind="stable")
        return np.asarray(np.linalg.qr(self._values[:, order], mode="r"))[:, np.argsort(order)]

    def _dependent(self) -> np.ndarray:
        """With more strata than levels, one factorisation shows which could be sums of smaller ones. Most cannot."""
        strata, levels = self._values.shape
        if strata < 2 * levels or levels > _MOST_TO_SOLVE:
            return np.ones(levels, bool)
        unexplained = np.abs(self._triangle[np.argsort(np.argsort(self._sizes, kind="stable")), np.arange(levels)])
        return np.asarray(unexplained <= np.sqrt(strata) * self.grid.slack(levels, self._values.max(axis=0)))

    def _parts(self, whole: Floats, weights: Floats, among: Ints, place: int | None) -> tuple[Ints, float]:
        used = weights > 0
        values, whole, weights = (self._values if used.all() else self._values[used]), whole[used], weights[used]
        sizes = self._sizes if used.all() else weights @ values
        for parts, tries in self._proposals(values, whole, sizes, float(weights @ whole), among, place):
            slack = self.grid.slack(len(parts), whole)
            if len(parts) and (np.abs(values[:, parts].sum(axis=1) - whole) <= slack).all():
                return parts, _odds(values[:, parts], whole, slack) - math.log2(tries)
        return among[:0], 0.0

    def _proposals(
        self, values: Floats, whole: Floats, sizes: Floats, size: float, among: Ints, place: int | None
    ) -> Iterator[tuple[Ints, int]]:
        """Sets of levels that may add up to `whole`, each with the number of sets that it was the best of."""
        if place is not None:
            # A subtotal usually stands just above or just below its parts.
            for run in (among[among > place], among[among < place][::-1]):
                gaps = np.abs(np.cumsum(sizes[run]) - size)
                if run.size and gaps.min() <= 0.01 * size:
                    yield np.sort(run[: gaps.argmin() + 1]), 2 * len(among)
        if len(sizes) > _MOST_TO_SOLVE:
            return
        among = among[(values[:, among] <= (whole + self.grid.slack(1, whole))[:, None]).all(axis=0)]
        if len(among) <= _MOST_TO_TRY_ALL:
            chosen = (np.arange(2 ** len(among))[:, None] >> np.arange(len(among)) & 1).astype(bool)
            for best in np.argsort(np.abs(chosen @ sizes[among] - size), kind="stable")[:_NEAREST]:
                yield among[chosen[best]], len(chosen)
        elif len(whole) >= 2 * len(sizes):
            from scipy.optimize import nnls

            if place is not None:
                # The same problem, in a few times fewer rows.
                values = self._triangle[: (sizes <= sizes[place]).sum()]
                whole = values[:, place]
            parts = among[nnls(values[:, among], whole, maxiter=50 * len(among))[0] > 0.5]
            yield parts, len(among) * math.comb(len(among), len(parts))


def _odds(parts: Floats, whole: Floats, slack: Floats) -> float:
    """The odds against counts that vary by chance adding up so well, as a power of two.

    Strata in which the parts have the same shares count as one, and round numbers count for little, so that made-up
    or modelled figures such as 10, 20 and 30 prove nothing.
    """
    filled = np.flatnonzero(whole > 0)
    distinct = filled[np.unique((parts[filled] / whole[filled, None]).round(2), axis=0, return_index=True)[1]]
    if len(distinct) < 2:
        return 0.0
    step = np.gcd.reduce(np.rint(parts[distinct]).astype(np.int64), axis=1).clip(1)
    spread = np.sqrt(4 * np.pi * whole[distinct] / step)
    return float(np.log2(spread / (2 * slack[distinct] / step + 1)).clip(0).sum())
