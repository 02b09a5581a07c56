"""Categorical columns handled by their integer codes, so that work grows with labels and not with rows."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
_AT_ONCE = 20_000


def codes(column: pd.Series) -> NDArray[np.signedinteger]:
    found: NDArray[np.signedinteger] = column.array.codes
    return found


@lru_cache(maxsize=1024)
def category_type(*labels: str) -> pd.CategoricalDtype:
    """A report's many small tables use the same few, and each is slow to make."""
    return pd.CategoricalDtype(pd.Index(labels, dtype="str"))


def narrowest(size: int) -> np.dtype:
    """The smallest type that holds numbers from -1 to `size`."""
    return np.min_scalar_type(-size - 1)


def constant(label: str, length: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(length, np.int8), dtype=category_type(label), validate=False)


def present(column: pd.Series) -> list[str]:
    """The labels that occur."""
    labels = column.array.categories.tolist()
    return [labels[at] for at in occurring(codes(column), len(labels)).tolist()]


def recode(column: pd.Series, change: Callable[[str], str]) -> pd.Categorical:
    """The column with `change` applied to each label that occurs. Labels that become equal are merged."""
    return relabelled(column, {label: change(label) for label in present(column)})


def relabelled(column: pd.Series, changes: Mapping[str, str]) -> pd.Categorical:
    """`changes` has every label that occurs."""
    new, labels = pd.factorize(pd.Index(list(changes.values()), dtype="str"))
    lookup = np.zeros(len(column.cat.categories), narrowest(len(labels)))
    lookup[column.cat.categories.get_indexer(list(changes))] = new
    return pd.Categorical.from_codes(lookup.take(codes(column)), labels, validate=False)


def rows_where(column: pd.Series, test: Callable[[str], bool]) -> Mask:
    passed: Mask = np.array([test(label) for label in column.cat.categories.tolist()], bool)[codes(column)]
    return passed


def positions(column: pd.Series, labels: Sequence[str], absent: int = -1) -> Ints:
    """Each row's place in `labels`."""
    places = category_type(*labels).categories.get_indexer(column.cat.categories)
    found: Ints = np.where(places < 0, absent, places).take(codes(column))
    return found


def group_ids(frame: pd.DataFrame, columns: Sequence[str]) -> tuple[Ints, int]:
    """A number from 0 for each combination of the columns that occurs, and how many there are."""
    ids = np.zeros(len(frame), np.int64)
    size = 1
    for name in columns:
        width = len(frame[name].cat.categories)
        if size * width > 2**62:
            ids, seen = compact(ids, size)
            size = len(seen)
        ids *= width
        ids += codes(frame[name])
        size *= width
    ids, seen = compact(ids, size)
    return ids, len(seen)


def are_sparse(ids: NDArray[np.integer], size: int) -> bool:
    """Whether to sort these numbers, rather than make a table of all those below `size`."""
    return size > 32 * len(ids)


def occurring(ids: NDArray[np.integer], size: int) -> Ints:
    """The numbers that occur, in order. All are below `size`."""
    if are_sparse(ids, size):
        return np.unique(ids).astype(np.int64)
    used = np.zeros(size, bool)
    for start in range(0, len(ids), _AT_ONCE):
        used[ids[start : start + _AT_ONCE].astype(np.intp, copy=False)] = True
        # Often the first rows have them all.
        if size < _AT_ONCE and used.all():
            break
    return np.flatnonzero(used)


def compact(ids: Ints, size: int) -> tuple[Ints, Ints]:
    """Each number's place among those that occur, and those. All are below `size`."""
    if are_sparse(ids, size):
        seen, dense = np.unique(ids, return_inverse=True)
        return dense, seen
    seen = occurring(ids, size)
    if not len(seen) or seen[-1] == len(seen) - 1:
        return ids, seen
    numbers = np.empty(size, np.int32 if size > len(ids) else np.int64)
    numbers[seen] = np.arange(len(seen))
    return numbers.take(ids).astype(np.int64, copy=False), seen


def first_rows(ids: Ints, count: int) -> Ints:
    """The first row of each group."""
    first = np.full(count, len(ids), np.int64)
    np.minimum.at(first, ids, np.arange(len(ids)))
    return first


def distinct(frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """The first row of each combination of the columns."""
    return frame.iloc[first_rows(*group_ids(frame, columns))].reset_index(drop=True)


def recode_pairs(one: pd.Series, other: pd.Series, label_of: Callable[[int], str]) -> pd.Categorical:
    """A label for each row that depends on two columns. `label_of` is given the first row of each pair."""
    ids, count = group_ids(pd.DataFrame({"one": one.array, "other": other.array}), ["one", "other"])
    places, labels = pd.factorize(pd.Index([label_of(row) for row in first_rows(ids, count)], dtype="str"))
    return pd.Categorical.from_codes(places[ids], labels)


def crosstab(frame: pd.DataFrame, axes: Mapping[str, Sequence[str]], values: ArrayLike | None = None) -> np.ndarray:
    """The sum of the known values, or the number of rows, with an axis for each column.

    Rows with other labels are left out. Without one of the columns, every row has the first label of its axis.
    """
    cells = np.zeros(len(frame), np.int64)
    for name, labels in axes.items():
        cells *= len(labels) + 1
        cells += positions(frame[name], labels, absent=len(labels)) if name in frame else 0
    shape, amounts = [len(labels) + 1 for labels in axes.values()], None if values is None else np.nan_to_num(values)
    sums = np.bincount(cells, amounts, int(np.prod(shape))).reshape(shape)
    return np.array(sums[(slice(-1),) * len(shape)], float)


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Frames with the same columns, one below the other, with categorical columns kept categorical."""
    filled = [frame for frame in frames if len(frame)] or list(frames[:1])
    if len(filled) == 1:
        return filled[0].reset_index(drop=True)
    columns = {}
    for name, kind in filled[0].dtypes.items():
        parts = [frame[name] for frame in filled]
        categorical = isinstance(kind, pd.CategoricalDtype)
        columns[name] = pd.api.types.union_categoricals(parts) if categorical else np.concatenate(parts)
    return pd.DataFrame(columns, copy=False)


def shared_ids(left: pd.DataFrame, right: pd.DataFrame, columns: Sequence[str]) -> tuple[Ints, Ints, int]:
    """`group_ids` for two frames at once, so that equal combinations have equal numbers."""
    if not columns:
        return np.zeros(len(left), np.int64), np.zeros(len(right), np.int64), 1
    ids, count = group_ids(stack([left[list(columns)], right[list(columns)]]), columns)
    return ids[: len(left)], ids[len(left) :], count


def first_reason(reasons: Mapping[str, ArrayLike]) -> pd.Categorical:
    """For each element, the first text whose mask is true there, or an empty text."""
    chosen = np.select([np.ravel(mask) for mask in reasons.values()], np.arange(len(reasons), dtype=np.int8) + 1, 0)
    return pd.Categorical.from_codes(chosen, dtype=category_type("", *reasons), validate=False)
