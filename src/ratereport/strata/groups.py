"""The groups that a breakdown makes, and their order."""

import numpy as np
import pandas as pd

from ratereport.domain.categories import distinct, present, stack
from ratereport.domain.errors import UserError, listed, nearest
from ratereport.domain.labels import ALL, UNKNOWN, folded, natural, parse_sex
from ratereport.domain.structure import FILE_TOTAL
from ratereport.inputs.tally import Dataset


def as_in_data(level: str, labels: list[str], setting: str) -> str:
    for spelling in (level, parse_sex(level) or level):
        if match := [label for label in labels if folded(label) == folded(spelling)]:
            return match[0]
    raise UserError(f"`{setting}`: the data have no `{level}`. {nearest(level, labels)}")


def ordered_levels(data: Dataset, name: str, levels: list[str]) -> list[str]:
    if name in data.structures and data.structures[name].aside:
        raise UserError(
            f"`ordered`: the levels of `{name}` do not add up to the total, since {data.structures[name].why}.\n"
            "Remove it from `ordered`, or keep only levels that divide the population, with the file's `exclude`."
        )
    labels = present(groups_of(data, [name])[name])
    order = [as_in_data(level, labels, f"ordered.{name}") for level in levels]
    if order and (left := sorted(set(labels) - {*order, UNKNOWN})):
        raise UserError(f"`ordered.{name}` leaves out {listed(left)}.\nList every level, in order.")
    return order or data.level_order.get(name, [])


def categories_of(data: Dataset, column: pd.Series) -> list[str]:
    found = list(column.unique())
    if column.name == "cause":
        return found
    return [ALL, *(label for label in _in_order(data, column.name, found) if label != ALL)]


def groups_of(data: Dataset, breakdown: list[str]) -> pd.DataFrame:
    """The combinations of labels that occur, in order. An unknown label makes a group only if it has people."""
    if not breakdown:
        return pd.DataFrame(index=[0])
    own = [name for name in breakdown if name not in data.shared]
    tallies = (tally.once(["cause", *breakdown]) for tally in (data.events, data.population))
    groups = distinct(stack([distinct(tally.parts[own], own) for tally in tallies]), own)
    for name in own:
        if name == "sex" or UNKNOWN not in present(data.population.parts[name]):
            groups = groups[groups[name] != UNKNOWN]
    for name in breakdown:
        if name in data.shared:
            levels = distinct(data.events.parts[[name]], [name])
            if season := data.calendar.seasons.get(name):
                levels = pd.DataFrame({name: pd.Categorical(pd.Index(season.labels, dtype="str"))})
            groups = groups.merge(levels, how="cross") if len(groups.columns) else levels
        groups = groups[groups[name] != FILE_TOTAL]
    ranks = [{label: at for at, label in enumerate(_in_order(data, name, present(groups[name])))} for name in breakdown]
    order = np.lexsort([groups[name].astype(str).map(rank) for name, rank in zip(breakdown, ranks, strict=True)][::-1])
    return groups[breakdown].iloc[order].reset_index(drop=True)


def _in_order(data: Dataset, name: str, labels: list[str]) -> list[str]:
    found = set(labels)
    rest = sorted(labels, key=lambda label: (label == UNKNOWN, natural(label)))
    seasons = data.calendar.seasons[name].labels if name in data.calendar.seasons else []
    return [label for label in dict.fromkeys([*data.level_order.get(name, []), *seasons, *rest]) if label in found]
