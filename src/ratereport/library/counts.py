"""The events and people in a caller's table, checked so that they can be added up."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ratereport.domain.categories import first_rows
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, UNKNOWN
from ratereport.library.matching import spelt
from ratereport.models.frames import Groups, amounts
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import Counts

VALUES = ("events", "population", "weight", "rate", "observed", "expected")


def row_counts(frame: pd.DataFrame, keys: Sequence[str]) -> Counts:
    """Each row's numbers, ready to be added up within `keys`. Only a row with an unknown label may lack people."""
    events, given = amounts(frame, "events"), amounts(frame, "population")
    population = people(frame, keys) if "cause" in frame else given
    rows = np.flatnonzero(~(given > 0))
    if not len(rows):
        return Counts(events, population)
    labels = list(dict.fromkeys([*keys, *label_columns(frame)]))
    unplaced, excused = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    for name in labels:
        column = frame[name].iloc[rows]
        unknown = spelt(column) == UNKNOWN
        if name in (*keys, "age", "sex"):
            unplaced |= unknown
        excused |= unknown & column.notna().to_numpy()
    if (lacking := (events[rows] > 0) & (given[rows] == 0) & ~unplaced & ~excused).any():
        place = listed(frame[labels].iloc[rows[lacking.argmax()]]) or f"row {frame.index[rows[lacking.argmax()]]}"
        raise UserError(f"There are events but no people for {place}. Add the population.")
    population = population.copy()
    population[rows[unplaced]] = np.nan_to_num(population[rows[unplaced]])
    return Counts(events, population)


def group_totals(frame: pd.DataFrame, by: Sequence[str]) -> tuple[Groups, Counts]:
    groups = Groups.of(frame, by)
    check_no_totals(frame, by)
    return groups, row_counts(frame, by).map(groups.sum)


def people(frame: pd.DataFrame, by: Sequence[str]) -> Floats:
    """The `population` column, ready to be added up within `by`: one that several causes repeat is counted once."""
    values = amounts(frame, "population")
    if "cause" not in frame or "cause" in by:
        return values
    labels = [name for name in frame if name not in ("cause", "events", "population") and not _is_measure(frame[name])]
    strata = Groups.of(frame, list(dict.fromkeys([*by, *labels])))
    first = first_rows(strata.ids, len(strata))
    if not np.array_equal(values, values[first][strata.ids], equal_nan=True):
        raise UserError("The causes in one stratum have different populations. Add `cause` to `by`, or correct them.")
    once = np.zeros(len(values))
    once[first] = values[first]
    return once


def _is_measure(column: pd.Series) -> bool:
    return bool(pd.api.types.is_float_dtype(column) and (column.dropna() % 1).any())


def label_columns(frame: pd.DataFrame) -> list[str]:
    return [name for name in frame if name not in VALUES and not pd.api.types.is_numeric_dtype(frame[name])]


def check_no_totals(frame: pd.DataFrame, keys: Sequence[str]) -> None:
    """A column that is added over must not hold a total beside its parts."""
    for name in label_columns(frame):
        if name not in keys and ALL in (labels := set(spelt(frame[name].drop_duplicates()))) and len(labels) > 1:
            raise UserError(f"The table has total rows in `{name}`, which would be counted twice. Remove them.")
