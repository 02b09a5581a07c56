"""A way to work on a million rows at the cost of their distinct values."""

from collections.abc import Callable, Hashable, Iterable, Sequence, Sized
from dataclasses import dataclass
from functools import cache
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from ratereport.domain.categories import Ints, Mask, codes, compact, constant
from ratereport.stats.arrays import Floats

T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)
V = TypeVar("V", bound=Hashable)


@dataclass(frozen=True)
class Values(Generic[T]):
    """A value for each row, as its place among the `distinct` ones."""

    places: Ints
    distinct: list[T]

    @staticmethod
    def of(column: pd.Series) -> "Values[str]":
        return Values(codes(column).astype(np.int64), column.cat.categories.tolist()).take(slice(None))

    def take(self, rows: Mask | slice) -> "Values[T]":
        places, used = compact(self.places[rows], len(self.distinct))
        return Values(places, [self.distinct[at] for at in used.tolist()])

    def map(self, change: Callable[[T], U]) -> "Values[U]":
        return _merged(self.places, map(change, self.distinct))

    def join(self, other: "Values[U]", combine: Callable[[T, U], V]) -> "Values[V]":
        if len(other.distinct) == 1:
            return self.map(lambda value: combine(value, other.distinct[0]))
        width = len(other.distinct)
        places, pairs = compact(self.places * width + other.places, len(self.distinct) * width)
        values = (combine(self.distinct[at // width], other.distinct[at % width]) for at in pairs.tolist())
        return _merged(places, values)

    def where(self, test: Callable[[T], object]) -> Mask:
        passed: Mask = np.array([bool(test(value)) for value in self.distinct], bool).take(self.places)
        return passed

    def sums(self, weights: Floats) -> dict[T, float]:
        return dict(zip(self.distinct, np.bincount(self.places, weights, len(self.distinct)).tolist(), strict=True))


def _merged(places: Ints, values: Iterable[T]) -> Values[T]:
    numbers: dict[T, int] = {}
    table = _numbered(values, numbers)
    return Values(places if len(numbers) == len(table) else table.take(places), list(numbers))


def _numbered(values: Iterable[T], numbers: dict[T, int]) -> Ints:
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.int64)


@dataclass(frozen=True)
class Columns:
    """Columns of codes. Those after the first are mostly blank, so `filled` has the rows in which each is not, and
    `later` their codes, one column after another."""

    first: Values[str]
    filled: list[Ints]
    later: Values[str]

    @staticmethod
    def of(columns: list[pd.Series], rows: int) -> "Columns":
        """Without any columns, there is one that is blank."""
        first, *later = columns or [pd.Series(constant("", rows))]
        filled = [np.flatnonzero(column.array != "") for column in later]
        labels = [column.cat.categories for column in later]
        numbers, distinct = pd.factorize(pd.Index([], dtype="str").append(labels))
        places = np.empty(sum(map(len, filled)), np.int64)
        parts = zip(later, filled, _parted(numbers, labels), _parted(places, filled), strict=True)
        for column, own, lookup, part in parts:
            lookup.take(codes(column).take(own), out=part)
        return Columns(Values.of(first), filled, Values(places, distinct.tolist()).take(slice(None)))

    @property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys([*self.first.distinct, *self.later.distinct]))

    def take(self, rows: Mask) -> "Columns":
        renumbered, kept = np.cumsum(rows) - 1, [rows[own] for own in self.filled]
        filled = [renumbered[own[keep]] for own, keep in zip(self.filled, kept, strict=True)]
        return Columns(self.first.take(rows), filled, self.later.take(np.concatenate([rows[:0], *kept])))

    def fold(self, change: Callable[[str], T], combine: Callable[[T, T], T]) -> Values[T]:
        """One value for each row, from those of its codes from the left. A later blank must change nothing."""
        change = cache(change)
        numbers: dict[T, int] = {}
        places = _numbered(map(change, self.first.distinct), numbers).take(self.first.places)
        later = Values(np.arange(len(self.later.distinct)), self.later.distinct).map(change)
        matters = later.where(lambda value: value != change(""))
        for filled, own in zip(self.filled, _parted(self.later.places, self.filled), strict=True):
            chosen = slice(None) if matters.all() else np.flatnonzero(matters.take(own))
            rows, column = filled[chosen], Values(later.places.take(own[chosen]), later.distinct)
            joined = Values(places.take(rows), list(numbers)).join(column, combine)
            places[rows] = _numbered(joined.distinct, numbers).take(joined.places)
        return Values(places, list(numbers)).take(slice(None))


def _parted(whole: Ints, like: Sequence[Sized]) -> list[Ints]:
    """Views of these sizes."""
    return np.split(whole, np.cumsum([len(each) for each in like], dtype=int))[:-1]
