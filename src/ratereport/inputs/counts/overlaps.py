"""Nothing may be counted twice: not a repeated stratum, and not an age or a year that is in two bands."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
import pandas as pd

from ratereport.domain.bands import parse_band
from ratereport.domain.categories import Mask, first_rows, group_ids, present, rows_where
from ratereport.domain.errors import UserError
from ratereport.domain.labels import ALL, UNKNOWN
from ratereport.domain.notes import Notes
from ratereport.domain.periods import parse_span
from ratereport.inputs.tally import FILE, ROW, VALUE, dimensions, place, stratum


def check_unique(frame: pd.DataFrame, what: str) -> None:
    ids, count = group_ids(frame, dimensions(frame))
    if count == len(frame):
        return
    first = first_rows(ids, count)[ids]
    row = int(np.argmax(first != np.arange(len(frame))))
    earlier = int(first[row])
    if frame[FILE].iloc[row] == frame[FILE].iloc[earlier] and frame[ROW].iloc[row] != frame[ROW].iloc[earlier]:
        other = f"row {frame[ROW].iloc[earlier]}"
        mend = "Remove the duplicate. If another column tells the rows apart, name it in `data.sum_over` or `where`"
        mend += ". If each row is one event, name the file under `data.records`." if what == "events" else "."
    else:
        other = place(frame, earlier)
        mend = "Each stratum belongs in one file. Remove the duplicate, or leave it out with that file's `exclude`."
        mend += " If the files hold different records, set `data.sum_over: [file]`." * (what == "records")
    raise UserError(
        f"{place(frame, row)}: this gives the {what} for {stratum(frame, row)} again, after {other}.\n{mend}"
    )


def without_subtotals(frame: pd.DataFrame, name: str, notes: Notes) -> pd.DataFrame:
    """Set aside age bands or periods that are the sum of narrower ones. Any other overlap is an error."""
    if name not in frame:
        return frame
    parse: Callable[[str], tuple[int, int]] = parse_band if name == "age" else parse_span
    ranges = {label: parse(label) for label in present(frame[name]) if label not in (ALL, UNKNOWN)}
    widest_first = sorted(ranges, key=lambda label: (ranges[label][0] - ranges[label][1], label))
    clashes = [
        (wide, narrow)
        for wide, narrow in combinations(widest_first, 2)
        if ranges[wide][0] <= ranges[narrow][1] and ranges[narrow][0] <= ranges[wide][1]
    ]
    if name == "year":
        # Rolling periods, which are all of one length, are never added together.
        clashes = [pair for pair in clashes if len({ranges[label][1] - ranges[label][0] for label in pair}) > 1]
    if not clashes:
        return frame
    ids, count = group_ids(frame, [other for other in dimensions(frame) if other != name])
    live = np.ones(len(frame), bool)
    # Narrow subtotals go first, so that a wider one is compared with the finest bands alone.
    for wide in reversed(widest_first):
        inner = [narrow for outer, narrow in clashes if outer == wide and _within(ranges[narrow], ranges[wide])]
        subtotals = _subtotals(frame, name, wide, inner, ranges, ids, count, live) if inner else live & False
        if subtotals.any():
            live &= ~subtotals
            notes.tell(
                "files", f"{frame[FILE].iloc[subtotals.argmax()]}: {name} {wide} is a subtotal, and was set aside."
            )
    for wide, narrow in clashes:
        wide_rows, narrow_rows = (live & np.asarray(frame[name] == label) for label in (wide, narrow))
        both = narrow_rows & np.isin(ids, ids[wide_rows])
        if both.any():
            row = int(both.argmax())
            other = int(np.argmax(wide_rows & (ids == ids[row])))
            raise UserError(
                f"{place(frame, other)}: {name} {wide} overlaps {narrow} ({place(frame, row)}), so some would be "
                f"counted twice.\nCorrect the labels, or leave one out with the file's `exclude: {{{name}: {wide}}}`."
            )
    return frame[live].reset_index(drop=True)


def _within(inner: tuple[int, int], outer: tuple[int, int]) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _subtotals(
    frame: pd.DataFrame,
    name: str,
    wide: str,
    inner: list[str],
    ranges: dict[str, tuple[int, int]],
    ids: np.ndarray,
    count: int,
    live: Mask,
) -> Mask:
    """The rows for `wide`, if the file's narrower bands fill it and always add up to it."""
    inner = [label for label in inner if (live & np.asarray(frame[name] == label)).any()]
    covered = {unit for label in inner for unit in range(ranges[label][0], ranges[label][1] + 1)}
    if len(covered) <= ranges[wide][1] - ranges[wide][0]:
        return live & False
    inside = live & rows_where(frame[name], lambda label: label in inner)
    values = frame[VALUE].to_numpy()
    sums = np.bincount(ids[inside], values[inside], count)[ids]
    rows: Mask = live & np.asarray(frame[name] == wide) & (np.bincount(ids[inside], minlength=count)[ids] > 0)
    differs = np.abs(sums - values) > 0.05 + 1e-4 * values
    return rows & False if (rows & differs).any() else rows
