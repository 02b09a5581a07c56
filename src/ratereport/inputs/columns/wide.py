"""Wide layouts: years, months, ages or sexes across the columns, alone or combined as in `Male 0-4`."""

import re

from ratereport.config.data import Source
from ratereport.domain.bands import parse_age
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, FEMALE, MALE, UNKNOWN, is_total, is_unknown, key, parse_sex, parses
from ratereport.domain.notes import Notes
from ratereport.domain.periods import parse_year
from ratereport.domain.seasons import MONTH, QUARTER, parse_dated, parse_season
from ratereport.inputs.columns.numbers import holds_number
from ratereport.inputs.columns.roles import USUAL_NAMES, describes_strata, season_of
from ratereport.inputs.columns.rows import filled
from ratereport.inputs.grid.raw import RawTable

MEASURE = "_measure"
_ANY = "_any"
_CODES = re.compile(r"code|fips|geoid|(?<![a-z])(no|nr|key)(?![a-z])", re.IGNORECASE)

# For each column of values, the labels that its heading gives, and its measure.
Layout = dict[int, dict[str, str]]


def value_columns(table: RawTable, source: Source, roles: dict[str, int], measures: list[str]) -> Layout:
    """The columns that hold values. A long table has one for each measure, with no labels."""
    long = {roles[measure]: {MEASURE: measure} for measure in measures if measure in roles}
    if source.across:
        ((variable, names),) = source.across.items()
        return long | {table.require(name, "across"): {MEASURE: measures[0], variable: name} for name in names}
    given = {key(name) for name in (*roles, *source.add)}
    free = [name for name in ("year", "age", "sex") if name not in given]
    if not long and not any(map(season_of, table.header)):
        free += [MONTH, QUARTER] if "year" in given else []
    others = [index for index in range(len(table.header)) if index not in roles.values()]
    found = {index: labels for index in others if (labels := _heading(table.header[index], free, measures))}
    across = [name for name in free if any(name in labels for labels in found.values())]
    if not across or (long and len(found) < 2):
        return long
    _check_none_is_missed(table, found, others, across)
    layout = {}
    for index, labels in (long | found).items():
        filler = labels.pop(_ANY, ALL)
        layout[index] = {MEASURE: measures[0]} | dict.fromkeys(across, filler) | labels
    return layout


def _heading(header: str, free: list[str], measures: list[str]) -> dict[str, str]:
    """The labels in a heading, or nothing if any part of it is not understood."""
    if labels := _label(header, free):
        return labels
    rest = []
    words = re.sub(r"^([mf])(?=\d)", r"\1 ", header, flags=re.IGNORECASE)
    for word in re.split(r"[\s_:,]+|\.(?!\d$)", words):
        measure = [name for name in measures if any(key(word) in group for group in USUAL_NAMES[name][:2])]
        if measure:
            labels[MEASURE] = measure[0]
        elif "sex" in free and parse_sex(word) in (FEMALE, MALE):
            labels["sex"] = word
        elif "year" in free and re.fullmatch(r"\d{4}(/\d+)?\*?", word):
            labels["year"] = word
        else:
            rest.append(word)
    remainder = " ".join(rest).strip()
    if not remainder:
        return labels
    last = _label(remainder, [name for name in free if name not in labels])
    return labels | last if last else {}


def _label(text: str, free: list[str]) -> dict[str, str]:
    if not text:
        return {}
    if is_total(text) or parse_sex(text) == ALL:
        return {_ANY: ALL}
    if is_unknown(text):
        return {_ANY: UNKNOWN}
    if "sex" in free and parse_sex(text) in (FEMALE, MALE):
        return {"sex": text}
    if "year" in free and parse_dated(text, numbered=True):
        return {"year": text}
    for kind in (MONTH, QUARTER):
        if kind in free and parse_season(text, kind, numbered=False) and not re.fullmatch(r"(?i)m\d+", text):
            return {kind: text}
    for name, parse in (("year", parse_year), ("age", parse_age)):
        if name in free and parses(parse, text):
            return {name: text}
    return {}


def _check_none_is_missed(table: RawTable, found: Layout, others: list[int], across: list[str]) -> None:
    """A column of numbers among those across must not be dropped because its heading is odd."""
    first = min(found)
    while first - 1 in others and re.search(r"\d", table.header[first - 1]):
        first -= 1
    for index in others:
        header = table.header[index]
        if index in found or index < first or not describes_strata(header):
            continue
        if holds_number(table.columns[index]).mean() < 0.5:
            continue
        problem = f"`{header}` is not a {' or '.join(across)} like the headings beside it"
        if "age" in across:
            try:
                parse_age(header)
            except ValueError as error:
                problem = str(error)
        raise UserError(
            f"{table.name}, column {index + 1}: {problem}.\nRetype the heading, or add it to the file's `ignore`."
        )


def name_unread_numbers(table: RawTable, used: set[int], notes: Notes) -> None:
    """In a wide table, any column of numbers could be one of those across, so each that is not read is named."""
    unread = [
        index
        for index, column in enumerate(table.columns)
        if index not in used and holds_number(column).sum() > filled(column).sum() / 2
    ]
    doubtful = [at for at in unread if describes_strata(table.header[at]) and not _CODES.search(table.header[at])]
    for say, indices in ((notes.warn, doubtful), (notes.tell, [index for index in unread if index not in doubtful])):
        if indices:
            names = listed((table.header[index] or f"column {index + 1}" for index in indices), most=len(indices))
            say(
                "build",
                f"{table.name}: the numbers under {names} were not read as counts.",
                mend="If they are counts, retype the heading or list it in the file's `across`. If not, `ignore` them.",
            )
