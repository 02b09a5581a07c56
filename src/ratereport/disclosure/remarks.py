"""What a result table says beside a value about the period or the total that it is for."""

import numpy as np
import pandas as pd

from ratereport.domain.categories import Mask, recode
from ratereport.domain.labels import ALL
from ratereport.domain.notes import Note
from ratereport.strata.cube import Period

DOUBTFUL_TOTAL = "This total is in doubt: see the report’s cautions"


def with_remarks(table: pd.DataFrame, periods: list[Period], notes: list[Note]) -> pd.DataFrame:
    """`provisional` marks the periods that may be incomplete. A remark goes in `note`, after any reason that it has."""
    if "year" in table:
        incomplete = {period.label: "yes" for period in periods if period.provisional or period.part}
        table = table.assign(provisional=recode(table["year"], lambda year: incomplete.get(year, "")))
    if "note" not in table:
        return table
    remarks: dict[str, Mask] = {}
    for period in periods if "year" in table else []:
        own = np.asarray(table["year"] == period.label)
        if period.part:
            remarks[f"The events cover only {period.part}"] = own
        if period.estimated:
            remarks["The population is estimated"] = own | remarks.get("The population is estimated", False)
    for name in {note.total_over for note in notes} - {"", "year"}:
        is_total = np.asarray(table[name] == ALL) if name in table else np.ones(len(table), bool)
        remarks[DOUBTFUL_TOTAL] = is_total | remarks.get(DOUBTFUL_TOTAL, False)
    for remark, rows in remarks.items():
        longer = pd.Series(recode(table["note"], lambda note: f"{note}. {remark}".removeprefix(". ")))  # noqa: B023
        both = pd.api.types.union_categoricals([table["note"], longer])
        as_it_is, with_remark = np.arange(len(both)).reshape(2, len(table))
        table = table.assign(note=both[np.where(rows, with_remark, as_it_is)])
    return table
