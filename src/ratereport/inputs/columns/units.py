"""A column that says what each row's value is: a count, or a rate or share that must never be added to one."""

import re

from ratereport.config.document import as_written
from ratereport.domain.categories import present, rows_where
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import clean, folded, key
from ratereport.domain.notes import Notes
from ratereport.inputs.columns.roles import USUAL_NAMES
from ratereport.inputs.grid.raw import RawTable

_DERIVED = re.compile(
    r"\b(rates?|ratios?|percent(age)?s?|per ?cent|pct|proportion|per \d|standard error|confidence"
    r"|(lower|upper) (limit|bound|ci|\d\d ?%)|taux|tasa|ziffer|anteil|prozent)|^(%|rt|pc)$"
)
_SCALED = re.compile(r"\b(thousands?|millions?|ths)\b|['’]000")
_COUNTED = re.compile(r"\b(numbers?|counts?|nr|n|no|anzahl|nombre|número|numero|aantal|antal)\b")


def _is_derived(label: str) -> bool:
    return bool(_DERIVED.search(folded(label)) or _SCALED.search(folded(label)))


def _is_count(label: str, measure: str) -> bool:
    own_names = [name for group in USUAL_NAMES[measure] for name in group] + ["persons", "people"]
    return not _is_derived(label) and (bool(_COUNTED.search(folded(label))) or key(label) in own_names)


def counts_only(table: RawTable, values: list[int], measures: list[str], notes: Notes) -> RawTable:
    """The rows that hold counts, where a column shows that others hold rates, shares or thousands."""
    if measures[0] not in ("events", "population"):
        return table
    for index, header in enumerate(table.header):
        if index in values or len(table.columns[index].cat.categories) > 50:
            continue
        levels = sorted({clean(label) for label in present(table.columns[index])} - {""})
        counts = [level for level in levels if _is_count(level, measures[0])]
        derived = [level for level in levels if _is_derived(level)]
        if not counts or not derived:
            continue
        if len(counts) > 1 or len(levels) > 1 + len(derived) or any(_SCALED.search(folded(each)) for each in derived):
            raise UserError(
                f"{table.name}: the rows differ in `{header}` ({listed(levels)}), and different units cannot be added "
                f"up.\nChoose the {measures[0]} with the file's "
                f"`where: {{{as_written(header)}: {as_written(counts[0])}}}`."
            )
        table = table.take(rows_where(table.columns[index], lambda label: clean(label) not in derived))  # noqa: B023
        notes.tell("files", f"{table.name}: only the rows in which {header} is {counts[0]} are counts, and were used.")
    return table
