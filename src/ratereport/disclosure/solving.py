"""The method `hide`: from a period's counts to its puzzle, and from the solved puzzle to the pattern."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ratereport.analysis.families import in_breakdown
from ratereport.config.model import Config
from ratereport.disclosure.earlier import Earlier
from ratereport.disclosure.hiding import choose
from ratereport.disclosure.pattern import Pattern
from ratereport.disclosure.printed import Printed, event_weights
from ratereport.disclosure.puzzle import Puzzle, Statements
from ratereport.disclosure.scope import exempt_rows, of_no_group, without_ages
from ratereport.disclosure.sums import Sums, sums_of
from ratereport.domain.categories import Mask, codes
from ratereport.domain.labels import ALL
from ratereport.stats.arrays import Floats, quotient
from ratereport.strata.cube import Cube, Strata
from ratereport.strata.finest import Finest

# A breakdown with more small counts by age in a period has all its counts by age hidden outright, without witnesses.
MOST_SMALL_BY_AGE = 1000
# In a subgroup, the counts by age under this many times the threshold are hidden together.
_THIN = 4
# A little of the room is left unused, so that no witness lies on the very edge of a rounding.
_MARGIN = 0.98
# Hiding what an earlier edition showed protects little.
_SHOWN_BEFORE = 100


@dataclass(frozen=True)
class Counts:
    """What there is to protect. The audit reads the same."""

    strata: Strata
    finest: Finest
    config: Config

    @cached_property
    def sums(self) -> Sums:
        return sums_of(self.strata, self.finest)

    @cached_property
    def _exempt(self) -> Mask:
        return exempt_rows(self.strata, self.config.small_numbers)

    def exempt(self, period: int) -> Mask:
        """By sum. What exempt series leave of an exempt total is no secret either."""
        own = self._exempt[:, period]
        return np.r_[own, own[self.sums.like[len(own) :]] & (self.sums.like[len(own) :] >= 0)]

    def values(self, period: int) -> tuple[Floats, Floats]:
        """The finest table's cells, and every sum of them, as `Puzzle` holds these."""
        cube, sums = self.strata.exact, self.sums
        cells = self.finest.events[period].reshape(-1, self.finest.events.shape[-1])
        by_age = sums.members @ np.nan_to_num(cells)
        values = np.column_stack([by_age, by_age.sum(axis=1)])
        values[: sums.series, :-2] = cube.by_age.events[:, period]
        values[: sums.series, -1] = cube.total.events[:, period]
        return cells, values

    def outright(self, period: int) -> Mask:
        """The sums of a breakdown that has no ages by choice, or is too fine for them, or of one that is finer
        still."""
        cube, rules = self.strata.exact, self.config.small_numbers
        chosen = [[name] for name in rules.omit_ages]
        for breakdown in self.strata.breakdowns:
            events = cube.by_age.events[in_breakdown(cube.series, breakdown), period]
            if ((events > 0) & (events < rules.hide_below)).sum() > MOST_SMALL_BY_AGE:
                chosen.append(breakdown)
        outright = np.zeros(len(self.sums.depth), bool)
        for breakdown in chosen:
            outright |= ~self.sums.totals[:, cube.series.columns[1:].get_indexer(breakdown)].any(axis=1)
        omitted = np.pad(without_ages(self.strata, rules), (0, len(outright) - self.sums.series))
        return np.asarray(outright & (omitted | ~self.exempt(period)))

    def small(self, values: Floats, period: int) -> Mask:
        """The counts to protect: those of the series, and the totals for a cause that follow from them."""
        small = (values > 0) & (values < self.config.small_numbers.hide_below)
        small[self.sums.series :, :-1] = small[self.outright(period), :-1] = small[:, -2] = False
        small[self.exempt(period) | (self.sums.like < 0)] = False
        small[: self.sums.series][of_no_group(self.strata)] = False
        return small


def solve(counts: Counts, periods: Iterable[int], earlier: Earlier | None) -> tuple[Pattern, Mask]:
    """The pattern for these periods, and the hidden counts by age that could be zero for all that a reader knows."""
    cube, series = counts.strata.exact, counts.sums.series
    pattern, could_be_zero = Pattern.empty(cube), np.zeros(cube.by_age.events.shape, bool)
    printed, weights = Printed.of(cube, pattern, counts.config), event_weights(cube, counts.config.per)
    witnesses, companions = [pattern.witnesses], [pattern.companions]
    for period in periods:
        puzzle = _puzzle(counts, period, printed, weights[:, period])
        choose(puzzle)
        if earlier and (puzzle.hidden[:series] & _by_cell(*earlier.shown(period))).any():
            puzzle = _puzzle(counts, period, printed, weights[:, period])
            puzzle.costs[:series] *= np.where(_by_cell(*earlier.shown(period)), _SHOWN_BEFORE, 1)
            puzzle.hide(np.nonzero(_by_cell(earlier.hidden.totals[:, period], earlier.hidden.by_age[:, period])))
            choose(puzzle)
        hidden = (puzzle.hidden & ~np.isnan(puzzle.values))[:series]
        pattern.totals[:, period], pattern.by_age[:, period] = hidden[:, -1], hidden[:, :-2]
        pattern.rates[:, period], could_be_zero[:, period] = puzzle.rates_hidden[:series], puzzle.open[:series, :-2]
        if puzzle.witnesses:
            witnesses.append(_witnesses(puzzle).assign(period=period))
        companions.append(_companions(puzzle).assign(period=period))
    pattern.witnesses = pd.concat(witnesses, ignore_index=True).astype(pattern.witnesses.dtypes)
    pattern.companions = pd.concat(companions, ignore_index=True).astype(np.int32)
    return pattern, could_be_zero


def _by_cell(totals: Mask, by_age: Mask) -> Mask:
    return np.column_stack([by_age, np.zeros(len(totals), bool), totals])


def _witnesses(puzzle: Puzzle) -> pd.DataFrame:
    cells, changes = zip(*puzzle.witnesses, strict=True)
    numbers = np.repeat(np.arange(len(cells)), [len(each) for each in cells])
    return pd.DataFrame({"witness": numbers, "cell": np.concatenate(cells), "change": np.concatenate(changes)})


def _companions(puzzle: Puzzle) -> pd.DataFrame:
    width, series = puzzle.values.shape[1], puzzle.sums.series
    row, band = np.nonzero(puzzle.sake[:series] >= 0)
    for_row, for_band = np.divmod(puzzle.sake[row, band], width)
    band, for_band = (np.where(each == width - 1, -1, each) for each in (band, for_band))
    for_row = np.where(for_row < series, for_row, -1)
    return pd.DataFrame({"series": row, "band": band, "for_series": for_row, "for_band": for_band})


def _puzzle(counts: Counts, period: int, printed: Printed, weights: Floats) -> Puzzle:
    cube, sums, below = counts.strata.exact, counts.sums, counts.config.small_numbers.hide_below
    (cells, values), exempt, outright = counts.values(period), counts.exempt(period), counts.outright(period)
    nobody = sums.members[: sums.series].T @ (cube.by_age.population[:, period] == 0) > 0
    # Events of unknown age, sex or area stay where they are, since their number is not hidden.
    movable = np.zeros(cells.shape, bool)
    movable[:, :-1] = ((~nobody & ~sums.unusual[:, None]) | (cells[:, :-1] != 0)) & sums.possible[:, None]
    in_detail = (cube.series.drop(columns=["cause", "sex"], errors="ignore") != ALL).any(axis="columns").to_numpy()
    together = np.zeros(values.shape, bool)
    together[: sums.series] = in_detail[:, None] & (values[: sums.series] < _THIN * below)
    together[(values[:, :-2] >= below).sum(axis=1) < 2] = True
    rows = np.flatnonzero(printed.has_rate[:, period] & ~exempt[: sums.series])
    by_sex = weights[rows].reshape(len(rows), len(cube.standard.sizes), len(cube.bands))
    down, up = (
        _MARGIN * np.r_[rate[rows, period], error[rows, period]] for rate, error in zip(*printed.room(), strict=True)
    )
    small, costs = counts.small(values, period), np.where(exempt[:, None], np.inf, _costs(counts, values, period))
    unpublished = np.isnan(values)
    unpublished[sums.series :] = unpublished[:, -2] = True
    unpublished[:, :-1] |= (outright & (values[:, -1] != 0))[:, None]
    puzzle = Puzzle(
        sums,
        below,
        cells,
        movable,
        values,
        small,
        costs,
        together,
        outright,
        Statements(np.tile(rows, 2), np.concatenate([by_sex, by_sex**2]), down, up),
        hidden=unpublished.copy(),
        open=unpublished,
        rates_hidden=np.zeros(len(values), bool),
        sake=np.full(values.shape, -1),
    )
    puzzle.hide(np.nonzero(small))
    rare = _among_rare_causes(cube, sums, values[:, -1], small[:, -1]) & ~exempt[: sums.series]
    puzzle.open[: sums.series, -1] |= rare
    puzzle.hide((np.flatnonzero(rare), np.full(rare.sum(), -1)))
    for row, column in np.argwhere(exempt[:, None] & (values > 0) & (values < below) & ~unpublished):
        puzzle.hide_zeros_in(row, column)
    return puzzle


def _among_rare_causes(cube: Cube, sums: Sums, totals: Floats, small: Mask) -> Mask:
    """Where one cause with a small overall count has events, the others' zeros. They then cover for each other."""
    wholes = in_breakdown(cube.series, [])[codes(cube.series["cause"])]
    is_rare, group = small[wholes] & (wholes != np.arange(sums.series)), sums.like[: sums.series]
    if len(np.unique(wholes[is_rare])) < 2:
        return np.zeros(sums.series, bool)
    return np.asarray(is_rare & np.isin(group, group[is_rare & (totals[: sums.series] > 0)]))


def _costs(counts: Counts, values: Floats, period: int) -> Floats:
    """Margins cost most, then the counts that their population, and the rough size of their cause, make large."""
    cube, sums, below = counts.strata.exact, counts.sums, counts.config.small_numbers.hide_below
    wholes = in_breakdown(cube.series, [])[codes(cube.series["cause"])]
    people = np.column_stack([cube.by_age.population[:, period], *[cube.total.population[:, period]] * 2])
    # Among thin counts, the order of their sizes would say too much.
    rough = np.where(values[wholes] < _THIN * below, below, values[wholes])
    expected = np.zeros(values.shape)
    expected[: sums.series] = np.nan_to_num(rough * quotient(people, people[wholes]))
    return np.asarray(3.0 ** sums.depth[:, None] * (1 + np.log1p(expected) / 3))
