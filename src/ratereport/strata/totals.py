"""Adding a tally up for one breakdown, with the file's own totals standing in for unknown parts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import Ints, Mask, positions, present, shared_ids, stack
from ratereport.domain.labels import ALL
from ratereport.inputs.tally import COVER, VALUE, Tally, dimensions
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import BOTH_SEXES, SEXES


@dataclass(frozen=True)
class Axes:
    """The labels along each axis. Cause, sex and age each have one more place, for unknown or unlisted."""

    causes: list[str]
    groups: pd.DataFrame
    years: list[str]
    bands: list[str]

    def cells(self, frame: pd.DataFrame) -> tuple[Ints, tuple[int, ...]]:
        """Each row's place in a flattened array of cause, group, year, sex and age, and the array's shape.

        The place is -1 for a row that is in none of the groups.
        """
        shape = (len(self.causes) + 1, len(self.groups), len(self.years), len(SEXES) + 1, len(self.bands) + 1)
        ours, theirs, count = shared_ids(self.groups, frame, list(self.groups))
        group_of = np.full(count, -1)
        group_of[ours] = np.arange(len(ours))
        group = group_of[theirs]
        at = np.zeros(len(frame), np.int64)
        axes = {"cause": self.causes, "": [], "year": self.years, "sex": SEXES, "age": self.bands}
        for size, (name, labels) in zip(shape, axes.items(), strict=True):
            at *= size
            at += group if not name else positions(frame[name], labels, size - 1) if name in frame else size - 1
        return np.where(group < 0, -1, at), shape

    def in_total(self, tally: Tally) -> list[int]:
        """The places on the cause axis that make up the total."""
        aside = set(tally.aside.get("cause", []))
        return [*(at for at, label in enumerate(self.causes) if label not in aside), len(self.causes)]

    def dense(self, frame: pd.DataFrame) -> Floats:
        at, shape = self.cells(frame)
        sums = np.bincount(at + 1, frame[VALUE].to_numpy(), int(np.prod(shape)) + 1)[1:]
        return sums.reshape(shape).astype(float, copy=False)


@dataclass(frozen=True)
class Sums:
    """One cause's numbers for each group and year: in all, by age, and by sex and age."""

    total: Floats
    by_age: Floats
    by_sex: Floats

    @classmethod
    def of(cls, cells: Floats) -> "Sums":
        by_age = cells.sum(axis=2)
        return cls(by_age.sum(axis=-1), by_age[..., :-1], cells[:, :, :-1, :-1])

    def take(self, groups: Ints) -> "Sums":
        return Sums(self.total[groups], self.by_age[groups], self.by_sex[groups])

    def times(self, factors: Floats) -> "Sums":
        """`factors` are by group and year."""
        if (factors == 1).all():
            return self
        return Sums(self.total * factors, self.by_age * factors[..., None], self.by_sex * factors[..., None, None])

    def within(self, bands: Mask) -> "Sums":
        """With nothing in the other bands. Events of unknown age are then left out, as they may be in those."""
        if bands.all():
            return self
        by_age = np.where(bands, self.by_age, 0)
        return Sums(by_age.sum(axis=-1), by_age, np.where(bands, self.by_sex, 0))


class Totals:
    """A tally added up along the given axes."""

    def __init__(self, tally: Tally, axes: Axes) -> None:
        tally = tally.once(["cause", *axes.groups])
        self._cells, self._in_total = axes.dense(tally.parts), axes.in_total(tally)
        self._completed: list[tuple[set[str], Floats]] = []
        for bit, remainders in tally.remainders.groupby(COVER):
            spanned = {name for name in dimensions(remainders) if present(remainders[name]) == [ALL]}
            if not spanned & {"year", *axes.groups}:
                uncovered = tally.parts[tally.parts[COVER] & bit == 0]
                self._completed.append((spanned, axes.dense(stack([uncovered, remainders]))))

    def sums(self, causes: list[int] | None = None, sex: int = BOTH_SEXES) -> Sums:
        """The sums over some places on the cause axis, or over the total's, and over one sex or both."""

        def summed(cells: Floats) -> Sums:
            places = self._in_total if causes is None else causes
            chosen = (cells if len(places) == len(cells) else cells[np.array(places, int)]).sum(axis=0)
            if sex != BOTH_SEXES:
                chosen[:, :, np.arange(len(SEXES) + 1) != sex] = 0
            return Sums.of(chosen)

        result = summed(self._cells)
        fixed = {name for name, chosen in (("cause", causes is not None), ("sex", sex != BOTH_SEXES)) if chosen}
        for spanned, cells in self._completed:
            completed = summed(cells)
            for level, kept in (("total", set()), ("by_age", {"age"}), ("by_sex", {"age", "sex"})):
                if not spanned & (kept | fixed):
                    np.copyto(getattr(result, level), getattr(completed, level), where=np.isnan(getattr(result, level)))
        return result
