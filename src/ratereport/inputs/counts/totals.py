"""Total rows: set aside, checked against their parts, and used where a part is unknown."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ratereport.domain.categories import constant, rows_where, shared_ids, stack
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, UNKNOWN
from ratereport.domain.notes import Notes
from ratereport.domain.structure import UNLISTED
from ratereport.domain.wording import said
from ratereport.inputs.tally import COVER, FILE, VALUE, Tally, dimensions, place, stratum

_COVER_BITS = 32


def separate_totals(
    frame: pd.DataFrame, what: str, if_different: str, notes: Notes, aside: dict[str, list[str]] | None = None
) -> Tally:
    """`aside` has the labels of each column that are no part of its totals."""
    names = dimensions(frame)
    pattern = np.zeros(len(frame), np.int32)
    for bit, name in enumerate(names):
        pattern[rows_where(frame[name], lambda label: label == ALL)] |= 1 << bit
    if not pattern.any():
        return replace(Tally.of(frame), aside=aside or {})
    files = listed(frame[FILE].cat.categories)
    if pattern.all():
        raise UserError(
            f"{files}: every row is a total of some kind, so there are no strata to add up.\n"
            "Export the full cross-tabulation, or choose one layer with `where`, as in `{Sex: All}`."
        )
    tally = replace(Tally.of(frame[pattern == 0].reset_index(drop=True)), aside=aside or {})
    unit = rounding_unit(frame[VALUE].to_numpy(), what)
    differing = bit = 0
    placed = False
    for kind in sorted(np.unique(pattern[pattern > 0]).tolist(), key=lambda kind: (kind.bit_count(), kind)):
        totals = frame[(pattern == kind) & frame[VALUE].notna()].reset_index(drop=True)
        spanned = [name for index, name in enumerate(names) if kind >> index & 1]
        part_ids, total_ids, count = shared_ids(tally.parts, totals, [name for name in names if name not in spanned])
        counted = tally.adding_up(tally.parts, apart=set(names) - set(spanned))
        values = np.where(counted, tally.parts[VALUE], 0)
        known = np.bincount(part_ids, np.nan_to_num(values), count)[total_ids]
        has_unknown = np.bincount(part_ids, np.isnan(values), count)[total_ids] > 0
        slack = unit / 2 * (np.bincount(part_ids, minlength=count)[total_ids] + 1) + 1e-9 * known
        excess = totals[VALUE].to_numpy() - known
        short, over = excess < -slack, (excess > slack) & ~has_unknown
        policy = if_different
        if policy == "stop" and what == "events" and _is_slight(excess[over], totals[VALUE].to_numpy(), over):
            policy = "use_totals"
        # Events of no known year can be placed nowhere.
        policy = "use_parts" if policy == "use_totals" and "year" in spanned else policy
        refused = {"stop": short | over, "use_totals": short, "use_parts": short & False}[policy]
        if refused.any():
            raise _mismatch(totals, int(refused.argmax()), spanned, known, what)
        differing += int((short | over).sum())
        useful = has_unknown & ~short
        if useful.any() and bit < _COVER_BITS:
            covered = np.isnan(values) & np.isin(part_ids, total_ids[useful])
            tally.parts[COVER] = tally.parts[COVER] | (covered.astype(np.uint32) << np.uint32(bit))
            remainders = totals[useful].assign(**{VALUE: excess[useful].clip(0), COVER: np.uint32(1 << bit)})
            tally.remainders = stack([tally.remainders, remainders])
            bit += 1
        if policy == "use_totals" and over.any():
            placed = True
            unplaced = {name: constant(UNLISTED if name == "cause" else UNKNOWN, int(over.sum())) for name in spanned}
            tally.parts = stack([tally.parts, Tally.of(totals[over].assign(**unplaced, **{VALUE: excess[over]})).parts])
    checked = f"{files}: total rows for the {what} were checked against their parts and set aside"
    notes.tell("files", f"{checked}: {int((pattern > 0).sum()):,}.")
    if differing:
        used = said("parts_used") if not placed else said("excess_unknown")
        notes.warn(
            "files",
            f"{files}: totals that are not the sum of their parts: {differing:,}. {used}",
            for_readers=said(f"totals_differ.{what}").then(used),
        )
    return tally


def _is_slight(excess: np.ndarray, totals: np.ndarray, rows: np.ndarray) -> bool:
    """Agencies' totals often include a few events of unknown age or sex that have no row of their own."""
    return bool(excess.sum() <= 0.01 * totals.sum() and (excess <= np.maximum(2, 0.05 * totals[rows])).all())


def rounding_unit(values: np.ndarray, what: str) -> float:
    """How coarsely the numbers are rounded. Whole counts of events are exact."""
    values = pd.unique(values)
    values = values[np.isfinite(values)]
    for unit in (1000, 100, 10, 5) if len(values) >= 20 else ():
        if not (values % unit).any():
            return unit
    if not (values % 1).any():
        return 0 if what == "events" else 1
    return next((unit for unit in (0.1, 0.01) if np.allclose(values / unit, np.round(values / unit), 0, 1e-4)), 0.001)


def _mismatch(totals: pd.DataFrame, row: int, spanned: list[str], known: np.ndarray, what: str) -> UserError:
    total = totals[VALUE].iloc[row]
    if total > known[row]:
        mend = (
            "If the file leaves out suppressed or zero rows, export it with them. If the total also holds people of "
            f"unknown or unlisted {listed(spanned)}, set `data.totals_differ: use_totals`."
        )
    else:
        mend = "If some rows are subtotals, leave them out with the file's `exclude`."
    return UserError(
        f"{place(totals, row)}: the total {what} over {listed(spanned)} for {stratum(totals, row)} is {total:,.10g}, "
        f"but its parts add up to {known[row]:,.10g}.\n{mend} To ignore the totals, set `data.totals_differ: "
        "use_parts`."
    )
