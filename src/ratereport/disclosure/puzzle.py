"""One period's counts as a reader would try to solve them, and what has been hidden of them so far.

Arrays have a row for each sum, and a column for each band, for unknown age and for the total.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from ratereport.disclosure.sums import Sums
from ratereport.domain.categories import Ints, Mask
from ratereport.stats.arrays import Floats


@dataclass(frozen=True)
class Statements:
    """What printed rates and errors tell: each keeps Σ weight × events over one series within `down` and `up`.

    `weights` is by statement, sex (or both alike) and band.
    """

    series: Ints
    weights: Floats
    down: Floats
    up: Floats


@dataclass
class Puzzle:
    """`cells` is the finest table, by column and band. NaN is a count that is not known, so not published.

    `small` are the counts to protect, and `costs` what it costs to hide each of the others, which is infinite for those
    that are exempt. In a row, the `together` counts by age are all hidden if any is. `outright` marks the sums whose
    counts by age are hidden in any case.

    A hidden count that is `open` could be anything from zero. Of the others, a reader who knows the rule may tell
    whether each is small. `sake` is the place in `values` of the count for which each was hidden, or -1.
    """

    sums: Sums
    below: int
    cells: Floats
    movable: Mask
    values: Floats
    small: Mask
    costs: Floats
    together: Mask
    outright: Mask
    statements: Statements
    hidden: Mask
    open: Mask
    rates_hidden: Mask
    sake: Ints
    witnesses: list[tuple[Ints, Floats]] = field(default_factory=list)

    @cached_property
    def areas_lack_ages(self) -> bool:
        """Whether there are many areas, and counts by age only for all of them together."""
        sums = self.sums
        areas = sums.by_row[~self.outright] @ sparse.eye_array(sums.area.max() + 1, format="csr")[sums.area]
        return len(sums.blocks) > 1 and bool((np.diff(areas.tocsr().indptr) == areas.shape[1]).all())

    def hide(self, places: tuple[Ints, ...], sake: int = -1) -> None:
        """A hidden total takes its counts by age with it, zeros too, so the pattern does not say why it was hidden."""
        own = np.unique(places[0])
        before = self.hidden[own]
        self.hidden[places] = True
        hidden = self.hidden[own] & ~np.isnan(self.values[own])
        closing = hidden[:, -1:] | (self.together[own, :-1] & hidden[:, :-2].any(axis=1, keepdims=True))
        closing &= np.isfinite(self.costs[own, :-1])
        self.hidden[own, :-1] |= closing
        self.open[own, :-1] |= closing
        self.sake[own] = np.where(self.hidden[own] & ~before, sake, self.sake[own])

    def hide_zeros_in(self, total: int, column: int, sake: int = -1) -> None:
        """Hide the zeros within a sum, so that a reader cannot tell which of its parts have its few events."""
        members = self.sums.by_row
        inside = members @ members[[total]].toarray()[0] == np.diff(members.indptr)
        few = (self.values[:, column] < self.below) & np.isfinite(self.costs[:, column])
        rows = np.flatnonzero(inside & few & (np.arange(len(few)) != total))
        self.open[rows, column] = True
        self.hide((rows, np.full(len(rows), column)), sake)

    def room(self, rows: Ints, knows_small: bool = True) -> tuple[Floats, Floats]:
        """How far each count of these sums could fall and rise, once hidden, with the same counts being small."""
        values = np.nan_to_num(self.values[rows])
        known = ~self.open[rows] & (values > 0) & (rows < self.sums.series)[:, None]
        is_small, knows_small = values < self.below, knows_small and self.below > 2
        lowest = np.where(is_small | (not knows_small), np.minimum(values, 1), self.below)
        rise = np.where(known & self.small[rows] & knows_small, (self.below - 1 - values).clip(0), np.inf)
        return np.where(known, values - lowest, np.inf), rise
