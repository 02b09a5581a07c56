"""One file of counts to a tidy frame: a row for each stratum, with standard labels and its place in the file."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ratereport.config.data import Source
from ratereport.config.project import Folder
from ratereport.domain.categories import constant, present, recode, rows_where, stack
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, clean, folded, key
from ratereport.domain.notes import Notes
from ratereport.domain.seasons import IN_A_YEAR
from ratereport.inputs.columns import rows
from ratereport.inputs.columns.age_units import ages_with_units, in_years, unit_column
from ratereport.inputs.columns.numbers import decimal_mark, holds_number, parse_numbers
from ratereport.inputs.columns.roles import assign_roles, describes_strata, expected_names, missing_column, season_of
from ratereport.inputs.columns.spelling import Speller
from ratereport.inputs.columns.units import counts_only
from ratereport.inputs.columns.wide import MEASURE, Layout, name_unread_numbers, value_columns
from ratereport.inputs.grid.files import read_table
from ratereport.inputs.grid.raw import RawTable, as_column
from ratereport.inputs.tally import FILE, ROW

OURS = ["year", "age", "sex", "cause"]
CODE_SUFFIX = " (code)"
_PERSON_TIME = re.compile("person(years|yrs|time)|^(py|pyrs|pyears)$|exposure|births")


@dataclass(frozen=True)
class Wanted:
    """What to take from a file. The first measure is the one that an unlabelled value is taken for."""

    measures: list[str]
    required: list[str]
    variables: list[str] = field(default_factory=list)


@dataclass
class TidyFile:
    """`spare` are label columns that nothing asked for. `count_header` is the file's name for the first measure.

    `split_years` are those that this file writes as 2019/20. `days` has the events on each date, if they are dated.
    `in_person_time` says that its population is headed as person-years.
    """

    name: str
    frame: pd.DataFrame
    spare: list[str]
    count_header: str = ""
    split_years: dict[str, str] = field(default_factory=dict)
    days: pd.Series | None = None
    in_person_time: bool = False


def read_tidy(folder: Folder, sources: list[Source], wanted: Wanted, speller: Speller) -> list[TidyFile]:
    files = []
    for source in sources:
        names = expected_names(source, wanted.variables)
        for path in folder.files(source):
            table = read_table(path, folder.shown(path), source, names, speller.notes)
            own = replace(speller, split_years={})
            files.append(replace(tidy(table, source, wanted, own), split_years=own.split_years))
    return files


def tidy(table: RawTable, source: Source, wanted: Wanted, speller: Speller) -> TidyFile:
    notes = speller.notes
    table = rows.with_columns(table, source)
    labelled = list(dict.fromkeys([*OURS, *wanted.variables]))
    only_value = wanted.measures[0] if len(wanted.measures) == 1 else None
    roles = assign_roles(table, source, [*labelled, *wanted.measures], only_value)
    layout = value_columns(table, source, roles, wanted.measures)
    across = list(dict.fromkeys(name for labels in layout.values() for name in labels if name != MEASURE))
    added = {next((role for role in labelled if key(role) == key(name)), name): name for name in source.add}
    given = {*roles, *across, *added, *(labels[MEASURE] for labels in layout.values())}
    for role in wanted.required:
        if role not in given and key(role) not in IN_A_YEAR:
            one_file = role == "population" and len(wanted.measures) > 1
            raise missing_column(table, role, " Or name a population file in `data.population`." * one_file)
    describe_roles(table, roles, across, notes)

    table = rows.fill_down(rows.data_rows(table, source, roles, list(layout), notes), source)
    table = rows.with_constants(table, source)
    roles |= {role: table.header.index(name) for role, name in added.items()}
    if across:
        filters = {at for name in (*source.where, *source.exclude) if (at := table.find(name)) is not None}
        name_unread_numbers(table, {*roles.values(), *layout, *filters}, notes)
    layout, source = _select_across(layout, source, across)
    table = counts_only(rows.selected(table, source, roles, notes), list(layout), wanted.measures, notes)
    table = _with_blank_totals(table, layout)
    ages_as_given = None
    if "age" in roles and (unit := unit_column(table, roles["age"])) is not None:
        ages_as_given, table = ages_with_units(table, roles["age"], unit), in_years(table, roles["age"], unit, speller)

    columns = {role: index for role, index in roles.items() if role not in wanted.measures}
    for index, header in enumerate(table.header):
        if index not in (*roles.values(), *layout) and _could_be_labels(table, index):
            columns[f"{header} (unused)" if header in (*columns, *labelled, *wanted.measures) else header] = index
    spare = [name for name in columns if name not in labelled]
    frame = pd.DataFrame({FILE: constant(table.name, len(table.rows)), ROW: table.rows.astype(np.int32)})
    for name, index in columns.items():
        frame[name] = speller.column(table, index, name)
        if name not in ("year", "age") and key(name) in speller.maps:
            _keep_codes(frame, name, table, index, speller)
    if ages_as_given is not None:
        frame["age" + CODE_SUFFIX] = _as_codes(ages_as_given, frame["age"])
    frame = _with_values(frame, table, source, layout, speller)
    header = table.header[roles[wanted.measures[0]]] if wanted.measures[0] in roles else ""
    people = [table.header[index] for index, labels in layout.items() if labels[MEASURE] == "population"]
    return TidyFile(table.name, frame, spare, header, in_person_time=any(map(_PERSON_TIME.search, map(key, people))))


def describe_roles(table: RawTable, roles: dict[str, int], across: list[str], notes: Notes) -> None:
    parts = [
        role if table.header[index] == role else f"{role} (from “{table.header[index]}”)"
        for role, index in sorted(roles.items(), key=lambda item: item[1])
    ]
    parts += [f"{name} (across the columns)" for name in across]
    notes.tell("files", f"{table.name} gives {listed(parts, most=20)}.")


def _select_across(layout: Layout, source: Source, across: list[str]) -> tuple[Layout, Source]:
    """Apply the filters that name a variable across the columns, and return the others."""
    others = {}
    for setting, filters in (("where", source.where), ("exclude", source.exclude)):
        others[setting] = {name: values for name, values in filters.items() if key(name) not in across}
        for name in filters.keys() - others[setting].keys():
            chosen = {folded(value or "") for value in filters[name]}
            layout = {
                index: labels
                for index, labels in layout.items()
                if (folded(labels.get(key(name), "")) in chosen) == (setting == "where")
            }
            if not layout:
                raise UserError(f"{source.file[0]}: `{setting}: {name}` leaves no column.\nUse the file's headings.")
    return layout, source.model_copy(update=others)


def _could_be_labels(table: RawTable, index: int) -> bool:
    column = table.columns[index]
    if not describes_strata(table.header[index]):
        return False
    labels = pd.Index(present(column), dtype="str")
    if holds_number(column).mean() < 0.5 or season_of(table.header[index]):
        return True
    return len(labels) <= max(1, len(column) / 2) and not labels.str.contains(r"\d[.,]\d").any()


def _with_blank_totals(table: RawTable, layout: Layout) -> RawTable:
    """In a row marked `Total`, a blank label means all, provided that the column is blank in no other row."""
    labels = [index for index in range(len(table.header)) if index not in layout]
    blank = {index: ~rows.filled(table.columns[index]) for index in labels}
    if not any(mask.any() for mask in blank.values()):
        return table
    marked = np.zeros(len(table.rows), bool)
    for index in labels:
        marked |= rows_where(table.columns[index], lambda label: key(label) in ("total", "grandtotal"))
    columns = list(table.columns)
    for index in labels:
        if blank[index].any() and marked[blank[index]].all():
            columns[index] = pd.Series(recode(columns[index], lambda label: clean(label) or ALL))
    return replace(table, columns=columns)


def _as_codes(given: pd.Series, labels: pd.Series) -> pd.Series:
    """What the file wrote, to tell apart rows that now have one label. A total stays a total."""
    return pd.Series(recode(given, folded)).cat.add_categories(ALL).mask(labels == ALL, ALL)


def _keep_codes(frame: pd.DataFrame, name: str, table: RawTable, index: int, speller: Speller) -> None:
    """Where a label map gives several codes one label, the codes still tell their rows apart."""
    mapping = speller.maps[key(name)]
    found = {folded(label): clean(label) for label in present(table.columns[index])}
    if len(found) > len(present(frame[name])):
        frame[name + CODE_SUFFIX] = _as_codes(table.columns[index], frame[name])
    unmapped = sorted(label for code, label in found.items() if code not in mapping and label in present(frame[name]))
    if unmapped and unmapped != [ALL] and name != "sex":
        speller.notes.tell("files", f"{table.name}: in {name}, {listed(unmapped)} had no new label.")


def _headings(table: RawTable, layout: Layout, speller: Speller) -> dict[int, dict[str, str]]:
    """The standard labels of each column of values. A variable's are spelt together, since one can explain another."""
    headings: dict[int, dict[str, str]] = {index: {} for index in layout}
    for name in sorted({name for labels in layout.values() for name in labels} - {MEASURE}):
        having = [index for index in layout if name in layout[index]]
        places = [f"{table.name}, column `{table.header[index]}`" for index in having]
        spelt = speller.standard(as_column([layout[index][name] for index in having]), name, places.__getitem__)
        for index, label in zip(having, spelt, strict=True):
            headings[index][name] = label
    return headings


def _with_values(
    frame: pd.DataFrame, table: RawTable, source: Source, layout: Layout, speller: Speller
) -> pd.DataFrame:
    """The frame with a column for each measure, repeated for each set of labels across."""
    decimal = decimal_mark(table, list(layout), source)
    measures = list(dict.fromkeys(labels[MEASURE] for labels in layout.values()))
    blocks: dict[tuple[tuple[str, str], ...], pd.DataFrame] = {}
    headings = _headings(table, layout, speller)
    for index, labels in layout.items():
        place, heading = f"{table.name}, column `{table.header[index]}`", tuple(headings[index].items())
        if heading not in blocks:
            blocks[heading] = frame.assign(**{name: constant(label, len(frame)) for name, label in heading})
        block = blocks[heading]
        if labels[MEASURE] in block:
            raise UserError(f"{place}: an earlier column has the same meaning.\nAdd one of them to `ignore`.")
        numbers = parse_numbers(table, index, decimal, source)
        block[labels[MEASURE]] = numbers.values
        if "year" in block and numbers.provisional.any():
            speller.provisional.update(present(block["year"][numbers.provisional]))
    # With causes across, one population column serves them all.
    common = blocks.pop(()) if () in blocks and len(blocks) > 1 else {}
    for block in blocks.values():
        for name in (name for name in measures if name not in block):
            block[name] = common.get(name, np.nan)
    return stack(list(blocks.values()))
