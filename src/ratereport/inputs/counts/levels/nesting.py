"""Which levels of a variable hold others, from their labels and their numbers together."""

from dataclasses import dataclass, field

import numpy as np

from ratereport.domain.errors import listed
from ratereport.domain.labels import UNKNOWN
from ratereport.domain.level_labels import (
    codes_are_apart,
    nesting_by_codes,
    nesting_by_indentation,
    reads_as_residual,
    reads_as_total,
)
from ratereport.domain.structure import inverted
from ratereport.inputs.counts.levels.grid import Grid
from ratereport.inputs.counts.levels.sums import CONVINCING, SUGGESTIVE, Search, Sum

# Among so few levels, one that is a sum is worth a warning even if its numbers are round.
_FEW_LEVELS = 8


@dataclass(frozen=True)
class Doubt:
    """A sign that `label` holds or overlaps other levels, too weak to act on."""

    label: str
    sign: str


@dataclass
class Nesting:
    """`reasons` has the evidence on each holder. `exact` holders are the sum of what they hold, and `guessed` ones
    rest on something other than their codes. `crossing` are pairs of labels whose codes partly overlap."""

    within: dict[str, str] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    exact: set[str] = field(default_factory=set)
    guessed: set[str] = field(default_factory=set)
    crossing: list[tuple[str, str]] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    perhaps_total: Doubt | None = None
    sums_seen: set[str] = field(default_factory=set)

    def hold(self, holder: str, parts: list[str], reason: str, exact: bool = False, guessed: bool = True) -> None:
        self.within |= dict.fromkeys(parts, holder)
        self.reasons[holder] = reason
        self.exact |= {holder} if exact else set()
        self.guessed |= {holder} if guessed else set()

    def held_by(self, holder: str) -> list[str]:
        return [label for label, other in self.within.items() if other == holder]

    @property
    def open_doubts(self) -> list[Doubt]:
        """One for each level that has not since been found to be a holder."""
        found = {doubt.label: doubt for doubt in self.doubts if doubt.label not in self.reasons}
        if self.perhaps_total:
            found[self.perhaps_total.label] = self.perhaps_total
        return list(found.values())

    def outermost(self, labels: list[str]) -> list[str]:
        return [label for label in labels if label not in self.within]

    def release(self, holder: str) -> None:
        """Forget a level, which is the total or has been dropped. What it held goes to its own holder."""
        outer = self.within.pop(holder, None)
        for label in self.held_by(holder):
            del self.within[label]
            if outer:
                self.within[label] = outer
        self.reasons.pop(holder, None)
        self.doubts = [doubt for doubt in self.doubts if doubt.label != holder]


def nest_by_codes(nesting: Nesting, grid: Grid, only_doubt: bool) -> None:
    ranges = nesting_by_codes(grid.labels)
    # Two labels with the same codes may differ in something else, such as the drug or the place.
    for one, other in ranges.alike:
        if np.nansum(grid.own(one)) and np.array_equal(grid.own(one), grid.own(other), equal_nan=True):
            nesting.doubts.append(Doubt(other, f"{one} and {other} have the same codes and the same counts"))
    nesting.crossing = [pair for pair in ranges.crossing if all(np.nansum(grid.own(label)) for label in pair)]
    for holder, parts in inverted(ranges.within).items():
        reason = f"the codes of {holder} include those of {listed(parts)}"
        whole = grid.own(holder)
        is_sum = len(parts) > 1 and not grid.exceeds(parts, whole) and not grid.falls_short(parts, whole)
        # A label such as W19 beside W19.0 usually has only the events that were given no fourth character.
        may_be_residual = reads_as_residual(holder) or (len(holder) == 3 and all(part[:3] == holder for part in parts))
        if grid.any_exceeds(parts, whole):
            if not may_be_residual:
                nesting.doubts.append(Doubt(holder, f"{reason}, though its counts do not"))
        elif only_doubt or (may_be_residual and not is_sum):
            if not grid.exceeds(parts, whole):
                nesting.doubts.append(Doubt(holder, reason))
        else:
            nesting.hold(holder, parts, reason, guessed=False)


def nest_by_indentation(nesting: Nesting, grids: list[Grid], indents: dict[str, int]) -> None:
    if nesting.within:
        return
    for holder, parts in inverted(nesting_by_indentation(grids[0].labels, indents)).items():
        reason = f"{listed(parts)} {'is' if len(parts) == 1 else 'are'} indented under {holder}"
        having = [grid for grid in grids if holder in grid.labels]
        if not any(grid.any_exceeds(parts, grid.own(holder)) for grid in having):
            exact = not any(grid.falls_short(parts, grid.own(holder)) for grid in having)
            nesting.hold(holder, parts, reason, exact)


def nest_by_sums(nesting: Nesting, grids: list[Grid], never: set[str]) -> None:
    """A sum that is convincing in one file, or in the two together, holds in both."""
    for grid in grids:
        twins = _twins(grid)
        found = Search(grid).subtotals({*nesting.within, *twins}, {*never, *nesting.reasons, *twins})
        nesting.sums_seen |= {each.label for each in found}
        for each in found:
            if set(each.parts) & set(nesting.within):
                continue
            agree = [other for other in grids if _holds_in(other, each)]
            contradicted = any(other.what == "population" for other in grids if _fails_in(other, each))
            odds = each.odds + (CONVINCING - SUGGESTIVE) * (reads_as_total(each.label) or len(agree) > 1)
            reason = f"{each.label} is the sum of {listed(each.parts)} in every stratum"
            if odds >= CONVINCING and not contradicted:
                nesting.hold(each.label, each.parts, reason, exact=True)
            elif not any(_fails_in(other, each) for other in grids):
                lone = len(nesting.sums_seen) == 1 and len(grid.labels) <= _FEW_LEVELS
                if each.odds >= SUGGESTIVE or lone or reads_as_total(each.label):
                    nesting.doubts.append(Doubt(each.label, reason))
        # Where there are subtotals, a level with the very same numbers as another is one with a single part.
        if nesting.exact:
            for twin, first in twins.items():
                if twin not in nesting.within and first not in nesting.reasons:
                    nesting.hold(first, [twin], f"{first} has the same numbers as {twin} in every stratum", exact=True)


def doubt_total_words(nesting: Nesting, grid: Grid) -> None:
    """A level that reads as a total, and could hold another, has not been explained."""
    outermost = nesting.outermost(grid.labels)
    for label in outermost:
        if reads_as_total(label) and label not in nesting.reasons:
            whole = grid.own(label)
            # A total whose row is lost or misspelt in some strata is still a total.
            whole = np.where(whole == 0, np.nan, whole) if (whole == 0).mean() < 0.5 else whole
            others = [
                other for other in outermost if other not in (label, UNKNOWN) and not codes_are_apart(label, other)
            ]
            if any(not grid.any_exceeds([other], whole) for other in others):
                nesting.doubts.append(Doubt(label, f"{label} reads as a total"))


def _twins(grid: Grid) -> dict[str, str]:
    """Each level whose varied numbers are those of an earlier one, and that one."""
    first: dict[bytes, str] = {}
    twins: dict[str, str] = {}
    for label, column in zip(grid.labels, np.ascontiguousarray(grid.values.T), strict=True):
        earlier = first.setdefault(column.tobytes(), label)
        if earlier != label and earlier not in twins.values() and len(np.unique(column)) >= 6:
            twins[label] = earlier
    return twins


def _fails_in(grid: Grid, found: Sum) -> bool:
    if found.label not in grid.labels or not set(found.parts) & set(grid.labels):
        return False
    whole = grid.own(found.label)
    return grid.exceeds(found.parts, whole) or grid.falls_short(found.parts, whole)


def _holds_in(grid: Grid, found: Sum) -> bool:
    return found.label in grid.labels and bool(set(found.parts) & set(grid.labels)) and not _fails_in(grid, found)
