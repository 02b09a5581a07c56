"""One spelling for each year, age, sex and label, across all of a project's files."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ratereport.domain.bands import parse_age
from ratereport.domain.categories import codes, present, recode
from ratereport.domain.errors import UserError
from ratereport.domain.labels import (
    ALL,
    SEX_CODES,
    UNKNOWN,
    clean,
    folded,
    is_total,
    is_unknown,
    key,
    parse_sex,
    parses,
)
from ratereport.domain.level_labels import indentation
from ratereport.domain.notes import Notes
from ratereport.domain.periods import parse_year, split_label, without_provisional_mark
from ratereport.domain.seasons import are_numbered_months, parse_dated
from ratereport.inputs.grid.raw import RawTable

_MENDS = {
    "year": "Correct it, or leave such rows out with the file's `exclude`.",
    "age": "Write bands as 0-4, 5-9 and 85+ in a column formatted as text, or translate the label under "
    "`data.labels: {age: ...}`.",
    "sex": "Translate it under `data.labels`, as in `{sex: {X: Unknown}}`.",
}


@dataclass
class Speller:
    """Turns labels into standard ones, and remembers what the standard spelling leaves out.

    `maps` and `totals` are the config's label maps and total labels, by the key of the column's name.
    `financial` are the split years that could not be two calendar years, as `2017 - 18` could. With `within_years`, a
    month or a quarter may stand for a year.
    `indents` has how far in each folded label is set, by the same key.
    `mapped_elsewhere` names the columns that may have a map though they do not become labels.
    """

    notes: Notes
    maps: dict[str, dict[str, str]] = field(default_factory=dict)
    totals: dict[str, list[str]] = field(default_factory=dict)
    split_years: dict[str, str] = field(default_factory=dict)
    financial: set[str] = field(default_factory=set)
    within_years: bool = False
    provisional: set[str] = field(default_factory=set)
    indents: dict[str, dict[str, int]] = field(default_factory=dict)
    mapped_elsewhere: set[str] = field(default_factory=set)

    def column(self, table: RawTable, index: int, name: str) -> pd.Categorical:
        return self.standard(table.columns[index], name, lambda row: table.place(row, index))

    def standard(self, column: pd.Series, name: str, place: Callable[[int], str]) -> pd.Categorical:
        """The column in standard labels. `place` names a row for an error."""
        mapping = self.maps.get(key(name), {})
        totals = {folded(label) for label in self.totals.get(key(name), [])}
        parse = {"year": self._year, "age": parse_age, "sex": self._sex}.get(name)

        if name == "year":
            labels = present(column)
            mapping = _fiscal_years(labels) | (_numbered_months(labels) if self.within_years else {}) | mapping

        def spell(label: str) -> str:
            text = mapping.get(folded(label), clean(label))
            if totals & {folded(label), folded(text)}:
                return ALL
            try:
                return parse(text) if parse else self._other(text, name)
            except ValueError as error:
                row = int(np.argmax(column == label))
                mend = _MENDS[name] if text else "Fill it in. If blanks repeat the label above, use `fill_down`."
                raise UserError(f"{place(row)}: {error}.\n{mend}") from None

        if not parse:
            self._note_indents(present(column), name, mapping)
        return recode(column, spell)

    def _note_indents(self, labels: list[str], name: str, mapping: dict[str, str]) -> None:
        """Labels that are padded to one width are aligned, not indented."""
        if len(set(map(len, labels))) > 1:
            indents = self.indents.setdefault(key(name), {})
            for label in labels:
                spelt, depth = folded(mapping.get(folded(label), label)), indentation(label)
                indents[spelt] = min(indents.get(spelt, depth), depth)

    def _year(self, label: str) -> str:
        if is_total(label):
            return ALL
        if not label:
            raise ValueError("the year is blank")
        if self.within_years and (dated := parse_dated(label)):
            spelt = str(dated._replace(year=self._year(dated.year)))
        else:
            year = parse_year(label)
            spelt = str(year.span)
            if year.split:
                self.split_years[spelt] = split_label(year.span.first)
            if year.split and re.search("(?i)/|fy", label):
                self.financial.add(spelt)
        if without_provisional_mark(label)[1]:
            self.provisional.add(spelt)
        return spelt

    def _sex(self, label: str) -> str:
        if sex := parse_sex(label):
            return sex
        code = label.removesuffix(".0")
        if code not in SEX_CODES:
            raise ValueError(f"`{label}` is not a known spelling of a sex")
        self.notes.tell(
            "files",
            "Sex is coded in numbers, which were read as 1 for male and 2 for female (ISO/IEC 5218).",
            mend="For another coding, set `data.labels: {sex: {1: Female, 2: Male}}`.",
        )
        return SEX_CODES[code]

    def _other(self, label: str, name: str) -> str:
        named_total = key(label) in (f"all{key(name)}", f"all{key(name)}s")
        if (is_total(label) or named_total) and self.totals.get(key(name)) != []:
            return ALL
        if label == ALL:
            return f"{ALL} (not a total)"
        # A cause called Unspecified is a cause like any other.
        return UNKNOWN if not label or (is_unknown(label) and name != "cause") else label


def _fiscal_years(labels: list[str]) -> dict[str, str]:
    """Labels such as 2018-2019 and 2019-2020 that share a year cannot be periods of two years."""
    pairs = {folded(label): re.fullmatch(r"(\d{4}) ?[-–] ?(\d{4})(.*)", folded(label)) for label in labels}
    starts = {int(pair[1]) for pair in pairs.values() if pair and int(pair[2]) == int(pair[1]) + 1}
    if not any(start + 1 in starts for start in starts):
        return {}
    return {label: f"{pair[1]}/{pair[2]}{pair[3]}" for label, pair in pairs.items() if pair}


def _numbered_months(labels: list[str]) -> dict[str, str]:
    """Labels such as 2023-01, where the others show that they are months, or where they can be nothing else."""
    all_months, months = are_numbered_months(labels), {}
    for label in labels:
        only_a_month = not parses(parse_year, label) and len(label) < 10
        if (dated := parse_dated(label, numbered=True)) and (all_months or only_a_month):
            months[folded(label)] = str(dated) + ("*" if without_provisional_mark(label)[1] else "")
    return months


def unify_case(frames: list[pd.DataFrame], name: str) -> None:
    """Labels that differ only in case take the usual spelling: mixed case first, then the most frequent."""
    having = [frame for frame in frames if name in frame]
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for frame in having:
        labels = frame[name].cat.categories.tolist()
        for label, count in zip(labels, np.bincount(codes(frame[name]), minlength=len(labels)), strict=True):
            spellings[label.casefold()][label] += int(count)
    if all(len(seen) == 1 for seen in spellings.values()):
        return
    usual = {
        common: min(seen, key=lambda label: (label.isupper() or label.islower(), -seen[label], label))
        for common, seen in spellings.items()
    }
    for frame in having:
        frame[name] = recode(frame[name], lambda label: usual[label.casefold()])
