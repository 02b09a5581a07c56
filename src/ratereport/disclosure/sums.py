"""Every count that a reader sees or can infer, as a sum of cells of the finest table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from ratereport.analysis.families import families
from ratereport.domain.categories import Ints, Mask, first_rows, group_ids
from ratereport.domain.labels import ALL, UNKNOWN
from ratereport.strata.cube import SEXES, Strata
from ratereport.strata.finest import Finest

# Areas are protected this many at a time, so that the work grows in step with their number.
_AREAS_IN_BLOCK = 16


@dataclass(frozen=True)
class Sums:
    """`members` says which columns, each a kind of event in a unit, every sum adds up.

    The first sums are the cube's series. The others are not published but follow from what is, such as a total less
    its females and males. `totals` says over which variables each sum is a total, and `depth` counts those, and cause.
    `like` is a series for the same people as each, or -1 where those are of unknown sex or area.
    By column, `kind` and `area` number the kind of event and its place, `unusual` is unknown sex, area or cause, or
    what a level's parts leave of it, and `possible` is false for the wrong sex, and for events of no group, whose
    number is no secret. A reader knows that each row of `ties` sums to zero, whatever is hidden.
    """

    members: sparse.csc_array
    series: int
    totals: Mask
    depth: Ints
    like: Ints
    sex: Ints
    unusual: Mask
    possible: Mask
    kind: Ints
    area: Ints
    ties: sparse.csc_array

    @cached_property
    def by_row(self) -> sparse.csr_array:
        return self.members.tocsr()

    @cached_property
    def blocks(self) -> list[Ints]:
        """The columns of each block. Areas are dealt out by name, so that the blocks are the same in every edition."""
        block = self.area % max(1, round((self.area.max() + 1) / _AREAS_IN_BLOCK))
        return [np.flatnonzero(block == number) for number in range(block.max() + 1)]


def sums_of(strata: Strata, finest: Finest) -> Sums:
    series, kinds = strata.yearly.series, finest.kinds
    units = finest.units.astype(str).reindex(range(finest.events.shape[2]))
    variables = list(series.columns[1:])
    rows = series.astype(str).assign(cause=series["cause"].cat.codes.astype(int))
    # A kind of event that is no cause by itself, such as codes that match none, is a residual like any other.
    causes = np.vstack([kinds, np.eye(kinds.shape[1], dtype=bool)[finest.implied]])
    groups = rows[variables].drop_duplicates() if variables else rows[variables].head(1)
    residuals = [groups.assign(cause=cause) for cause in range(len(kinds), len(causes))]
    for family in families(series, strata.breakdowns):
        if (units[family.variable] == UNKNOWN).any():
            residuals.append(rows.iloc[family.members].assign(**{family.variable: UNKNOWN}))
    everything = pd.concat([rows, *residuals]).drop_duplicates(ignore_index=True)

    totals = (everything[variables] == ALL).to_numpy(bool)
    nested = [name for name in variables if name in finest.structures]
    reach = _reach(units, finest, nested)
    pairs = []
    for pattern in np.unique(totals, axis=0) if variables else [totals[0]]:
        kept = [name for name, is_total in zip(variables, pattern, strict=True) if not is_total or name in nested]
        chosen = everything[(totals == pattern).all(axis=1)][["cause", *kept]].reset_index(names="_sum")
        pairs.append(chosen.merge(reach[["_unit", *kept]], **({"on": kept} if kept else {"how": "cross"})))
    joined = pd.concat(pairs)
    pair, kind = np.nonzero(causes[joined["cause"]])
    places = joined["_sum"].to_numpy()[pair], kind * len(units) + joined["_unit"].to_numpy()[pair]
    matrix = sparse.csc_array((np.ones(len(pair)), places), (len(everything), kinds.shape[1] * len(units)))

    sex = pd.Index(SEXES).get_indexer(units["sex"]) if "sex" in units else np.full(len(units), -1)
    odd = np.zeros(len(units), bool)
    for name in units:
        holders = finest.structures[name].within.values() if name in nested else []
        odd |= units[name].isin([UNKNOWN, *holders]).to_numpy()
    unusual = odd | finest.leftover[:, None]
    of_no_group = np.zeros(len(units), bool)
    for name in (name for name in units if name not in series or UNKNOWN not in series[name].cat.categories):
        of_no_group |= (units[name] == UNKNOWN).to_numpy()
    possible = np.tile(~of_no_group, (len(unusual), 1))
    for cause, own in strata.one_sex.items():
        possible[kinds[series["cause"].cat.categories.get_loc(cause)]] &= sex != 1 - SEXES.index(own)
    depth = totals.sum(axis=1) + ((everything["cause"] == 0) & strata.has_total).to_numpy()
    people = everything.groupby(variables, sort=False).ngroup() if variables else np.zeros(len(everything), int)
    like = first_rows(np.asarray(people), people.max() + 1)[people]
    return Sums(
        matrix,
        len(rows),
        totals,
        depth,
        np.where(like < len(rows), like, -1),
        np.tile(sex, kinds.shape[1]),
        unusual.ravel(),
        possible.ravel(),
        np.repeat(np.arange(kinds.shape[1]), len(units)),
        np.tile(_areas(finest), kinds.shape[1]),
        _ties(series, finest, matrix),
    )


def _reach(units: pd.DataFrame, finest: Finest, nested: list[str]) -> pd.DataFrame:
    """A row for each unit under each label that holds it, All included, for the variables whose levels nest."""
    reach = units.reset_index(names="_unit")
    for name in nested:
        structure = finest.structures[name]
        chains = {label: structure.holders(label) for label in reach[name].unique()}
        chains = {label: chain if chain[-1] in structure.beside else [*chain, ALL] for label, chain in chains.items()}
        reach = reach.assign(**{name: reach[name].map(chains)}).explode(name).astype({name: str})
    return reach


def _ties(series: pd.DataFrame, finest: Finest, members: sparse.csc_array) -> sparse.csc_array:
    """For two sets of levels with the same sum, such as races and origins: one set's series less the other's."""
    rows = [sparse.csc_array((0, members.shape[1]))]
    for name, structure in finest.structures.items():
        ids, count = group_ids(series, [other for other in series if other != name])
        for one, other in structure.ties:
            sign = series[name].isin(one).to_numpy(float) - series[name].isin(other).to_numpy(float)
            rows.append(sparse.csr_array((sign, (ids, np.arange(len(series)))), (count, members.shape[0])) @ members)
    return sparse.vstack(rows, "csc")


def _areas(finest: Finest) -> Ints:
    """For each unit, its level of the variable that has most. Where sets of levels are tied, none can be taken
    apart."""
    units = finest.units
    if len(units.columns) and not any(finest.structures[name].ties for name in units if name in finest.structures):
        return np.asarray(units[max(units, key=lambda name: units[name].nunique())].cat.codes, np.int64)
    return np.zeros(finest.events.shape[2], np.int64)
