"""Events with their codes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ratereport.domain.categories import Mask
from ratereport.domain.labels import ALL
from ratereport.inputs.codes.values import Columns, Values
from ratereport.stats.arrays import Floats


@dataclass(frozen=True)
class Coded:
    """The rows of one file. `weights` has the events in each, and `years` its period.

    `leading` has the column of underlying causes, or a column for each code where none is known to be that.
    `spare` names the file's further columns that seem to hold codes.
    """

    file: str
    leading: Columns
    others: Columns
    years: Values[str]
    weights: Floats
    spare: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, file: str, leading: list[pd.Series], others: list[pd.Series], strata: pd.DataFrame, weights: Floats
    ) -> "Coded":
        rows = len(strata)
        years = Values.of(strata["year"]) if "year" in strata else Values(np.zeros(rows, np.int64), [ALL])
        return cls(file, Columns.of(leading, rows), Columns.of(others, rows), years, weights)

    @property
    def has_underlying(self) -> bool:
        return not self.leading.later

    def take(self, rows: Mask) -> "Coded":
        if rows.all():
            return self
        parts = {name: getattr(self, name).take(rows) for name in ("leading", "others", "years")}
        return replace(self, weights=self.weights[rows], **parts)
