"""The linear programme that finds other tables which would give the same published values."""

import highspy
import numpy as np
from scipy import sparse

from ratereport.domain.categories import Ints, Mask
from ratereport.stats.arrays import Floats

TOLERANCE = 1e-6


class Programme:
    """The unknowns are changes to the cells of the finest table, none of which may fall below zero.

    Each row is a published value, and may change by `down` and `up` unseen. A row can be stretched beyond that, at a
    cost, but only by hiding it. A hidden row is free, except that it cannot fall by more than its `spare`.

    Rises and falls are separate variables with a small cost each. No change is then a corner to start from, and the
    solver reaches a change of a few cells in a few steps.
    """

    def __init__(self, rows: sparse.csr_array, counts: Floats, down: Floats, up: Floats, spare: Floats) -> None:
        self._rows, self._counts, self._down, self._up, self._spare = rows, counts, down, up, spare
        self._hidden = np.zeros(rows.shape[0], bool)
        self._solver = solver = highspy.Highs()
        for name, value in (("output_flag", False), ("threads", 1), ("presolve", "off"), ("simplex_scale_strategy", 0)):
            solver.setOptionValue(name, value)
        solver.addVars(
            2 * len(counts), np.zeros(2 * len(counts)), np.concatenate([np.full(len(counts), np.inf), counts])
        )
        both = sparse.hstack([rows, -rows], "csr")
        solver.addRows(both.shape[0], -down, up, both.nnz, both.indptr[:-1], both.indices, both.data)

    def hide(self, rows: Mask) -> None:
        for row in np.flatnonzero(rows & ~self._hidden).tolist():
            self._solver.changeRowBounds(row, -self._spare[row], np.inf)
        self._hidden |= rows

    def prefer(self, costs: Floats) -> None:
        """Set what it costs to change each cell."""
        self._solver.changeColsCost(2 * len(costs), np.arange(2 * len(costs)), np.tile(costs, 2))

    def move(self, cells: Ints, direction: float, costs: Floats | None = None) -> tuple[float, Floats, Mask] | None:
        """The least costly change that moves the sum of these cells by one, and the rows that it would need hidden.

        `costs` are for stretching each row, and an infinite one forbids it. None if there is no such change.
        """
        solver, size = self._solver, len(self._counts)
        rows = np.zeros(0, int) if costs is None else np.flatnonzero(np.isfinite(costs) & ~self._hidden)
        if costs is not None:
            count, reach = 2 * len(rows), np.concatenate([np.full(len(rows), np.inf), self._spare[rows]])
            signs = np.repeat([-1.0, 1.0], len(rows))
            solver.addCols(
                count, np.tile(costs[rows], 2), np.zeros(count), reach, count, np.arange(count), np.tile(rows, 2), signs
            )
        solver.addRow(
            direction, direction, 2 * len(cells), np.r_[cells, cells + size], np.repeat([1.0, -1.0], len(cells))
        )
        solver.clearSolver()
        solver.run()
        solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        cost, values = solver.getObjectiveValue(), solver.getSolution().col_value if solved else []
        solver.deleteRows(1, np.array([len(self._hidden)]))
        solver.deleteCols(2 * len(rows), np.arange(2 * len(rows)) + 2 * size)
        if not solved:
            return None
        change = np.subtract(*np.reshape(values[: 2 * size], (2, size)))
        change[np.abs(change) < 1e-11] = 0
        moved = self._rows @ change
        return cost, change, ~self._hidden & ((moved < -self._down - TOLERANCE) | (moved > self._up + TOLERANCE))
