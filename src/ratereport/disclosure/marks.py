"""Emptying the values that may not be shown, and saying why in `status` and `note`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile

import numpy as np
import pandas as pd

from ratereport.disclosure.results import SHAKY
from ratereport.domain.categories import Mask, category_type, codes
from ratereport.domain.statuses import MISSING, OK, STATUSES, UNRELIABLE

_NOT_ESTIMATES = ("events", "observed", "expected", "population", "threshold", "df")
# Words that give a result away as surely as its number would.
_VERDICTS = ("pattern", "direction", "source", "left_out", "caution")


@dataclass(frozen=True)
class Mark:
    """A status for some rows, its reason, and the columns that it concerns. All but `unreliable` empty them."""

    status: str
    rows: Mask
    reason: str
    columns: Sequence[str]


def estimates_of(table: pd.DataFrame) -> list[str]:
    numbers = [name for name, kind in table.dtypes.items() if kind.kind == "f" and not name.startswith("_")]
    after_keys = list(dropwhile(lambda name: name != "last_year", table.columns))
    words = [name for name in (*_VERDICTS, "model") if name in after_keys]
    return [*(name for name in numbers if name not in _NOT_ESTIMATES), *words]


def marked(table: pd.DataFrame, needed: list[str], marks: list[Mark]) -> pd.DataFrame:
    """The table with what may not be shown emptied. A row takes its gravest status, and keeps every other value.

    A row is missing when one of the `needed` columns is NaN; its `note` then already says why.
    """
    note = table["note"].astype("category")
    notes, note_codes = note.cat.categories.tolist(), codes(note).astype(np.int16)
    ranks = [np.int8(STATUSES.index(name)) for name in (MISSING, OK)]
    status = np.where(table[needed].isna().any(axis="columns"), *ranks)
    table = table.drop(columns="note")
    marks = [mark for mark in marks if mark.rows.any()]
    emptied: dict[str, Mask] = {}
    for mark in sorted(marks, key=lambda mark: STATUSES.index(mark.status)):
        for name in mark.columns if mark.status != UNRELIABLE else []:
            emptied[name] = emptied.get(name, False) | mark.rows
        rank = STATUSES.index(mark.status)
        graver = mark.rows & (status < rank)
        if mark.reason not in notes:
            notes.append(mark.reason)
        status[graver], note_codes[graver] = rank, notes.index(mark.reason)
    for name, rows in emptied.items():
        table[name] = table[name].mask(rows)
    shaky = np.zeros(len(table), bool)
    for mark in (mark for mark in marks if mark.status == UNRELIABLE):
        shaky |= mark.rows & table[mark.columns[0]].notna().to_numpy()
    columns = {
        "status": pd.Categorical.from_codes(status, dtype=category_type(*STATUSES)),
        "note": pd.Categorical.from_codes(note_codes, dtype=category_type(*notes)),
    }
    return table.assign(**columns, **{SHAKY: shaky})
