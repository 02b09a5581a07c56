"""Merging age bands that are too thin, in the same way for every group so that their rates stay comparable."""

import numpy as np

from ratereport.config.small_numbers import Remedies
from ratereport.domain.bands import Band, parse_band
from ratereport.strata.cube import Cube

# Empty bands in a smaller group are left, or all would be merged for a rate that is unreliable anyway.
_ENOUGH_EVENTS = 20


def sturdier_bands(cube: Cube, remedies: Remedies) -> list[Band]:
    """Working down from the oldest, where numbers are thinnest, each band takes in younger ones until it suffices."""
    bands = [parse_band(label) for label in cube.bands]
    people, events = (
        np.where(cube.ages[:, None], values, np.inf) for values in (cube.by_age.population, cube.by_age.events)
    )
    people = people[cube.total.population > 0]
    events = events[(cube.total.events >= _ENOUGH_EVENTS) & (remedies.empty_cells == "merge")]

    def joins_next(at: int) -> bool:
        """Bands are not merged across a gap, or across the edge of a cause's own ages."""
        adjoins = at + 1 < len(bands) and bands[at].last + 1 == bands[at + 1].first
        return adjoins and bool((cube.ages[:, at] == cube.ages[:, at + 1]).all())

    merged: list[Band] = []
    end = len(bands)
    for start in reversed(range(len(bands))):
        thin = (people[:, start:end].sum(axis=1) < remedies.merge_bands_below).any()
        thin = thin or (events[:, start:end].sum(axis=1) == 0).any()
        if thin and start > 0 and joins_next(start - 1):
            continue
        band = Band(bands[start].first, bands[end - 1].last)
        if thin and merged and joins_next(end - 1):
            band = Band(band.first, merged.pop().last)
        merged.append(band)
        end = start
    return merged[::-1]
