"""Labels that a table does not keep in a column of their own: rows that head a section, and several in one cell."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ratereport.config.source import Source
from ratereport.domain.categories import Mask, codes, present, recode, rows_where
from ratereport.domain.cells import AGE, SEX, YEAR, is_mark, is_number, looks_like
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, clean, is_total, key, parse_sex
from ratereport.domain.notes import Notes
from ratereport.inputs.columns.roles import USUAL_NAMES
from ratereport.inputs.columns.rows import cells_in_rows, filled, filled_down
from ratereport.inputs.grid.raw import RawTable, as_column

SECTION = "section"
_LONGEST_TITLE = 60
_ABOVE_THE_HEADER = -1


def with_split_cells(table: RawTable) -> RawTable:
    """Eurostat's first column is headed `unit,sex,age\\TIME_PERIOD`, and each cell has a label for each name."""
    names = table.header[0].partition("\\")[0].split(",") if table.header else []
    if len(names) < 2 or "\\" not in table.header[0]:
        return table
    column = table.columns[0]
    if any(label.strip() and label.count(",") != len(names) - 1 for label in present(column)):
        return table
    parts = [pd.Series(recode(column, partial(_part, at=at))) for at in range(len(names))]
    origins = [table.origins[0]._replace(headings=(name,) * len(table.origins[0].headings)) for name in names]
    return replace(
        table,
        header=[*names, *table.header[1:]],
        origins=[*origins, *table.origins[1:]],
        columns=[*parts, *table.columns[1:]],
    )


def _part(label: str, at: int) -> str:
    return label.split(",")[at] if label.strip() else ""


def with_sections(table: RawTable, source: Source, notes: Notes) -> RawTable:
    """With a column for what the rows that head its sections say. A row that says nothing else is dropped."""
    if source.section_rows == [] or len(table.header) < 2 or not len(table.rows):
        return table
    table = _with_pairs_joined(table)
    cells = cells_in_rows(table)
    titles, totals = _lone_cells(table, cells), _titles_with_totals(table, cells)
    titles = dict(sorted((titles | totals).items()))
    data = np.flatnonzero(cells > 1)
    if not data.size or not (titles or source.section_rows):
        return table
    by_name = _sort_titles(titles, table.titles, source.section_rows, int(data[0]))
    if source.section_rows:
        _check_each_is_found(table, source.section_rows, by_name)
    else:
        by_name = {name: found for name, found in by_name.items() if _is_convincing(table, source, name, found, cells)}
    used = {row for name, found in by_name.items() for row in found if name != SECTION or source.section_rows}
    is_title = np.isin(np.arange(len(cells)), list(used))
    if used & totals.keys():
        first = table.columns[0]
        table = table.with_cells(
            0, pd.Series(recode(first, lambda label: ALL if clean(label) in totals.values() else label))
        )
    for name, found in by_name.items():
        labels = [found.get(row, "") for row in range(len(cells))]
        for row in np.flatnonzero(rows_where(table.columns[0], lambda label: key(label) == "grandtotal")):
            labels[row] = ALL
        labels[0] = labels[0] or found.get(_ABOVE_THE_HEADER, "")
        own = _own_column(table, name)
        column = filled_down(as_column(labels))
        table = table.with_column(name, column) if own is None else table.with_cells(own, column)
        if name != SECTION:
            notes.tell("files", f"{table.name}: the rows that head its sections give the {name}.")
    return table.take(~(is_title & (cells == 1)))


def _with_pairs_joined(table: RawTable) -> RawTable:
    """A title such as `Date :` with `2021` in the next cell becomes one cell."""
    first, second = table.columns[:2]
    pairs = rows_where(first, lambda label: label.strip().endswith(":"))
    if not pairs.any() or not (pairs := pairs & (cells_in_rows(table) == 2) & filled(second)).any():
        return table
    names, labels = first.astype(str), second.astype(str)
    table = table.with_cells(0, as_column(names.mask(pairs, names + " " + labels).tolist()))
    return table.with_cells(1, as_column(labels.mask(pairs, "").tolist()))


def _lone_cells(table: RawTable, cells: np.ndarray) -> dict[int, str]:
    """The text of each row that has one cell, and has data somewhere below it."""
    lone = (cells == 1) & np.logical_or.accumulate(cells[::-1] > 1)[::-1]
    found: dict[int, str] = {}
    for column in table.columns if lone.any() else []:
        rows = np.flatnonzero(lone & filled(column))
        found |= dict(zip(rows.tolist(), map(clean, column.iloc[rows].tolist()), strict=True))
    # An age with no count is a stratum, and not a title.
    return {
        row: text
        for row, text in found.items()
        if looks_like(text) != AGE and (_variable(text) or not (is_number(text) or is_mark(text)))
    }


def _titles_with_totals(table: RawTable, cells: np.ndarray) -> dict[int, str]:
    """Years or sexes in a first column of ages head the ages below them, and have their totals."""
    column = table.columns[0]
    if len(column.cat.categories) > 500:
        return {}
    labels = {clean(label) for label in present(column)}
    titles = {
        label
        for label in labels
        if looks_like(label) in (YEAR, SEX) or (parse_sex(label) == ALL and not is_total(label))
    }
    if not titles or sum(looks_like(label) == AGE for label in labels) < 2:
        return {}
    rows: Mask = rows_where(column, lambda label: clean(label) in titles) & (cells > 1)
    return {row: clean(column.cat.categories[codes(column)[row]]) for row in np.flatnonzero(rows).tolist()}


def _variable(title: str) -> tuple[str, str] | None:
    """The variable and the label that a title gives, as `Deaths in 2021` gives a year."""
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?:[/-]\d\d(?:\d\d)?)?(?!\d)\*?", title)
    label = title.rpartition(":")[2].strip() or title.strip(":")
    if looks_like(label) == YEAR:
        return "year", label
    if len(years) == 1 and len(title) < _LONGEST_TITLE:
        return "year", years[0]
    return ("sex", label) if label and parse_sex(label) else None


def _sort_titles(
    titles: dict[int, str], above: list[str], stated: list[str] | None, first_data: int
) -> dict[str, dict[int, str]]:
    """For each variable, its label at each row that heads a section. The first section's may be above the header."""
    names = [key(name) if key(name) in ("year", "sex") else name for name in stated or ["year", "sex", SECTION]]
    others = [name for name in names if name not in ("year", "sex")]
    found: dict[str, dict[int, str]] = {}
    depth = 0
    # From the bottom up, since of titles that follow each other the lowest is the innermost.
    for row, title in reversed(titles.items()):
        depth = depth if row + 1 in titles else 0
        if (given := _variable(title)) and given[0] in names:
            found.setdefault(given[0], {})[row] = given[1]
        elif depth < len(others):
            depth += 1
            found.setdefault(others[-depth], {})[row] = title
    for name, labels in found.items():
        own = [given[1] for title in above if (given := _variable(title)) and given[0] == name]
        nearest = own if name in ("year", "sex") else above
        if min(labels) > first_data and nearest:
            labels[_ABOVE_THE_HEADER] = nearest[-1]
    return {name: found[name] for name in names if name in found}


def _own_column(table: RawTable, name: str) -> int | None:
    spellings = [spelling for group in USUAL_NAMES.get(name, [[key(name)]]) for spelling in group]
    return next((index for index, header in enumerate(table.header) if key(header) in spellings), None)


def _is_convincing(table: RawTable, source: Source, name: str, titles: dict[int, str], cells: np.ndarray) -> bool:
    """Every row must have a section, and nothing else may give the variable. One title alone may be a mere note."""
    own = _own_column(table, name)
    if key(name) in map(key, [*source.add, *source.columns]) or min(titles) > np.flatnonzero(cells > 1)[0]:
        return False
    if own is not None and (filled(table.columns[own]) & (cells > 1) & ~_is_heading(table, own)).any():
        return False
    headings = {text for origin in table.origins for text in origin.headings}
    if (
        name in ("year", "sex")
        and len({given for text in headings if (given := _variable(text)) and given[0] == name and not is_total(text)})
        > 1
    ):
        return False
    labels = set(titles.values())
    return len(labels) > 1 or (name == "year" and min(titles) >= 0 and looks_like(labels.pop()) == YEAR)


def _is_heading(table: RawTable, index: int) -> Mask:
    return rows_where(table.columns[index], lambda label: clean(label) == table.header[index])


def _check_each_is_found(table: RawTable, stated: list[str], found: dict[str, dict[int, str]]) -> None:
    if absent := [name for name in stated if key(name) not in map(key, found)]:
        raise UserError(
            f"{table.name}: no row heads a section by {listed(absent)}, which `section_rows` names.\n"
            "Such a row has one cell. Correct the setting, or remove it."
        )
