"""The linear programme that finds other tables which would give the same published values."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from ratereport.domain.categories import Ints, Mask
from ratereport.stats.arrays import Floats

TOLERANCE = 1e-6
# No cell of a witness changes by more than this.
REACH = 3.0
# Changing a cell costs next to nothing beside what is sought.
# The costs rise from the first cell to the last: among equal ones, the solver takes twice as long to choose.
_CHANGE_COSTS = 1e-4, 2e-3


class Stretch(NamedTuple):
    """What it costs to take each row beyond its bounds, and how far it can fall and rise then."""

    costs: Floats
    fall: Floats
    rise: Floats


class Move(NamedTuple):
    cost: float
    change: Floats
    stretched: Mask


class Programme:
    """The unknowns are changes to the cells of the finest table. Each row is a sum of them that a reader has bounds
    for.

    Rises and falls are separate variables with a small cost each. No change is then a corner to start from, and the
    solver reaches a change of a few cells in a few steps. An empty cell has no variable for a fall.
    """

    def __init__(self, rows: sparse.csr_array, counts: Floats, whole_numbers: bool = False) -> None:
        self._rows, self._size, self._whole_numbers = rows, len(counts), whole_numbers
        self._down, self._up = np.zeros((2, rows.shape[0]))
        self._solver = solver = highspy.Highs()
        for name, value in (("output_flag", False), ("threads", 1), ("presolve", "off"), ("simplex_scale_strategy", 0)):
            solver.setOptionValue(name, value)
        # Any change will do, if it needs about the least hidden. One that is this hard to find is taken not to exist.
        solver.setOptionValue("mip_rel_gap", 0.5)
        solver.setOptionValue("mip_max_nodes", 50)
        can_fall = np.flatnonzero(counts > 0)
        # The cell that each variable changes, and in which direction.
        self._cells = np.r_[np.arange(len(counts)), can_fall]
        self._signs = np.repeat([1.0, -1.0], [len(counts), len(can_fall)])
        self._costs = np.geomspace(*_CHANGE_COSTS, len(counts))[self._cells]
        most = np.r_[np.full(len(counts), REACH), counts[can_fall].clip(max=REACH)]
        solver.addVars(len(most), np.zeros(len(most)), most)
        both = sparse.hstack([rows, -rows[:, can_fall]], "csr")
        solver.addRows(both.shape[0], self._down, self._up, both.nnz, both.indptr[:-1], both.indices, both.data)

    def bound(self, down: Floats, up: Floats) -> None:
        """Set how far each row may fall and rise."""
        for row in np.flatnonzero((down != self._down) | (up != self._up)).tolist():
            self._solver.changeRowBounds(row, -down[row], up[row])
        self._down, self._up = down, up

    def push(self, gains: Floats) -> Floats:
        """The change that gains most, where a rise in each cell gains so much."""
        change = self._solve(gains)
        return change if change is not None and self._will_do(change) else np.zeros(self._size)

    def _will_do(self, change: Floats) -> bool:
        return not self._whole_numbers or bool((np.abs(change - change.round()) <= TOLERANCE).all())

    def move(self, cells: Ints, by: float, stretch: Stretch | None = None) -> Move | None:
        """The least costly change that moves the sum of these cells, or None if there is none."""
        solver, size = self._solver, self._size
        costs, fall, rise = stretch or np.zeros((3, 0))
        rows = np.flatnonzero(np.isfinite(costs))
        count, signs, reach = 2 * len(rows), np.repeat([-1.0, 1.0], len(rows)), np.r_[rise[rows], fall[rows]]
        solver.addCols(
            count, np.tile(costs[rows], 2), np.zeros(count), reach, count, np.arange(count), np.tile(rows, 2), signs
        )
        own = np.flatnonzero(np.bincount(cells, minlength=size)[self._cells])
        solver.addRow(by, by, len(own), own, self._signs[own])
        change = self._solve(np.zeros(size))
        if change is not None and not self._will_do(change):
            self._set_kind(highspy.HighsVarType.kInteger)
            change = self._solve(np.zeros(size))
        cost = solver.getObjectiveValue()
        if self._whole_numbers:
            self._set_kind(highspy.HighsVarType.kContinuous)
        solver.deleteRows(1, np.array([len(self._down)]))
        solver.deleteCols(count, np.arange(count) + len(self._cells))
        if change is None:
            return None
        moved = self._rows @ change
        return Move(cost, change, (moved < -self._down - TOLERANCE) | (moved > self._up + TOLERANCE))

    def _set_kind(self, kind: highspy.HighsVarType) -> None:
        count = len(self._cells)
        self._solver.changeColsIntegrality(count, np.arange(count), np.full(count, kind.value, np.uint8))

    def _solve(self, gains: Floats) -> Floats | None:
        """It always starts afresh, so that what it finds does not depend on what it was asked before."""
        solver, count = self._solver, len(self._cells)
        solver.changeColsCost(count, np.arange(count), self._costs - self._signs * gains[self._cells])
        solver.clearSolver()
        solver.run()
        if solver.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None
        change = np.bincount(self._cells, self._signs * solver.getSolution().col_value[:count], self._size)
        change[np.abs(change) < 1e-9] = 0
        return np.asarray(change)
