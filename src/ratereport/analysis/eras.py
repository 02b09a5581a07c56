"""Which years a cause's trends use, and where they step, given the declared breaks in series."""

from dataclasses import dataclass

import numpy as np

from ratereport.config.trend import Break
from ratereport.domain.errors import UserError, nearest
from ratereport.domain.labels import ALL, folded
from ratereport.stats.arrays import Floats
from ratereport.strata.cube import Cube


@dataclass(frozen=True)
class Era:
    """Trends start at the period `start`, and have a step at each of the years in `steps`."""

    start: int = 0
    steps: tuple[int, ...] = ()

    def design(self, time: Floats) -> Floats:
        """The centred year, then an indicator for each step."""
        return np.column_stack([time - time.mean(), time[:, None] >= np.array(self.steps, float)])


def breaks_of(cause: str, causes: list[str], breaks: list[Break]) -> list[Break]:
    """A break in a lone cause is also a break in the total."""
    if unknown := [name for each in breaks for name in each.causes if folded(name) not in map(folded, causes)]:
        raise UserError(f"`breaks`: there is no cause `{unknown[0]}`. {nearest(unknown[0], causes)}")
    lone = len(causes) == 2 and cause == ALL
    found = [each for each in breaks if lone or not each.causes or folded(cause) in map(folded, each.causes)]
    return sorted(found, key=lambda each: each.year)


def era_of(cause: str, cube: Cube, breaks: list[Break]) -> Era:
    """A break outside the years of the data has no effect."""
    firsts = [period.first for period in cube.periods]
    causes = list(cube.series["cause"].cat.categories)
    inside = [each for each in breaks_of(cause, causes, breaks) if firsts[0] < each.year <= firsts[-1]]
    at = {each.year: int(np.searchsorted(firsts, each.year)) for each in inside}
    start = max((at[each.year] for each in inside if each.trend == "after"), default=0)
    return Era(start, tuple(sorted({firsts[place] for place in at.values() if place > start})))
