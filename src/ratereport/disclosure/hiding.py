"""Choosing what to hide in one period, so that no small count can be worked out.

A small count is safe if some other table, in which it differs by at least one, would give the very same published
values. Such a change is its witness. Totals over age are settled first, since they matter most to readers.

The pattern itself must not speak. So a witness keeps the same counts small, companions are chosen without looking at
their counts wherever that works, and one is added as soon as a count has under three possible values. Had it been added
only for a count with one, the companion would give that count away.
"""

import numpy as np

from ratereport.disclosure.block import BY_AGE, RATE, TOTAL, Block
from ratereport.disclosure.programme import TOLERANCE, Stretch
from ratereport.disclosure.puzzle import Puzzle
from ratereport.domain.categories import Ints, Mask
from ratereport.domain.errors import UserError
from ratereport.stats.arrays import Floats

_WIDE = 2
# The other corners of a rectangle.
_MOST_TO_WIDEN = 3
_LARGEST_AREAS = 3
# Beside the cost of hiding a count.
_NEGLIGIBLE = 1e-2
# Fewer counts than this are quicker to try one by one.
_WORTH_A_SWEEP = 5
# Enough to pay for changing a few cells, and too little for a long way round.
_GAIN = 1e-2
# What a ring of hidden counts keeps clear of, where it can.
_NOTHING, _SMALL, _HIDDEN = range(3)


def choose(puzzle: Puzzle) -> None:
    blocks, everything = puzzle.sums.blocks, np.arange(len(puzzle.cells))
    waiting = puzzle.small.copy()
    waiting[:, :-1] = False
    for columns in blocks if len(blocks) > 1 else []:
        _Search(puzzle, columns, False, waiting).protect(at_any_cost=False)
    if len(blocks) > 1 and waiting.any():
        _Search(puzzle, _areas_of(puzzle, waiting), False, waiting).protect(at_any_cost=True)
    if waiting.any():
        _Search(puzzle, everything, False, waiting).insist()
    waiting = puzzle.small & ~puzzle.outright[:, None]
    if puzzle.areas_lack_ages and len(few := _few_columns(puzzle, waiting)) < len(blocks[0]):
        blocks = [few]
    for columns in blocks if len(blocks) > 1 else []:
        if waiting.any():
            _Search(puzzle, columns, True, waiting).protect(at_any_cost=False)
    for columns in blocks:
        if waiting.any():
            _Search(puzzle, columns, True, waiting).insist()


def _areas_of(puzzle: Puzzle, waiting: Mask) -> Ints:
    """For totals that their own blocks could not protect: the areas that hold them, and one block of others."""
    sums = puzzle.sums
    holds = (sums.members.T @ waiting[:, -1] > 0) & (np.nansum(puzzle.cells, axis=1) > 0)
    return np.union1d(np.flatnonzero(np.isin(sums.area, sums.area[holds])), sums.blocks[0])


def _few_columns(puzzle: Puzzle, waiting: Mask) -> Ints:
    """For counts that span many areas: where their events are, and the largest areas, which can take up a change."""
    sums, cells = puzzle.sums, np.nan_to_num(puzzle.cells)
    holds = ((sums.members.T @ waiting[:, :-1] > 0) & (cells > 0)).any(axis=1)
    pairs = sums.kind * (sums.area.max() + 1) + sums.area
    largest = np.argsort(-np.bincount(sums.area, cells.sum(axis=1)), kind="stable")[:_LARGEST_AREAS]
    return np.flatnonzero(np.isin(pairs, pairs[holds]) | np.isin(sums.area, largest))


class _Search:
    """The search for witnesses within one block, for the `waiting` counts that have events in it."""

    def __init__(self, puzzle: Puzzle, columns: Ints, by_age: bool, waiting: Mask) -> None:
        self.puzzle, self.waiting, self.block = puzzle, waiting, Block(puzzle, columns, by_age)
        block, width = self.block, waiting.shape[1]
        has_events = block.counts @ np.nan_to_num(block.cells, nan=1) > 0
        self.places = np.flatnonzero(waiting[block.touched].ravel() & has_events)
        self.targets = block.counts[self.places]
        self.row, self.column = block.touched[self.places // width], self.places % width
        # Among counts by age, a total has its width already, and the pattern says nothing of an open count.
        is_plain = by_age & ((self.column == width - 1) | puzzle.open[self.row, self.column])
        self.wanted = np.where(is_plain, 1, min(_WIDE, max(puzzle.below - 2, 1)))
        self.lowest, self.highest = np.zeros((2, len(self.places)))

    @property
    def widths(self) -> Floats:
        """How many other whole numbers each count is known to be able to take."""
        return np.asarray(np.floor(self.highest + TOLERANCE) - np.ceil(self.lowest - TOLERANCE))

    @property
    def _is_narrow(self) -> Mask:
        return np.asarray(self.widths < self.wanted)

    @property
    def _is_one_way(self) -> bool:
        """A reader can then follow the rule step by step, so no step may depend on what it achieves."""
        sizes = np.diff(self.puzzle.sums.by_row.indptr)
        return not self.block.by_age and len(np.unique(sizes)) <= 2

    def insist(self) -> None:
        self.protect(at_any_cost=True)
        if (self.widths < 1).any():
            raise UserError(
                "`small_numbers`: the exempt rows give away a small count in another row, whatever else is hidden.\n"
                "Exempt fewer rows, combine small groups with `merge`, or set `small_numbers.method: round`."
            )

    def protect(self, at_any_cost: bool) -> None:
        """Cross off the counts that are protected. Margins, zeros and rates are given up only `at_any_cost`."""
        if not self.places.size:
            return
        self._sweep()
        is_linked = np.zeros(len(self.places), bool)
        for target in self._narrow():
            if not is_linked[target]:
                is_linked |= self._link(target, avoid=_NOTHING, margins=at_any_cost)
        self._sweep()
        for target in self._narrow():
            if not self._is_wide(target, self.wanted[target]):
                self._widen(target)
            if self.widths[target] < 1 and at_any_cost:
                self._force(target)
        done = self.widths >= 1
        self.waiting[self.row[done], self.column[done]] = False

    def _narrow(self) -> list[int]:
        narrow = np.flatnonzero(self._is_narrow)
        return list(narrow[np.argsort(np.diff(self.targets.indptr)[narrow], kind="stable")])

    def _cells(self, target: int) -> Ints:
        return np.asarray(self.targets.indices[self.targets.indptr[target] : self.targets.indptr[target + 1]])

    def _record(self, change: Floats) -> None:
        had_none, moved = self.widths < 1, self.targets @ change
        self.lowest, self.highest = np.minimum(self.lowest, moved), np.maximum(self.highest, moved)
        is_needed = self.block.by_age | self.puzzle.outright[self.row]
        if (had_none & (self.widths >= 1) & is_needed).any():
            self.puzzle.witnesses.append(self.block.witness(change))

    def _sweep(self) -> None:
        """Push all the narrow counts at once, up or down at random. It hides nothing, and settles most of them."""
        self.block.bound()
        random = np.random.default_rng(0)
        while (before := self._is_narrow.sum()) >= _WORTH_A_SWEEP:
            gains = random.normal(scale=_GAIN, size=len(self.places))
            for sign in (1, -1):
                self._record(self.block.programme.push(self.targets.T @ (sign * gains * self._is_narrow)))
            if before - self._is_narrow.sum() < _WORTH_A_SWEEP:
                break

    def _is_wide(self, target: int, wanted: int) -> bool:
        if self.widths[target] >= wanted:
            return True
        self.block.bound()
        fall, rise = (each[0, self.column[target]] for each in self.puzzle.room(self.row[[target]]))
        fall = min(fall, self.puzzle.values[self.row[target], self.column[target]])
        for step, reached, most in ((1, self.highest, rise), (-1, self.lowest, fall)):
            by = np.trunc(reached[target] + step * TOLERANCE) + step
            while self.widths[target] < wanted and abs(by) <= most:
                if not (found := self.block.programme.move(self._cells(target), by)):
                    break
                self._record(found.change)
                by += step
        return bool(self.widths[target] >= wanted)

    def _widen(self, target: int) -> None:
        """Hide further rings, unless they would not help, or cost too much for a count that is safe already."""
        puzzle, width, witnesses = self.puzzle, self.widths[target], len(self.puzzle.witnesses)
        before, reached = (puzzle.hidden.copy(), puzzle.open.copy(), puzzle.sake.copy()), (self.lowest, self.highest)
        rings: list[int] = []
        while len(rings) < 2 or (rings[-1] and self._is_one_way):
            count = self.block.hidden.sum()
            self._link(target, _HIDDEN if rings else _SMALL, margins=False)
            rings.append(self.block.hidden.sum() - count)
            if is_too_dear := width > 0 and rings[-1] > _MOST_TO_WIDEN and not self.block.by_age:
                break
            if rings[-1] and self._is_wide(target, self.wanted[target]):
                return
        if is_too_dear or (self.widths[target] == width and not self._is_one_way):
            (puzzle.hidden, puzzle.open, puzzle.sake), (self.lowest, self.highest) = before, reached
            del puzzle.witnesses[witnesses:]

    def _sake(self, target: int) -> int:
        return int(self.row[target] * self.waiting.shape[1] + self.column[target])

    def _link(self, target: int, avoid: int, margins: bool) -> Mask:
        """Hide the cheapest ring of counts through this one, knowing only which counts are zero, small or hidden.

        Returns the targets that lie on the ring.
        """
        block, puzzle, hidden = self.block, self.puzzle, self.block.hidden
        values = puzzle.values[block.touched]
        is_zero, is_small = (block.by_row(each, 0, 0) > 0 for each in (values == 0, values < puzzle.below))
        is_open = block.by_row(puzzle.open[block.touched], 0, 0) > 0
        may_hide = (block.kinds == (BY_AGE if block.by_age else TOTAL)) & ~is_zero
        may_hide &= margins | (block.depths <= puzzle.sums.depth[self.row[target]])
        shunned = hidden & ~is_open & ((avoid == _HIDDEN) | (is_small & (avoid == _SMALL)))
        # Keeping clear of one count is worth any one companion of its kind, and no more.
        depths, choices = block.depths.astype(int), may_hide & ~hidden & np.isfinite(block.costs)
        dearest = np.zeros(depths.max() + 1)
        np.maximum.at(dearest, depths[choices], block.costs[choices])
        costs = np.where(
            hidden,
            np.where(shunned, dearest[depths] + 2 * _NEGLIGIBLE, _NEGLIGIBLE),
            np.where(may_hide, block.costs, np.inf),
        )
        if (found := block.ring(self._cells(target), costs)) is None:
            return np.zeros(len(self.places), bool)
        block.hide(found.stretched & ~hidden, self._sake(target))
        return np.asarray(np.abs(self.targets @ found.change) > TOLERANCE)

    def _force(self, target: int) -> None:
        """Hide whatever it takes: the zeros beside a few lone events, then the least that the true counts need."""
        for total in self._sums_of_ones(target):
            self.puzzle.hide_zeros_in(total, self.column[target], self._sake(target))
            self._renew()
            self._link(target, avoid=_NOTHING, margins=False)
            if self._is_wide(target, 1):
                return
        if self._stretch(target, knows_small=True) or self._stretch(target, knows_small=False):
            return
        for total in self._sums_above(target):
            self.puzzle.hide_zeros_in(total, -1, self._sake(target))
            self.puzzle.hide_zeros_in(total, self.column[target], self._sake(target))
            self._renew()
            if self._stretch(target, knows_small=False):
                return

    def _renew(self) -> None:
        """Cells under a zero that is now hidden can change too."""
        self.block = Block(self.puzzle, self.block.columns, self.block.by_age)
        self.targets = self.block.counts[self.places]

    def _sums_above(self, target: int) -> Ints:
        """The series that hold the target, the nearest first."""
        sums, row = self.puzzle.sums, self.row[target]
        own = sums.by_row[[row]]
        above = np.flatnonzero(
            (sums.by_row[: sums.series] @ own.toarray()[0] == own.nnz) & (np.arange(sums.series) != row)
        )
        return above[np.argsort(np.diff(sums.by_row.indptr)[above], kind="stable")]

    def _sums_of_ones(self, target: int) -> list[int]:
        """The shown totals just above the target whose hidden parts are each 1, and whose other parts are zeros."""
        puzzle, sums, row, found = self.puzzle, self.puzzle.sums, self.row[target], []
        if self.block.by_age:
            return []
        alike = (sums.totals == sums.totals[row]).all(axis=1) & (sums.depth == sums.depth[row])
        for total in self._sums_above(target):
            parts = alike & (sums.by_row @ sums.by_row[[total]].toarray()[0] == np.diff(sums.by_row.indptr))
            values, hidden = puzzle.values[parts, -1], puzzle.hidden[parts, -1]
            is_near = sums.depth[total] == sums.depth[row] + 1 and not puzzle.hidden[total, -1]
            if (
                is_near
                and hidden.sum() > 1
                and (values[hidden] <= 1).all()
                and (values[~hidden] == 0).all()
                and not hidden.all()
            ):
                found.append(int(total))
        return found

    def _stretch(self, target: int, knows_small: bool) -> bool:
        """Hide the least that lets the true count move by one. False if nothing would."""
        block, hidden = self.block, self.block.hidden
        fall, rise = block.bound(knows_small)
        for last in (BY_AGE, RATE, TOTAL) if block.by_age else (TOTAL,):
            costs = np.where(~hidden & (block.kinds <= last), block.costs * 10.0**block.kinds, np.inf)
            moves = (block.programme.move(self._cells(target), by, Stretch(costs, fall, rise)) for by in (1.0, -1.0))
            if options := [found for found in moves if found]:
                best = min(options, key=lambda option: option.cost)
                block.hide(best.stretched, self._sake(target))
                self._record(best.change)
                return True
        return False
