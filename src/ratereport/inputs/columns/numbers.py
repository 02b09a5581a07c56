"""Numbers as people write them, and the marks that stand for a number that is not given."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ratereport.config.data import Source
from ratereport.domain.categories import Mask, codes
from ratereport.domain.errors import UserError
from ratereport.domain.labels import folded
from ratereport.inputs.grid.raw import RawTable

_MARKS = re.compile(
    r"|suppress\w*|withheld|masked|confidential|redacted|missing|unknown|unreliable|null|nan|none|dsu|lne"
    r"|not (applicable|available|published|stated|reported|shown)|unavailable|#n/a|n[./]? ?[apdr]\.?|<na>"
    r"|[*.:\-–—…†‡^~#/?]+|: ?[a-z@]{1,3}|[\[(]?([a-z]|low)[\])]?"
    r"|(<=?|≤|under|less than|fewer than) ?\d+|\d ?(-|–|to) ?\d{1,2}"
)
_FLAG = r"\s*(?:\*+|†|\s[a-z]{1,3}|[\[(][a-z]{1,2}[\])])$"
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


def is_mark(text: str, more: Sequence[str] = ()) -> bool:
    """Whether the text stands for a suppressed or unknown number."""
    spelt = folded(text)
    return bool(_MARKS.fullmatch(spelt)) or spelt in map(folded, more)


def _bare(labels: pd.Index) -> pd.Index:
    text = labels.str.strip().str.replace("−", "-").str.replace(_FLAG, "", regex=True).str.strip('"')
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
    raise UserError(
        f"{table.place(row, index)}: `{table.columns[index].iloc[row].strip()}` {problem}.\n"
        'Give the file `decimal: "."` if it writes 1,234.5, or `decimal: ","` if it writes 1.234,5.'
    )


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
    others = np.flatnonzero(~readable & np.isnan(values))
    bad[others] = [not is_mark(label, source.unknown_marks) for label in labels[others].tolist()]
    if bad.any() and (rows := bad[codes(column)]).any():
        row = int(rows.argmax())
        problem = "is negative" if values[codes(column)[row]] < 0 else "is not a number"
        raise UserError(
            f"{table.place(row, index)}: `{column.iloc[row].strip()}` {problem}.\n"
            "Correct it. If it means that the number is unknown, add it to the file's `unknown_marks`."
        )
    provisional = np.asarray(labels.str.contains(r"\d\s*(?:\s[a-z]?p[a-z]?|[\[(]p[\])])\s*$"))
    return Numbers(values[codes(column)], provisional[codes(column)])
