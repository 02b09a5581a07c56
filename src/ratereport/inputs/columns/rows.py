"""Which rows and columns of a file are data: not blank, not a note, and not filtered out by the config."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ratereport.config.data import Source
from ratereport.domain.bands import parse_band
from ratereport.domain.categories import Mask, codes, constant, present, rows_where
from ratereport.domain.errors import UserError, nearest
from ratereport.domain.labels import folded, parses
from ratereport.domain.notes import Notes
from ratereport.domain.periods import parse_year
from ratereport.domain.seasons import parse_dated
from ratereport.inputs.columns.numbers import is_mark
from ratereport.inputs.grid.raw import RawTable

_SHORTEST_NOTE = 25


def filled(column: pd.Series) -> Mask:
    found: Mask = np.asarray(column.cat.categories.str.strip() != "")[codes(column)]
    return found


def with_columns(table: RawTable, source: Source) -> RawTable:
    """The table after `ignore` and `add`."""
    ignored = {table.require(name, "ignore") for name in source.ignore}
    kept = [index for index in range(len(table.header)) if index not in ignored]
    table = replace(table, header=[table.header[i] for i in kept], columns=[table.columns[i] for i in kept])
    for name in source.add:
        if table.find(name) is not None:
            raise UserError(f"{table.name} already has a column `{name}`.\nRemove it from the file's `add`.")
    return table


def with_constants(table: RawTable, source: Source) -> RawTable:
    added = [pd.Series(constant(value, len(table.rows))) for value in source.add.values()]
    return replace(table, header=[*table.header, *source.add], columns=[*table.columns, *added])


def data_rows(table: RawTable, source: Source, roles: dict[str, int], values: list[int], notes: Notes) -> RawTable:
    """Set aside blank rows, repeats of the header, headings, and the notes below the table.

    `values` are the columns that hold numbers or dates in a row of data.
    """
    cells = np.zeros(len(table.rows), np.int16)
    for column in table.columns:
        cells += filled(column)
    repeated = np.ones(len(table.rows), bool)
    for index in [*roles.values(), *values]:
        if repeated.any():
            column, header = table.columns[index], table.header[index]
            repeated &= np.asarray(column.cat.categories.str.strip().str.lower() == header.lower())[codes(column)]
    keep = (cells > 0) & ~repeated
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
        raise UserError(f"{table.name}: there are no rows of data below the header.\nExport the file again.")
    return table


def _is_data(table: RawTable, source: Source, roles: dict[str, int], values: list[int], row: int) -> bool:
    """Whether a row has a value, or else the age or year of a stratum whose value is blank."""
    cells = [column.iloc[row].strip() for column in table.columns]
    for text in filter(None, (cells[index] for index in values)):
        is_numeric = re.fullmatch(r"[-+−]?[\d.,][\d.,:/ '’-]*\w{0,3}\W{0,2}", text)
        is_date = re.fullmatch(r"[\w ,.:/-]{0,12}\d{4}[-\dT:/. ]{0,20}", text)
        if is_numeric or is_date or (is_mark(text, source.unknown_marks) and sum(map(bool, cells)) > 1):
            return True
    for name, parse in (("age", parse_band), ("year", parse_dated), ("year", parse_year)):
        if name in roles and parses(parse, cells[roles[name]]):
            return max(map(len, cells)) < _SHORTEST_NOTE or sum(map(bool, cells)) > 2
    return False


def fill_down(table: RawTable, source: Source) -> RawTable:
    columns = list(table.columns)
    for name in source.fill_down:
        index = table.require(name, "fill_down")
        above = np.maximum.accumulate(np.where(filled(columns[index]), np.arange(len(table.rows)), 0))
        columns[index] = pd.Series(columns[index].array[above])
    return replace(table, columns=columns)


def selected(table: RawTable, source: Source, roles: dict[str, int], notes: Notes) -> RawTable:
    """The rows that `where` and `exclude` keep. A column may go by the file's name or by ours."""
    keep = np.ones(len(table.rows), bool)
    for setting, filters in (("where", source.where), ("exclude", source.exclude)):
        for name, values in filters.items():
            index = roles[name] if table.find(name) is None and name in roles else table.require(name, setting)
            column = table.columns[index]
            wanted = {folded(value or ""): value for value in values}
            labels = present(column)
            if absent := sorted(wanted.keys() - map(folded, labels)):
                problem = f"{table.name}: no row has `{wanted[absent[0]]}` in `{name}`, which `{setting}` names."
                mend = nearest(absent[0], (label.strip() for label in labels))
                if setting == "where" and len(absent) == len(wanted):
                    raise UserError(f"{problem}\n{mend}")
                notes.warn("build", problem, mend=mend)
            keep &= rows_where(column, lambda label: folded(label) in wanted) == (setting == "where")  # noqa: B023
    if not keep.any():
        raise UserError(f"{table.name}: no row passes all of `where` and `exclude`.\nLoosen one of them.")
    if not keep.all():
        rules = [f"{name} is {' or '.join(map(str, values))}" for name, values in source.where.items()]
        rules += [f"{name} is not {' or '.join(map(str, values))}" for name, values in source.exclude.items()]
        notes.tell("files", f"{table.name}: only the rows in which {', and '.join(rules)} were used.")
    return table.take(keep)
