"""The pattern of hidden values for some periods, with the witnesses that prove it safe."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import Mask
from ratereport.strata.cube import Cube


@dataclass(frozen=True)
class Pattern:
    """`totals` is by series and period, and `by_age` adds bands. `rows` has other tables' hidden rows.

    `witnesses` has a row for each change to a `cell` of the finest table, by `period` and `witness` number.
    Cells are numbered by column, then by band, unknown age, and all ages together.
    """

    totals: Mask
    by_age: Mask
    rows: dict[str, list[int]]
    witnesses: pd.DataFrame

    @classmethod
    def empty(cls, cube: Cube) -> "Pattern":
        witnesses = pd.DataFrame(
            {name: np.zeros(0, np.int32) for name in ("period", "witness", "cell")} | {"change": np.zeros(0)}
        )
        return cls(np.zeros(cube.total.events.shape, bool), np.zeros(cube.by_age.events.shape, bool), {}, witnesses)

    def __or__(self, other: "Pattern") -> "Pattern":
        rows = {name: sorted({*self.rows.get(name, []), *other.rows.get(name, [])}) for name in self.rows | other.rows}
        witnesses = pd.concat([self.witnesses, other.witnesses], ignore_index=True)
        return Pattern(self.totals | other.totals, self.by_age | other.by_age, rows, witnesses)

    def hides(self, table: str, length: int) -> Mask:
        return np.isin(np.arange(length), self.rows.get(table, []))
