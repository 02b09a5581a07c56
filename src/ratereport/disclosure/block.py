"""The part of a puzzle in which only some columns may change. A witness here is a witness for the whole."""

from functools import cached_property

import numpy as np
from scipy import sparse

from ratereport.disclosure.programme import REACH, Move, Programme, Stretch
from ratereport.disclosure.puzzle import Puzzle
from ratereport.domain.categories import Ints, Mask
from ratereport.stats.arrays import Floats

# What a row of the programme is. They are given up in this order.
BY_AGE, RATE, TOTAL, TIE = range(4)
# Whole numbers that keep every rate are slow to find. A larger table has many rows that can take up a change.
_MOST_IN_WHOLE_NUMBERS = 32


class Block:
    """Its programme has a row for each count that a reader knows anything of, each statement and each tie.

    `counts` gives every count of the sums that it touches from its cells. Without `by_age` it has only their totals.
    """

    def __init__(self, puzzle: Puzzle, columns: Ints, by_age: bool) -> None:
        self.puzzle, self.columns, self.by_age = puzzle, columns, by_age
        sums, width = puzzle.sums, puzzle.cells.shape[1]
        members = sums.members[:, columns].tocsr()
        self.touched = touched = np.flatnonzero(np.diff(members.indptr))
        self._members = members[touched]
        # Nothing can change under a total that is shown as zero.
        empty = (puzzle.values[touched, -1] == 0) & ~puzzle.hidden[touched, -1]
        cells, movable = puzzle.cells[columns], puzzle.movable[columns] & (self._members.T @ empty == 0)[:, None]
        adding = sparse.vstack([sparse.eye_array(width), np.ones((1, width))])
        if not by_age:
            cells, movable = np.nansum(cells, axis=1, keepdims=True), movable.any(axis=1, keepdims=True)
            adding = np.eye(width + 1)[:, -1:]
        self._free = np.flatnonzero(movable)
        self.cells = cells.ravel()[self._free]
        self.counts = sparse.kron(self._members, adding, "csr")[:, self._free]

    @cached_property
    def _kept(self) -> Ints:
        """The places in `counts` of the programme's first rows."""
        fall, rise = self.puzzle.room(self.touched)
        is_bounded = ~self.puzzle.hidden[self.touched] | np.isfinite(fall) | np.isfinite(rise)
        return np.flatnonzero(is_bounded.ravel() & (np.diff(self.counts.indptr) > 0))

    @cached_property
    def _stated(self) -> Ints:
        return np.flatnonzero(np.isin(self.puzzle.statements.series, self.touched) & self.by_age)

    @cached_property
    def _scale(self) -> Floats:
        """Statements are scaled so that one event counts about one."""
        return np.asarray(np.abs(self.puzzle.statements.weights[self._stated]).max(axis=(1, 2), initial=1e-300))

    @cached_property
    def _rows(self) -> sparse.csr_array:
        puzzle, width = self.puzzle, self.puzzle.cells.shape[1] if self.by_age else 1
        parts = [self.counts[self._kept]]
        if self._stated.size:
            stated, weights = puzzle.statements.series[self._stated], puzzle.statements.weights[self._stated]
            row, column = self._members[np.searchsorted(self.touched, stated)].tocoo().coords
            sex = puzzle.sums.sex[self.columns[column]] if weights.shape[1] > 1 else np.zeros_like(column)
            weights = weights[row, sex] * (sex >= 0)[:, None] / self._scale[row, None]
            places = np.repeat(row, width - 1), (column[:, None] * width + np.arange(width - 1)).ravel()
            shape = len(stated), len(self.columns) * width
            parts.append(sparse.csr_array((weights.ravel(), places), shape)[:, self._free])
        if puzzle.sums.ties.shape[0]:
            ties = sparse.kron(puzzle.sums.ties[:, self.columns], sparse.eye_array(width), "csr")[:, self._free]
            parts.append(ties[np.flatnonzero(np.diff(ties.indptr))])
        return sparse.vstack(parts, "csr")

    @cached_property
    def programme(self) -> Programme:
        whole_numbers = not self.by_age or len(self.cells) <= _MOST_IN_WHOLE_NUMBERS
        return Programme(self._rows, np.nan_to_num(self.cells), whole_numbers)

    @cached_property
    def _on_rings(self) -> Mask:
        """The cells that a ring may pass through. Where no area has counts by age, one area stands for all."""
        sums = self.puzzle.sums
        if not self.by_age or not self.puzzle.areas_lack_ages:
            return np.ones(len(self.cells), bool)
        area = sums.area[self.columns[self._free // self.puzzle.cells.shape[1]]]
        return np.asarray(area == np.bincount(area).argmax())

    @cached_property
    def _paths(self) -> Programme:
        """The same rows, blind to the counts: any cell may fall, and the statements say nothing."""
        rows = (sparse.diags_array((self.kinds != RATE).astype(float)) @ self._rows).tocsr()[:, self._on_rings]
        rows.eliminate_zeros()
        return Programme(rows, np.full(self._on_rings.sum(), REACH))

    def ring(self, cells: Ints, costs: Floats) -> Move | None:
        """The cheapest change that moves the sum of these cells by one, where each row has a cost to change."""
        own, anywhere = np.flatnonzero(np.isin(np.flatnonzero(self._on_rings), cells)), np.full(len(costs), np.inf)
        if (found := self._paths.move(own, 1.0, Stretch(costs, anywhere, anywhere))) is None:
            return None
        change = np.zeros(len(self.cells))
        change[self._on_rings] = found.change
        return found._replace(change=change)

    def by_row(self, of_counts: np.ndarray, of_statements: np.ndarray | float, of_ties: float) -> Floats:
        """A value for each row of the programme. `of_counts` has one for every count of the touched sums."""
        stated = np.broadcast_to(of_statements, self._stated.shape)
        ties = np.full(self._rows.shape[0] - len(self._kept) - len(stated), of_ties)
        return np.concatenate([of_counts.ravel()[self._kept], stated, ties])

    @cached_property
    def kinds(self) -> Floats:
        kinds = np.full(self.puzzle.values[self.touched].shape, BY_AGE)
        kinds[:, -1] = TOTAL
        return self.by_row(kinds, RATE, TIE)

    @cached_property
    def depths(self) -> Floats:
        depth = self.puzzle.sums.depth
        return self.by_row(np.repeat(depth[self.touched], self.puzzle.values.shape[1]), depth[self._stated_series], 0)

    @cached_property
    def costs(self) -> Floats:
        costs = self.puzzle.costs
        return self.by_row(costs[self.touched], costs[self._stated_series, -1], np.inf)

    @property
    def _stated_series(self) -> Ints:
        return self.puzzle.statements.series[self._stated]

    @property
    def hidden(self) -> Mask:
        """A statement lapses with its rate, or with its total."""
        puzzle, series = self.puzzle, self._stated_series
        lapsed = puzzle.rates_hidden[series] | (puzzle.hidden[series, -1] & ~np.isnan(puzzle.values[series, -1]))
        return self.by_row(puzzle.hidden[self.touched], lapsed, 0) > 0

    def bound(self, knows_small: bool = True) -> tuple[Floats, Floats]:
        """Tell the programme what is hidden now. Returns how far each row could fall and rise if it were."""
        stated, hidden = self.puzzle.statements, self.hidden
        fall, rise = (self.by_row(each, np.inf, 0) for each in self.puzzle.room(self.touched, knows_small))
        none = np.zeros(self.counts.shape[0])
        down, up = (self.by_row(none, each[self._stated] / self._scale, 0) for each in (stated.down, stated.up))
        self.programme.bound(np.where(hidden, fall, down), np.where(hidden, rise, up))
        return fall, rise

    def hide(self, rows: Mask, sake: int) -> None:
        row, column = np.divmod(self._kept[rows[: len(self._kept)]], self.puzzle.values.shape[1])
        self.puzzle.hide((self.touched[row], column), sake)
        self.puzzle.rates_hidden[self._stated_series[rows[self.kinds == RATE]]] = True

    def witness(self, change: Floats) -> tuple[Ints, Floats]:
        """The cells that change, numbered as `Pattern` does, and by how much."""
        size, cells = self.puzzle.values.shape[1], np.flatnonzero(change)
        column, band = np.divmod(self._free[cells], size - 1) if self.by_age else (self._free[cells], size - 1)
        return self.columns[column] * size + band, change[cells]
