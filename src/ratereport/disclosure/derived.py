"""Results that are worked out from published values alone, so that they can reveal nothing more."""

import numpy as np
import pandas as pd

from ratereport.analysis.columns import PERIOD, keyed
from ratereport.analysis.families import families
from ratereport.analysis.rates import with_limits
from ratereport.domain.categories import constant, first_reason, stack
from ratereport.domain.labels import ALL
from ratereport.stats.arrays import Floats, quotient
from ratereport.stats.funnel import TAILS, funnel_limits, overdispersion, zones
from ratereport.stats.inequality import inequality
from ratereport.strata.cube import Cube, Strata

FEWEST_IN_FUNNEL = 8
FEWEST_ORDERED = 3
_POSITIONS = ["far above", "far below", "above", "below", "within"]


def _column(rates: pd.DataFrame, cube: Cube, name: str) -> Floats:
    return np.asarray(rates[name].to_numpy(float).reshape(len(cube.series), len(cube.periods)))


def inequality_table(strata: Strata, rates: pd.DataFrame, level: float) -> pd.DataFrame | None:
    """The indices for each ordered variable, from its first level to its last."""
    cube, tables = strata.reported, []
    for group in families(cube.series, strata.breakdowns):
        if group.variable not in strata.ordered or (grid := group.in_order()).shape[1] < FEWEST_ORDERED:
            continue
        columns = ("standardised", "standardised_se", "population")
        rate, error, people = (_column(rates, cube, name)[grid].swapaxes(1, 2) for name in columns)
        found = inequality(rate, error, people, level)
        table = keyed(cube, grid[:, 0])
        reasons = {
            "The rate of one of the groups is not shown": np.isnan(found.slope),
            "The fitted line falls below zero, so there is no relative index": np.isnan(found.relative),
        }
        tables.append(
            table.assign(
                **{group.variable: constant(ALL, len(table))},
                variable=constant(group.variable, len(table)),
                **with_limits("sii", found.slope, found.slope_limits),
                **with_limits("rii", found.relative, found.relative_limits),
                note=first_reason(reasons),
            )
        )
    return stack(tables) if tables else None


def funnel_table(strata: Strata, rates: pd.DataFrame) -> pd.DataFrame | None:
    """Each area against everyone in the latest period. `expected` is the area's events if its rate were everyone's."""
    cube, tables = strata.reported, []
    rate, events = (_column(rates, cube, name)[:, -1] for name in ("standardised", "events"))
    totals = cube.series.index[(cube.series.iloc[:, 1:] == ALL).all(axis="columns")]
    for group in families(cube.series, [each for each in strata.breakdowns if len(each) == 1]):
        if group.variable in (*strata.ordered, *strata.shared):
            continue
        for family in range(group.count):
            members = group.members[group.family == family]
            ratio = quotient(rate[members], rate[totals[totals < members[0]][-1]])
            expected = quotient(events[members], ratio)
            if (shown := expected > 0).sum() < FEWEST_IN_FUNNEL:
                continue
            members, ratio, expected = members[shown], ratio[shown], expected[shown]
            dispersion = max(overdispersion(events[members], expected), 1.0)
            inner, outer = (funnel_limits(expected, tail, dispersion) for tail in TAILS)
            table = keyed(cube, members)
            table = table[table[PERIOD] == len(cube.periods) - 1]
            tables.append(
                table.assign(
                    variable=constant(group.variable, len(table)),
                    expected=expected,
                    ratio=ratio,
                    inner_lower=inner.lower,
                    inner_upper=inner.upper,
                    outer_lower=outer.lower,
                    outer_upper=outer.upper,
                    dispersion=dispersion,
                    position=first_reason(dict(zip(_POSITIONS, zones(ratio, inner, outer), strict=True))),
                    note=constant("", len(table)),
                )
            )
    return stack(tables) if tables else None
