"""What files with a row for each person have in common, whether they list events or follow a cohort."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.config.data import Records
from ratereport.domain.bands import OLDEST
from ratereport.domain.categories import Mask, first_rows, group_ids
from ratereport.domain.errors import UserError
from ratereport.domain.labels import UNKNOWN
from ratereport.inputs.columns import rows
from ratereport.inputs.columns.dates import Dates, parse_dates
from ratereport.inputs.columns.numbers import decimal_mark, parse_numbers
from ratereport.inputs.columns.roles import assign_roles, missing_column
from ratereport.inputs.columns.spelling import Speller
from ratereport.inputs.columns.tidy import describe_roles
from ratereport.inputs.grid.raw import RawTable
from ratereport.stats.arrays import Floats


@dataclass(frozen=True)
class Individuals:
    table: RawTable
    source: Records
    roles: dict[str, int]

    @classmethod
    def of(
        cls, table: RawTable, source: Records, roles: list[str], values: list[str], speller: Speller
    ) -> "Individuals":
        """The rows of data that the source selects. `values` are the roles that hold numbers or dates."""
        table = rows.with_columns(table, source)
        found = assign_roles(table, source, roles, None)
        describe_roles(table, found, [], speller.notes)
        if not (indices := [found[role] for role in values if role in found]):
            raise missing_column(table, values[0])
        table = rows.with_constants(rows.data_rows(table, source, found, indices, speller.notes), source)
        found |= {role: index for role in roles if role not in found and (index := table.find(role)) is not None}
        return cls(rows.selected(rows.fill_down(table, source), source, found, speller.notes), source, found)

    def index(self, role: str, hint: str = "") -> int:
        if role not in self.roles:
            raise missing_column(self.table, role, hint)
        return self.roles[role]

    def labels(self, role: str, speller: Speller) -> pd.Categorical:
        return speller.column(self.table, self.index(role), role)

    def numbers(self, role: str) -> Floats:
        index = self.index(role)
        return parse_numbers(self.table, index, decimal_mark(self.table, [index], self.source), self.source).values

    def dates(self, roles: list[str]) -> dict[str, Dates]:
        """Those of these roles that the file has."""
        roles = [role for role in roles if role in self.roles]
        parsed = parse_dates(self.table, [self.roles[role] for role in roles], self.source.date_order)
        return dict(zip(roles, parsed, strict=True))

    def refuse(self, wrong: Mask, role: str, problem: str) -> None:
        if wrong.any():
            row, index = int(wrong.argmax()), self.roles[role]
            value = self.table.columns[index].iloc[row].strip()
            raise UserError(
                f"{self.table.place(row, index)}: {f'`{value}`' if value else 'a blank'} {problem}.\n"
                "Correct the record, or leave such records out with the file's `exclude`."
            )


def age_labels(ages: Floats) -> pd.Categorical:
    return pd.Categorical.from_codes(
        np.nan_to_num(ages, nan=OLDEST + 1).astype(np.int16), [*map(str, range(OLDEST + 1)), UNKNOWN]
    )


def year_labels(years: np.ndarray) -> pd.Categorical:
    return pd.Categorical.from_codes(years - years.min(), [str(year) for year in range(years.min(), years.max() + 1)])


def added_up(frame: pd.DataFrame, labels: list[str], amounts: dict[str, Floats | None]) -> pd.DataFrame:
    """The first row of each stratum, with each amount summed over the stratum. None counts the rows."""
    ids, count = group_ids(frame, labels)
    sums = {name: np.bincount(ids, values, count).astype(float) for name, values in amounts.items()}
    return frame.iloc[first_rows(ids, count)].reset_index(drop=True).assign(**sums)
