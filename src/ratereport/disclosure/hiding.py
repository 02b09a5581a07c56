"""Choosing what to hide in one period, so that no small count can be worked out.

A small count is safe if some other table, in which it differs by at least one, would give the very same published
values. Such a change is its witness, and a linear programme finds the one that needs the least hidden. Totals over
age are settled first, since they matter most to readers, and then the counts by age with the estimates that rest on
them.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ratereport.disclosure.programme import TOLERANCE, Programme
from ratereport.disclosure.statements import Statements
from ratereport.disclosure.sums import Sums
from ratereport.domain.categories import Ints, Mask
from ratereport.stats.arrays import Floats

# What may be given up for a count by age, from the first resort to the last.
_DETAIL, _LESSER_ESTIMATE, _STANDARDISED_RATE, _TOTAL = range(4)
# Changing a cell costs next to nothing beside hiding a value.
_CHANGE_COST = 0.01


@dataclass
class Counts:
    """One period's counts. `cells` is the finest table, by column and band. `values` has a row for each sum, and a
    column for each band, for unknown age and for the total. NaN is a count that is not known, so not published.

    `whole` marks the series whose counts by age are hidden all together or not at all, and `outright` the
    sums for which they are hidden in any case.
    """

    cells: Floats
    movable: Mask
    values: Floats
    small: Mask
    whole: Mask
    outright: Mask


@dataclass
class Choice:
    """`hidden` is shaped like `Counts.values`. `given_up` has the rows of other tables that must be hidden."""

    hidden: Mask
    given_up: dict[str, set[int]] = field(default_factory=dict)
    witnesses: list[tuple[Ints, Floats]] = field(default_factory=list)


def small_counts(values: Floats, sums: Sums, outright: Mask, below: int) -> Mask:
    """The counts to protect: those of the series, and the totals that follow from them."""
    small = (values > 0) & (values < below)
    small[sums.series :, :-1] = small[outright, :-1] = False
    return small


def choose(counts: Counts, sums: Sums, statements: list[Statements]) -> Choice:
    choice = Choice(counts.small.copy())
    choice.hidden[sums.series :] = choice.hidden[:, -2] = True
    choice.hidden |= np.isnan(counts.values)
    choice.hidden[:, :-1] |= (counts.outright & (counts.values[:, -1] != 0))[:, None]
    pending = counts.small.copy()
    for by_age in (False, True):
        waiting = pending if by_age else pending & (np.arange(pending.shape[1]) == pending.shape[1] - 1)
        for columns in sums.blocks:
            if not waiting.any():
                break
            _Block(counts, sums, statements if by_age else [], choice, columns, by_age).protect(waiting)
        _close_rows(counts, choice, slice(sums.series))
        pending[counts.outright] = False
    return choice


def _close_rows(counts: Counts, choice: Choice, rows: slice | Ints) -> None:
    """A hidden total takes its counts by age with it, zeros too, so the pattern does not say why it was hidden."""
    hidden = choice.hidden[rows] & ~np.isnan(counts.values[rows])
    closing = hidden[:, -1] | (counts.whole[rows] & hidden[:, :-2].any(axis=1))
    choice.hidden[rows, :-1] |= closing[:, None]


class _Block:
    """The part of the problem in which only some columns may change. A witness here is a witness for the whole."""

    def __init__(
        self, counts: Counts, sums: Sums, statements: list[Statements], choice: Choice, columns: Ints, by_age: bool
    ) -> None:
        self.counts, self.sums, self.choice, self.by_age, self.statements = counts, sums, choice, by_age, statements
        members = sums.members[:, columns].tocsr()
        self.touched = np.flatnonzero(np.diff(members.indptr))
        self.members, self.columns = members[self.touched], columns
        self.series = self.touched[self.touched < sums.series]
        cells, movable = counts.cells[columns], counts.movable[columns]
        # A total of zero is never hidden, so nothing under it can change.
        empty = (counts.values[self.touched, -1] == 0) & (self.touched < sums.series)
        movable = movable & (self.members.T @ empty == 0)[:, None]
        width = cells.shape[1]
        adding = sparse.vstack([sparse.eye_array(width), np.ones((1, width))])
        if not by_age:
            cells, movable = np.nansum(cells, axis=1, keepdims=True), movable.any(axis=1, keepdims=True)
            adding = np.eye(width + 1)[:, -1:]
        self.free = np.flatnonzero(movable)
        self.cells = cells.ravel()[self.free]
        self.totals = sparse.kron(self.members, adding, "csr")[:, self.free]
        ties = sparse.kron(sums.ties[:, columns], adding, "csr")[:, self.free]
        self.ties = ties[np.flatnonzero(np.diff(ties.indptr))]

    def protect(self, waiting: Mask) -> None:
        """Find witnesses for the waiting counts that have events in this block, and cross them off."""
        targets = np.flatnonzero(waiting[self.touched].ravel() & (self.totals @ np.nan_to_num(self.cells, nan=1) > 0))
        if not targets.size:
            return
        self._set_up()
        sums = self.totals[targets]
        left = np.ones(len(targets), bool)

        def record(change: Floats) -> None:
            covered = left & (np.abs(sums @ change) >= 1 - TOLERANCE)
            left[covered] = False
            for some, rows in self.watched:
                broken = np.abs((moved := rows @ change).clip(-some.down, some.up) - moved) > TOLERANCE
                self.choice.given_up.setdefault(some.table, set()).update(some.row[broken].tolist())
            if self.by_age or self.counts.outright[self.touched[targets[covered] // waiting.shape[1]]].any():
                size, cells = waiting.shape[1], np.flatnonzero(change)
                column, band = np.divmod(self.free[cells], size - 1) if self.by_age else (self.free[cells], size - 1)
                self.choice.witnesses.append((self.columns[column] * size + band, change[cells]))

        for at in np.argsort(np.diff(sums.indptr), kind="stable").tolist():
            if left[at]:
                # A change that passes through other waiting counts is a witness for them too.
                self.programme.prefer(_CHANGE_COST / (1 + 3 * np.minimum(sums.T @ left, 2)))
                record(self._make_witness(sums.indices[sums.indptr[at] : sums.indptr[at + 1]]))
        done = waiting[self.touched].ravel()
        done[targets[~left]] = False
        waiting[self.touched] = done.reshape(len(self.touched), -1)

    def _set_up(self) -> None:
        """The programme has a row for each count that is shown or cannot fall to zero, each statement and each tie."""
        counts, touched = self.counts, self.touched
        values, hidden = counts.values[touched], self.choice.hidden[touched]
        # A reader who knows the rule knows that a hidden count is not zero, unless its whole row is hidden.
        spare = values - np.minimum(values, 1)
        bounded = (values > 0) & (touched < self.sums.series)[:, None]
        bounded[:, :-1] &= ~hidden[:, :-1].all(axis=1, keepdims=True)
        bounded[:, -2] = False
        self.kept = np.flatnonzero((~hidden | bounded).ravel() & (np.diff(self.totals.indptr) > 0))
        row, band = np.divmod(self.kept, values.shape[1])
        weight = 3.0 ** self.sums.depth[touched[row]] * (1 + np.log1p(values.ravel()[self.kept]) / 10)
        parts = [
            (
                self.totals[self.kept],
                np.zeros_like(weight),
                np.zeros_like(weight),
                spare.ravel()[self.kept],
                weight,
                np.where(band == values.shape[1] - 1, _TOTAL, _DETAIL),
            )
        ]
        self.stated, self.watched = [], []
        for each in self.statements:
            some = each.take(np.isin(each.series, touched))
            some = some.take(~self._given_up(some))
            others = some.take(~some.worth_keeping)
            self.watched.append((others, self._rows(others, np.ones(len(others.row)))))
            some = some.take(some.worth_keeping)
            scale = np.abs(some.weights).max(axis=(1, 2), initial=1e-300)
            resort = _STANDARDISED_RATE if some.table == "rates" else _LESSER_ESTIMATE
            cost = 10 * 3.0 ** self.sums.depth[some.series]
            parts.append(
                (
                    self._rows(some, scale),
                    some.down / scale,
                    some.up / scale,
                    np.full(len(scale), np.inf),
                    cost,
                    np.full(len(scale), resort),
                )
            )
            self.stated.append(some)
        none = np.zeros(self.ties.shape[0])
        parts.append((self.ties, none, none, none, none + np.inf, np.full(len(none), _TOTAL)))
        down, up, spares, self.costs, self.resorts = (
            np.concatenate(each) for each in list(zip(*parts, strict=True))[1:]
        )
        self.programme = Programme(
            sparse.vstack([part[0] for part in parts], "csr"), np.nan_to_num(self.cells), down, up, spares
        )
        self._tell_programme()

    def _rows(self, some: Statements, scale: Floats) -> sparse.csr_array:
        """The statements as rows over this block's cells, scaled so that one event counts about one."""
        width = self.counts.cells.shape[1]
        row, column = self.members[np.searchsorted(self.touched, some.series)].tocoo().coords
        sex = self.sums.sex[self.columns[column]] if some.weights.shape[1] > 1 else np.zeros_like(column)
        weights = some.weights[row, sex] * (sex >= 0)[:, None] / scale[row, None]
        places = np.repeat(row, width - 1), (column[:, None] * width + np.arange(width - 1)).ravel()
        return sparse.csr_array((weights.ravel(), places), (len(scale), len(self.columns) * width))[:, self.free]

    def _given_up(self, some: Statements) -> Mask:
        """A statement also lapses when its own total is hidden, since that hides the estimate."""
        lapsed = np.isin(some.row, list(self.choice.given_up.get(some.table, ())))
        is_hidden = self.choice.hidden[some.series, -1] & ~np.isnan(self.counts.values[some.series, -1])
        return lapsed if some.table == "indirect" else lapsed | is_hidden

    def _tell_programme(self) -> None:
        counts = self.choice.hidden[self.touched].ravel()[self.kept]
        self.programme.hide(
            np.concatenate([counts, *map(self._given_up, self.stated), np.zeros(self.ties.shape[0], bool)])
        )

    def _make_witness(self, cells: Ints) -> Floats:
        """Hide the least that lets the sum of these cells move by one, and return that change."""
        for direction in (-1.0, 1.0):
            if free := self.programme.move(cells, direction):
                return free[1]
        for resort in np.unique(self.resorts):
            costs = np.where(self.resorts <= resort, self.costs * 10.0 ** (self.resorts - self.resorts.min()), np.inf)
            options = [found for direction in (1.0, -1.0) if (found := self.programme.move(cells, direction, costs))]
            if options:
                _, change, stretched = min(options, key=lambda option: option[0])
                self._hide(stretched)
                return change
        raise RuntimeError("no pattern of hidden cells protects a small count")

    def _hide(self, rows: Mask) -> None:
        if not rows.any():
            return
        counts, *stated, _ = np.split(rows, np.cumsum([len(self.kept), *(len(some.row) for some in self.stated)]))
        row, band = np.divmod(self.kept[counts], self.counts.values.shape[1])
        self.choice.hidden[self.touched[row], band] = True
        for some, chosen in zip(self.stated, stated, strict=True):
            self.choice.given_up.setdefault(some.table, set()).update(some.row[chosen].tolist())
        if self.by_age:
            _close_rows(self.counts, self.choice, self.series)
        self._tell_programme()
