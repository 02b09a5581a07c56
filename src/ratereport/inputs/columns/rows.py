"""Which rows and columns of a file are data: not blank, not a note, and not a repeat of the header."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ratereport.config.source import Source
from ratereport.domain.bands import parse_band
from ratereport.domain.categories import Mask, codes, constant
from ratereport.domain.cells import is_mark
from ratereport.domain.errors import UserError
from ratereport.domain.labels import FEMALE, MALE, parse_sex, parses
from ratereport.domain.notes import Notes
from ratereport.domain.periods import parse_year
from ratereport.domain.seasons import parse_dated
from ratereport.inputs.grid.raw import RawTable

_SHORTEST_NOTE = 25


def filled(column: pd.Series) -> Mask:
    found = np.ones(len(column), bool)
    lengths = pc.binary_length(pc.utf8_trim_whitespace(pa.array(column.array.categories.array, pa.large_string())))
    for blank in np.flatnonzero(np.asarray(lengths) == 0).tolist():
        found &= codes(column) != blank
    return found


def with_columns(table: RawTable, source: Source) -> RawTable:
    """The table after `ignore` and `add`."""
    table = table.without(set(table.select(source.ignore, "ignore")))
    for name in source.add:
        if table.find(name) is not None:
            raise UserError(f"{table.name} already has a column `{name}`.\nRemove it from the file's `add`.")
    return table


def with_constants(table: RawTable, source: Source) -> RawTable:
    for name, value in source.add.items():
        table = table.with_column(name, pd.Series(constant(value, len(table.rows))))
    return table


def cells_in_rows(table: RawTable) -> np.ndarray:
    """How many of each row's cells in the file are filled."""
    cells = np.zeros(len(table.rows), np.int16)
    for column, origin in zip(table.columns, table.origins, strict=True):
        if origin.position:
            cells += filled(column)
    return cells


def data_rows(table: RawTable, source: Source, roles: dict[str, int], values: list[int], notes: Notes) -> RawTable:
    """Set aside blank rows, repeats of the header, headings, and the notes below the table.

    `values` are the columns that hold numbers or dates in a row of data.
    """
    cells = cells_in_rows(table)
    keep = (cells > 0) & ~_repeats_of_header(table, [*roles.values(), *values])
    for row in np.flatnonzero(keep & (cells == 1)).tolist():
        keep[row] = _is_data(table, source, roles, values, row)
    for row in np.flatnonzero(keep)[::-1]:
        if _is_data(table, source, roles, values, row):
            break
        keep[row] = False
    if remarks := int(((cells > 0) & ~keep).sum()):
        notes.tell("files", f"{table.name}: rows of notes or headings set aside: {remarks:,}.")
    table = table.take(keep)
    if not len(table.rows):
        raise UserError(
            f"{table.name}: there are no rows of data below the header.\n"
            "Export the file again. If it has some, say which row is the header with the file's `header`."
        )
    return table


def _repeats_of_header(table: RawTable, indices: list[int]) -> Mask:
    """Where a header has several rows, a heading that spans columns is written in the first alone."""
    indices = [index for index in indices if table.origins[index].headings]
    depth = len(table.origins[indices[0]].headings) if indices else 0
    found = np.zeros(len(table.rows), bool)
    for level in range(depth):
        repeated = np.ones(len(table.rows), bool)
        before = None
        for index in sorted(set(indices)):
            column, heading = table.columns[index], table.origins[index].headings[level].lower()
            spellings = [heading, ""] if heading == before else [heading]
            repeated &= np.asarray(column.cat.categories.str.strip().str.lower().isin(spellings))[codes(column)]
            before = heading
            if not repeated.any():
                break
        found |= repeated
    return found


def _is_data(table: RawTable, source: Source, roles: dict[str, int], values: list[int], row: int) -> bool:
    """Whether a row has a value, or else the age or year of a stratum whose value is blank."""
    cells = [
        column.iloc[row].strip() if origin.position else ""
        for column, origin in zip(table.columns, table.origins, strict=True)
    ]
    for text in filter(None, (cells[index] for index in values)):
        is_numeric = re.fullmatch(r"[-+−]?[\d.,][\d.,:/ '’-]*\w{0,3}\W{0,2}", text)
        is_date = re.fullmatch(r"[\w ,.:/-]{0,12}\d{4}[-\dT:/. ]{0,20}", text)
        if is_numeric or is_date or (is_mark(text, source.unknown_marks) and sum(map(bool, cells)) > 1):
            return True
    if "sex" in roles and len(table.header) == len(values) + 1 and parse_sex(cells[roles["sex"]]) in (FEMALE, MALE):
        return True
    for name, parse in (("age", parse_band), ("year", parse_dated), ("year", parse_year)):
        if name in roles and parses(parse, cells[roles[name]]):
            return max(map(len, cells)) < _SHORTEST_NOTE or sum(map(bool, cells)) > 2
    return False


def filled_down(column: pd.Series) -> pd.Series:
    """The column with each blank cell repeating the label above it."""
    above = np.maximum.accumulate(np.where(filled(column), np.arange(len(column)), 0))
    return pd.Series(column.array[above])


def fill_down(table: RawTable, source: Source, roles: dict[str, int]) -> RawTable:
    """A column may go by the file's name or by ours."""
    ours = [name for name in source.fill_down if name in roles and table.find(name) is None]
    theirs = [name for name in source.fill_down if name not in ours]
    for index in [*(roles[name] for name in ours), *table.select(theirs, "fill_down")]:
        table = table.with_cells(index, filled_down(table.columns[index]))
    return table
