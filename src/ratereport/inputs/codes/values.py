"""A way to work on a million rows at the cost of their distinct values.

Each row's number is held in as few bytes as will do, since filling new memory is most of the time.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ratereport.domain.categories import Mask, are_sparse, codes, constant, narrowest, occurring
from ratereport.stats.arrays import Floats

T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)
V = TypeVar("V", bound=Hashable)
Places = NDArray[np.integer]


@dataclass(frozen=True)
class Values(Generic[T]):
    """A value for each row, as its place among the `distinct` ones."""

    places: Places
    distinct: list[T]

    @staticmethod
    def of(column: pd.Series) -> "Values[str]":
        return Values(codes(column), column.cat.categories.tolist()).take(slice(None))

    def take(self, rows: Mask | slice) -> "Values[T]":
        return _of_those_used(self.places[rows], len(self.distinct), self.distinct.__getitem__)

    def map(self, change: Callable[[T], U]) -> "Values[U]":
        numbers: dict[U, int] = {}
        table = numbered(map(change, self.distinct), numbers)
        return Values(self.places if len(numbers) == len(table) else table.take(self.places), list(numbers))

    def join(self, other: "Values[U]", combine: Callable[[T, U], V]) -> "Values[V]":
        if len(other.distinct) == 1:
            return self.map(lambda value: combine(value, other.distinct[0]))
        width, size = len(other.distinct), len(self.distinct) * len(other.distinct)
        pairs = self.places.astype(narrowest(size + width))
        pairs *= width
        pairs += other.places
        return _of_those_used(pairs, size, lambda at: combine(self.distinct[at // width], other.distinct[at % width]))

    def where(self, test: Callable[[T], object]) -> Mask:
        passed: Mask = np.array([bool(test(value)) for value in self.distinct], bool).take(self.places)
        return passed

    def sums(self, weights: Floats) -> dict[T, float]:
        return dict(zip(self.distinct, np.bincount(self.places, weights, len(self.distinct)).tolist(), strict=True))


def _of_those_used(places: Places, size: int, value_at: Callable[[int], T]) -> Values[T]:
    """`places` are below `size`."""
    used = occurring(places, size)
    numbers: dict[T, int] = {}
    found = numbered(map(value_at, used.tolist()), numbers)
    if len(numbers) == size:
        return Values(places, list(numbers))
    if are_sparse(places, size):
        return Values(found.take(np.searchsorted(used, places)), list(numbers))
    table = np.empty(size, found.dtype)
    table[used] = found
    return Values(table.take(places), list(numbers))


def numbered(values: Iterable[T], numbers: dict[T, int]) -> Places:
    """Each value's number. New ones are added to `numbers`."""
    found = [numbers.setdefault(value, len(numbers)) for value in values]
    return np.array(found, narrowest(len(numbers)))


class _Sparse(NamedTuple):
    """The `rows` in which a column is not blank, and their `cells`. `lookup` gives each cell's place in `labels`."""

    rows: Places
    cells: Places
    lookup: Places


@dataclass(frozen=True)
class Columns:
    """Columns of codes. Those after the first are mostly blank. `labels` has their codes, and may have more."""

    first: Values[str]
    later: list[_Sparse]
    labels: list[str]

    @staticmethod
    def of(columns: list[pd.Series], rows: int) -> "Columns":
        """Without any columns, there is one that is blank."""
        first, *others = columns or [pd.Series(constant("", rows))]
        own = [column.cat.categories for column in others]
        numbers, labels = pd.factorize(pd.Index([], dtype="str").append(own))
        lookups = np.split(numbers, np.cumsum([len(each) for each in own], dtype=int))[:-1]
        later = []
        for column, lookup in zip(others, lookups, strict=True):
            blank = np.flatnonzero(column.cat.categories == "").tolist() or [-1]
            filled = np.flatnonzero(codes(column) != blank[0])
            later.append(_Sparse(filled.astype(np.int32), codes(column).take(filled), lookup))
        return Columns(Values.of(first), later, labels.tolist())

    @cached_property
    def distinct(self) -> list[str]:
        used = np.zeros(len(self.labels), bool)
        for column in self.later:
            used[column.lookup[occurring(column.cells, len(column.lookup))]] = True
        return list(dict.fromkeys([*self.first.distinct, *compress(self.labels, used)]))

    def take(self, rows: Mask) -> "Columns":
        renumbered, later = np.cumsum(rows, dtype=np.int32) - 1, []
        for column in self.later:
            kept = rows[column.rows]
            later.append(column._replace(rows=renumbered[column.rows[kept]], cells=column.cells[kept]))
        return Columns(self.first.take(rows), later, self.labels)

    def fold(self, change: Callable[[str], T], combine: Callable[[T, T], T], rows: Mask | None = None) -> Values[T]:
        """One value for each row, from those of its codes from the left. A later blank must change nothing.

        If only some `rows` matter, the others may lack their later codes.
        """
        change = cache(change)
        numbers: dict[T, int] = {}
        places = numbered(map(change, self.first.distinct), numbers).astype(np.int32).take(self.first.places)
        later, blank = Values(np.arange(len(self.labels)), self.labels).map(change), change("")
        matters = later.where(lambda value: value != blank)
        for column in self.later:
            wanted = matters.take(column.lookup).take(column.cells) if rows is None else rows.take(column.rows)
            chosen = np.flatnonzero(wanted)
            at, own = column.rows.take(chosen), later.places.take(column.lookup).take(column.cells.take(chosen))
            joined = Values(places.take(at), list(numbers)).join(Values(own, later.distinct), combine)
            places[at] = numbered(joined.distinct, numbers).take(joined.places)
        return Values(places, list(numbers)).take(slice(None))
