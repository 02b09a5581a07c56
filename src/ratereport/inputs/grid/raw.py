"""A table as a file holds it: every cell is text, and every row knows where it came from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ratereport.domain.categories import Mask
from ratereport.domain.errors import UserError, nearest
from ratereport.domain.labels import clean, folded, key

HEADER_WITHIN = 200
_LONGEST_NAME = 120


@dataclass(frozen=True)
class RawTable:
    """`decimal` is the decimal mark where the format settles it, and `delimiter` is empty unless it is text."""

    name: str
    header: list[str]
    columns: list[pd.Series]
    rows: NDArray[np.integer]
    decimal: str | None = None
    delimiter: str = ""

    def take(self, keep: Mask) -> Self:
        if keep.all():
            return self
        columns = [pd.Series(column.array[keep]) for column in self.columns]
        return replace(self, columns=columns, rows=self.rows[keep])

    def place(self, row: int, column: int | None = None) -> str:
        where = f"{self.name}, row {self.rows[row]}"
        return where if column is None else f"{where}, column `{self.header[column]}`"

    def find(self, name: str) -> int | None:
        """The column with this name, in any case or spacing."""
        for spelling in (clean, folded, key):
            matches = [index for index, header in enumerate(self.header) if spelling(header) == spelling(name)]
            if len(matches) > 1:
                raise UserError(f"{self.name}: {len(matches)} columns are named `{name}`.\nRename all but one.")
            if matches:
                return matches[0]
        return None

    def require(self, name: str, setting: str) -> int:
        index = self.find(name)
        if index is None:
            raise UserError(
                f"{self.name}: there is no column `{name}`, which `{setting}` names.\n"
                + nearest(name, filter(None, self.header))
            )
        return index


def as_column(cells: Sequence[str]) -> pd.Series:
    positions, labels = pd.factorize(pd.Index(cells, dtype="str"))
    return pd.Series(pd.Categorical.from_codes(positions, labels))


def find_header(records: Sequence[Sequence[str]], names: frozenset[str]) -> tuple[int, int]:
    """The header among a file's first rows, and how many of the expected `names` it holds.

    It is the first row with the most known names among those that are about as wide as the table. Without any
    known name, it is the first such row.
    """
    filled = [[cell for cell in record if cell.strip()] for record in records[:HEADER_WITHIN]]
    widths = Counter(len(cells) for cells in filled if len(cells) > 1)
    if not widths:
        return next((index for index, cells in enumerate(filled) if cells), 0), 0
    usual = max(widths, key=lambda width: (widths[width], width))
    known = [len(names & {key(cell) for cell in cells if len(cell) < _LONGEST_NAME}) for cells in filled]
    scores = [score if len(cells) >= max(2, usual / 2) else -1 for score, cells in zip(known, filled, strict=True)]
    if max(scores) == 0:
        return next(index for index, cells in enumerate(filled) if len(cells) >= usual), 0
    # A title can hold known names too, but is seldom just as wide as the table.
    fitting = [score if usual <= len(cells) <= usual + 1 else -1 for score, cells in zip(scores, filled, strict=True)]
    scores = fitting if max(fitting) > 1 else scores
    return scores.index(max(scores)), max(scores)


def header_names(records: Sequence[Sequence[str]], at: int) -> list[str]:
    """The header's cells. Where they repeat under headings that span several columns, each gains its heading."""
    names = [clean(cell) for cell in records[at]]
    named = [name for name in names if name]
    above = [clean(cell) for cell in records[at - 1]] if at else []
    if len(set(named)) == len(named) or sum(map(bool, above)) < 2:
        return names
    heading = ""
    for index, name in enumerate(names):
        heading = above[index] if index < len(above) and above[index] else heading
        if named.count(name) > 1 or not name:
            names[index] = f"{heading} {name}".strip()
    return names


def from_records(name: str, records: Sequence[Sequence[str]], at: int, decimal: str | None = None) -> RawTable:
    """The table whose header is record `at`."""
    header = header_names(records, at)
    body = records[at + 1 :]
    columns = [as_column([row[index] if index < len(row) else "" for row in body]) for index in range(len(header))]
    return RawTable(name, header, columns, np.arange(len(body)) + at + 2, decimal)
