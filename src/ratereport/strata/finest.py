"""The finest table of events, of which every published count is a sum. Disclosure control reasons about it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.domain.categories import Mask, distinct, positions, present, recode, rows_where, shared_ids, stack
from ratereport.domain.labels import ALL
from ratereport.domain.periods import Span
from ratereport.domain.structure import OVERLAPPING, PARTITION, Structure
from ratereport.inputs.tally import VALUE, Dataset
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import Strata


@dataclass(frozen=True)
class Finest:
    """`events` is by period, kind, unit and band, with a last band for unknown age. NaN is a count that is not known.

    A unit is a combination of all the breakdown variables, Unknown included. A kind is a set of events that belong to
    the same causes; `kinds` says which, by cause and kind. Where a level holds others, its own kind or unit has only
    what they leave of it. `leftover` marks those kinds, and `implied` the kinds whose count follows by subtraction.
    `structures` are those of the variables whose levels do not simply add up.
    """

    events: Floats
    units: pd.DataFrame
    kinds: Mask
    leftover: Mask
    implied: Mask
    structures: dict[str, Structure]


def finest_table(data: Dataset, strata: Strata) -> Finest:
    cube = strata.yearly
    names = list(dict.fromkeys([*cube.series.columns[1:], *(["sex"] if cube.standard.by_sex else [])]))
    structures = {name: each for name, each in data.structures.items() if name in ("cause", *names) and each.aside}
    events = data.events.once(["cause", *names]).parts
    for name, structure in structures.items():
        events = _less_what_they_hold(events, name, structure)
    found = [distinct(events[names], names)]
    if names and not set(names) & set(data.shared):
        found.append(distinct(data.population.once(names).parts[names], names))
    units = distinct(stack(found), names).astype(str) if names else pd.DataFrame(index=[0])
    units = units.sort_values(names, ignore_index=True).astype("category")
    ours, theirs, count = shared_ids(units, events, names)
    unit_of = np.zeros(count, np.int64)
    unit_of[ours] = np.arange(len(units))

    labels = [ALL]
    if "cause" in events:
        labels = sorted({*present(events["cause"]), *(part for parts in data.causes.values() for part in parts)})
    causes = structures.get("cause", Structure(PARTITION, ""))
    kinds, kind_of = np.unique(_memberships(data, strata, labels, causes), axis=1, return_inverse=True)
    kind_of = kind_of.reshape(len(labels), -1)
    band = positions(events["age"], cube.bands, absent=len(cube.bands))
    kind = kind_of[positions(events["cause"], labels) if "cause" in events else 0, band]
    years = [str(Span(period.first, period.last)) for period in cube.periods]
    year = positions(events["year"], years) if "year" in events else 0
    shape = (len(years), kinds.shape[1], len(units), len(cube.bands) + 1)
    at = ((year * shape[1] + kind) * shape[2] + unit_of[theirs]) * shape[3] + band
    counts = np.bincount(at, events[VALUE].to_numpy(), int(np.prod(shape))).reshape(shape).astype(float, copy=False)
    if structures:
        # Levels that overlap leave less than nothing. Protecting them as if they did not is the safe side.
        counts = counts.clip(0)

    leftover = (kinds.sum(axis=0) == strata.has_total) & (len(kinds) > 1) & (kinds[0] == strata.has_total)
    leftover[kind_of[np.isin(labels, list(causes.within.values()))]] = True
    is_cause = (kinds.sum(axis=1) == 1) @ kinds
    implied = ~is_cause & kinds.any(axis=0) & ~(leftover & (kinds.sum(axis=0) == 1) & (causes.kind == OVERLAPPING))
    pooled = np.add.reduceat(counts, cube.period_starts(strata.pool_years), 0)
    return Finest(pooled, units, kinds, leftover, implied, structures)


def _less_what_they_hold(events: pd.DataFrame, name: str, structure: Structure) -> pd.DataFrame:
    """With each held level's rows again, as negative rows of its holder."""
    held = events[rows_where(events[name], structure.within.__contains__)]
    return stack([events, held.assign(**{name: recode(held[name], structure.within.__getitem__), VALUE: -held[VALUE]})])


def _memberships(data: Dataset, strata: Strata, labels: list[str], structure: Structure) -> Mask:
    """For each cause, whether it has the events of each label in each band, with unknown age as the last."""
    cube, found = strata.yearly, []
    chains = [structure.holders(label) for label in labels]
    for series in np.flatnonzero((cube.series.iloc[:, 1:] == ALL).all(axis="columns")):
        if (cause := cube.series["cause"].iloc[series]) == ALL:
            has_label = [chain[-1] not in structure.beside for chain in chains]
        else:
            has_label = [not set(chain).isdisjoint(data.causes[cause]) for chain in chains]
        found.append(np.outer(has_label, np.append(cube.ages[series], cube.ages[series].all())).ravel())
    return np.array(found)
