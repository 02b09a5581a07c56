"""A caller's columns as numbers, or as levels in order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.bands import parse_band
from ratereport.domain.categories import Ints
from ratereport.domain.errors import UserError, nearest
from ratereport.domain.labels import is_total, natural
from ratereport.models.frames import refuse_rows, require
from ratereport.stats.arrays import Floats


def is_number(column: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(column.infer_objects()))


def numbers(frame: pd.DataFrame, name: str) -> Floats:
    """A column in which every number is known."""
    require(frame, [name])
    values: Floats = pd.to_numeric(frame[name], errors="coerce").to_numpy(float, na_value=np.nan)
    refuse_rows(frame, name, ~np.isfinite(values), "Give a number, or remove the row. An unknown value is not zero.")
    return values


def check_table(frame: pd.DataFrame, by: Sequence[str] = ()) -> None:
    """There must be rows, and no totals among them except as groups of their own."""
    if frame.empty:
        raise UserError("The table has no rows.")
    if frame.columns.has_duplicates:
        raise UserError(f"The table has two columns named `{frame.columns[frame.columns.duplicated()][0]}`. Keep one.")
    for name in frame:
        if name not in by and not is_number(frame[name]):
            labels = frame[name].dropna().astype(str).unique()
            if len(labels) > 1 and (totals := [label for label in labels if is_total(label)]):
                raise UserError(f"`{name}` has `{totals[0]}` rows beside their parts, which count twice. Remove them.")


def label_of(value: object) -> str:
    """One spelling for 2001, 2001.0 and "2001"."""
    return str(int(value)) if isinstance(value, float | np.floating) and float(value).is_integer() else str(value)


@dataclass(frozen=True)
class Levels:
    """A column's values in order. `ordered` is false when that order is only alphabetical."""

    name: str
    values: list[object]
    ordered: bool

    @classmethod
    def of(cls, frame: pd.DataFrame, name: str) -> "Levels":
        require(frame, [name])
        column = frame[name]
        refuse_rows(frame, name, column.isna().to_numpy(), "Give it a value, or remove the row.")
        if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.ordered:
            return cls(name, column.cat.remove_unused_categories().cat.categories.tolist(), True)
        found = list({label_of(value): value for value in column.unique().tolist()}.values())
        if is_number(pd.Series(found)):
            return cls(name, sorted(found), True)
        try:
            return cls(name, sorted(found, key=lambda value: parse_band(str(value))), True)
        except ValueError:
            return cls(name, sorted(found, key=lambda value: natural(str(value))), False)

    @property
    def labels(self) -> list[str]:
        return [label_of(value) for value in self.values]

    def position(self, value: object) -> int:
        label = label_of(value)
        if label not in self.labels:
            raise UserError(f"`{self.name}` has no level `{label}`. {nearest(label, self.labels)}")
        return self.labels.index(label)

    def positions(self, frame: pd.DataFrame) -> Ints:
        require(frame, [self.name])
        at, found = pd.factorize(frame[self.name], use_na_sentinel=False)
        place = {label: index for index, label in enumerate(self.labels)}
        known = [place[label_of(value)] if label_of(value) in place else self.position(value) for value in found]
        return np.array(known, np.int64)[at]
