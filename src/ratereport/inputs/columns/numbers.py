"""Numbers as people write them, and the marks that stand for a number that is not given."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ratereport.config.document import setting
from ratereport.config.source import Source
from ratereport.domain.categories import Mask, codes, present
from ratereport.domain.cells import FLAG, is_mark
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import clean, plain_digits
from ratereport.inputs.grid.raw import RawTable

_SPACED = "^[+-]?\\d{1,3}(?:[ '’\u00a0\u202f\u2009]\\d{3})+(?:[.,]\\d+)?$"


def _style(decimal: str, thousands: str) -> str:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d\d\d)+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d\d\d|\d+"
    return rf"^[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d{{1,2}})?$"


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}


@dataclass(frozen=True)
class Numbers:
    """A column's values, with NaN for a mark, and the rows whose value is flagged as provisional."""

    values: NDArray[np.float64]
    provisional: Mask


def _bare(labels: pd.Index) -> pd.Index:
    if labels.str.fullmatch("[0-9]*").all():
        return labels
    if not (is_ascii := labels.str.isascii()).all():
        labels = labels.where(is_ascii, labels.map(plain_digits))
    text = labels.str.strip().str.replace("−", "-").str.replace(FLAG, "", regex=True).str.strip('"')
    return text.where(~text.str.contains(_SPACED), text.str.replace(r"[^0-9.,+-]", "", regex=True))


def _fits(text: pd.Index) -> dict[str, Mask]:
    return {mark: np.asarray(text.str.contains(pattern)) for mark, pattern in _STYLES.items()}


def holds_number(column: pd.Series) -> Mask:
    fits = _fits(_bare(column.cat.categories))
    found: Mask = (fits["."] | fits[","])[codes(column)]
    return found


def decimal_mark(table: RawTable, indices: list[int], source: Source) -> str:
    """The decimal mark of these columns. `1.234` with nothing to settle it is an error, never a guess."""
    if given := source.decimal or table.decimal:
        return given
    evidence: dict[str, tuple[int, int]] = {}
    doubtful: dict[str, tuple[int, int]] = {}
    for index in indices:
        text = _bare(table.columns[index].cat.categories)
        fits = _fits(text)
        for mark, other in (".,", ",."):
            either = fits[mark] & fits[other] & np.asarray(text.str.contains(mark, regex=False))
            for found, labels in ((evidence, fits[mark] & ~fits[other]), (doubtful, either)):
                if labels.any() and (rows := labels[codes(table.columns[index])]).any():
                    found.setdefault(mark, (int(rows.argmax()), index))
    if len(evidence) == 1:
        return next(iter(evidence))
    if not evidence and "." not in doubtful and not (doubtful and table.delimiter == ";"):
        return "."
    row, index = evidence.get(",") or doubtful.get(".") or doubtful[","]
    problem = "has a decimal comma, but other rows have a point" if evidence else "could hold decimals or thousands"
    text = table.columns[index].iloc[row].strip()
    readings = ['`decimal: "."` if it writes 1,234.5', '`decimal: ","` if it writes 1.234,5']
    # Before three digits, a mark in a count more likely parts thousands.
    if not evidence and "." in text:
        readings.reverse()
    raise UserError(f"{table.place(row, index)}: `{text}` {problem}.\nGive the file {', or '.join(readings)}.")


def parse_numbers(table: RawTable, index: int, decimal: str, source: Source) -> Numbers:
    """The column as numbers that are zero or more."""
    column = table.columns[index]
    labels = column.cat.categories
    text = _bare(labels)
    readable = np.asarray(text.str.contains(_STYLES[decimal]))
    plain = text[readable].str.replace("," if decimal == "." else ".", "").str.replace(",", ".")
    values = np.full(len(labels), np.nan)
    values[readable] = plain.str.lstrip("+").astype("float64[pyarrow]").to_numpy(float)
    values[labels.str.strip().isin(source.unknown_marks)] = np.nan
    values[labels.str.strip().isin(source.zero_marks)] = 0.0
    bad = values < 0
    unread = np.flatnonzero(~readable & np.isnan(values))
    bad[unread] = [not is_mark(label, source.unknown_marks) for label in labels[unread].tolist()]
    if bad.any() and (rows := bad[codes(column)]).any():
        row = int(rows.argmax())
        problem = "is negative" if values[codes(column)[row]] < 0 else "is not a number"
        wrong = [clean(label) for label in present(column[rows])]
        others = [f"`{label}`" for label in wrong if label != clean(column.iloc[row])]
        more = f" Nor can {listed(others)} be read." if others else ""
        mend = "Correct it."
        if marks := [label for label in wrong if not re.search(r"\d", label) or label.startswith("-")]:
            mend += f" If it means that the number is unknown, give the file {setting('unknown_marks', marks[:6])}."
        raise UserError(f"{table.place(row, index)}: `{column.iloc[row].strip()}` {problem}.{more}\n{mend}")
    provisional = np.asarray(labels.str.contains(r"\d\s*(?:\s[a-z]?p[a-z]?|[\[(]p[\])])\s*$"))
    return Numbers(values[codes(column)], provisional[codes(column)])
