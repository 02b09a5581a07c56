"""One spelling for each year, age, sex and label, across all of a project's files."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ratereport.config.document import setting
from ratereport.config.source import Source
from ratereport.domain.age_context import ages_in_context
from ratereport.domain.bands import parse_age
from ratereport.domain.categories import codes, distinct, present, recode, relabelled
from ratereport.domain.cells import TEXT, looks_like
from ratereport.domain.errors import UserError, listed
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
from ratereport.domain.patterns import rewritten
from ratereport.domain.periods import parse_year, split_label, without_provisional_mark, years_in_one_phrase
from ratereport.domain.seasons import are_numbered_months, parse_dated
from ratereport.inputs.columns.dated_rows import periods_of_dates
from ratereport.inputs.grid.raw import RawTable
from ratereport.inputs.tally import FILE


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
    date_order: str | None = None

    def for_file(self, source: Source) -> "Speller":
        return replace(self, split_years={}, date_order=source.date_order)

    def shown(self, name: str, label: str) -> str:
        """A label as messages show it, or as it stands if it cannot be read. Nothing is noted."""
        text = mapped(label, self.maps.get(key(name), {})) or clean(label)
        try:
            if name == "age":
                return parse_age(text)
            return (
                str(parse_year(text).span)
                if name == "year"
                else (name == "sex" and parse_sex(text)) or (ALL if is_total(text) else text)
            )
        except ValueError:
            return text

    def column(self, table: RawTable, index: int, name: str) -> pd.Categorical:
        return self.standard(table.columns[index], name, lambda row: table.place(row, index))

    def standard(self, column: pd.Series, name: str, place: Callable[[int], str]) -> pd.Categorical:
        """The column in standard labels. `place` names a row for an error."""
        mapping = self.maps.get(key(name), {})
        totals = {folded(label) for label in self.totals.get(key(name), [])}
        parse = {"year": self._year, "age": parse_age, "sex": self._sex}.get(name)

        labels = present(column)

        def place_of(label: str) -> str:
            return place(int(np.argmax(column == label)))

        texts = {label: mapped(label, mapping) or clean(label) for label in labels}
        unmapped = [label for label in labels if texts[label] == clean(label)]
        if name == "year":
            together = _fiscal_years(labels) | (_numbered_months(labels) if self.within_years else {})
            dated = [label for label in unmapped if folded(label) not in together]
            together |= periods_of_dates(dated, self.date_order, place_of, self.notes)
            together |= self._phrases([label for label in unmapped if folded(label) not in together])
            texts |= {label: together[folded(label)] for label in unmapped if folded(label) in together}
        elif name == "age":
            texts = self._ages_in_context(texts, mapping)
        elif not parse:
            self._note_indents(labels, name, mapping)
        spelt, wrong = {}, {}
        for label, text in texts.items():
            try:
                is_total_of_config = totals & {folded(label), folded(text)}
                spelt[label] = ALL if is_total_of_config else parse(text) if parse else self._other(text, name)
            except ValueError as error:
                wrong[label] = str(error)
        if wrong:
            first = min(wrong, key=lambda label: np.argmax(column == label)) if len(wrong) < 50 else next(iter(wrong))
            others = [f"`{clean(label)}`" for label in wrong if label != first and clean(label)]
            more = f" Nor can {listed(others)} be read." if others else ""
            raise UserError(f"{place_of(first)}: {wrong[first]}.{more}\n{mend_label(name, clean(first))}")
        return relabelled(column, spelt)

    def _phrases(self, labels: list[str]) -> dict[str, str]:
        odd = [label for label in labels if looks_like(label) == TEXT and not is_total(label)]
        years = years_in_one_phrase(odd)
        if years:
            mend = "If it stands for another period, translate the labels under `data.labels`."
            self.notes.warn("files", f"A label such as {clean(odd[0])} was taken for the whole of its year.", mend=mend)
        return {folded(label): year for label, year in years.items()}

    def _ages_in_context(self, texts: dict[str, str], mapping: dict[str, str]) -> dict[str, str]:
        """A map may name an age as messages show it, and not as the file spells it."""
        for label, text in texts.items() if mapping else ():
            if text == clean(label) and parses(parse_age, text):
                texts[label] = mapping.get(folded(parse_age(text)), text)
        settled = ages_in_context(list(dict.fromkeys(texts.values())))
        if settled:
            readings = listed((f"{text} as {band}" for text, band in settled.items()), most=3)
            say = self.notes.warn if UNKNOWN in settled.values() else self.notes.tell
            mend = (
                f"If that is right, confirm it with {setting('data.labels', {'age': dict(list(settled.items())[:3])})}."
            )
            say(
                "files",
                f"Beside the other ages, these were read: {readings}.",
                mend=mend if UNKNOWN in settled.values() else "",
            )
        return {label: settled.get(text, text) for label, text in texts.items()}

    def _note_indents(self, labels: list[str], name: str, mapping: dict[str, str]) -> None:
        """Labels that are padded to one width are aligned, not indented."""
        if len(set(map(len, labels))) > 1:
            indents = self.indents.setdefault(key(name), {})
            for label in labels:
                spelt, depth = folded(mapped(label, mapping) or label), indentation(label)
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
        code = folded(label).removesuffix(".0")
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


def mapped(label: str, mapping: dict[str, str]) -> str | None:
    """The config's label for a code. A spreadsheet drops leading zeros, so `1001` finds `01001`."""
    if not mapping:
        return None
    text = folded(label)
    padded = [text.zfill(width) for width in range(len(text) + 1, len(text) + 4)] if text.isdecimal() else []
    return next((mapping[code] for code in [text, *padded] if code in mapping), None) or rewritten(label, mapping)


def mend_label(name: str, label: str) -> str:
    if not label:
        return f"Fill it in. If blanks repeat the label above, give the file {setting('fill_down', [name])}."
    meanings = {"year": "YEAR", "age": "BAND", "sex": "SEX"}
    forms = {
        "year": "2020, 2019/20 or 2011-2013",
        "age": "0-4, 85+, All or Unknown",
        "sex": "Female, Male, All or Unknown",
    }
    translation = setting("data.labels", {name: {label: meanings[name]}})
    return f"Correct it, or say what it means with {translation}, where {meanings[name]} is such as {forms[name]}."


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


def restore_leading_zeros(frames: list[pd.DataFrame], name: str) -> dict[str, str]:
    """Give `1001` the spelling `01001` that another file has, unless some file has both. Returns the changes."""
    having = [frame for frame in frames if name in frame]
    spellings: dict[str, set[str]] = defaultdict(set)
    for frame in having:
        for label in filter(str.isdecimal, present(frame[name])):
            spellings[label.lstrip("0")].add(label)
    changes = {
        label: max(same, key=len) for same in spellings.values() for label in same if label != max(same, key=len)
    }
    for frame in having if changes else []:
        in_files = distinct(frame[[FILE, name]], [FILE, name]).astype(str)
        if in_files.replace({name: changes}).duplicated().any():
            return {}
    for frame in having if changes else []:
        frame[name] = recode(frame[name], lambda label: changes.get(label, label))
    return changes
