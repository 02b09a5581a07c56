"""Years of potential life lost, in all and standardised."""

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, keyed
from ratereport.analysis.rates import Method, with_limits
from ratereport.domain.bands import parse_band
from ratereport.domain.categories import first_reason
from ratereport.domain.errors import UserError, listed
from ratereport.stats.arrays import Floats, quotient
from ratereport.stats.direct import WeightedCounts
from ratereport.stats.life_lost import life_lost, years_lost
from ratereport.strata.cube import Cube


def loss_weights(cube: Cube, cutoff: int, per: float) -> tuple[Floats, Floats]:
    """The years lost by a death in each band, and the standard's shares of the ages before the cutoff, times `per`.

    The shares are by series, and NaN for a cause that has no such ages.
    """
    try:
        lost = years_lost([parse_band(label) for label in cube.bands], cutoff)
    except ValueError:
        raise UserError(
            f"`ypll`: age {cutoff} falls inside a band of {listed(cube.bands, 30)}.\nChoose an age at which a "
            "band starts."
        ) from None
    if not lost.any():
        raise UserError(f"`ypll`: the report has no ages under {cutoff}.\nRaise it, or remove it.")
    sizes = np.sum(cube.standard.sizes, axis=0) * (lost > 0) * cube.ages[:, None]
    return lost, quotient(per * sizes, sizes.sum(axis=-1, keepdims=True))


def life_lost_table(cube: Cube, cutoff: int, method: Method) -> pd.DataFrame:
    lost, shares = loss_weights(cube, cutoff, method.per)
    events = cube.by_age.events
    total = life_lost(WeightedCounts(events, np.ones_like(events)), lost, method.level)
    rate = life_lost(WeightedCounts.of(events, cube.by_age.population, shares), lost, method.level)
    reasons = {"A count or a population before the cutoff age is not available": np.isnan(total[0] + rate[0])}
    return keyed(cube).assign(
        **with_limits("ypll", *total),
        **with_limits("ypll_rate", *rate),
        note=first_reason(reasons),
        **{BASIS: events[..., lost > 0].sum(axis=-1).ravel()},
    )
