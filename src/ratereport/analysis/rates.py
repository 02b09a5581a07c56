"""The tables of crude, standardised and age-specific rates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, DOMINANT, THINNEST, keyed
from ratereport.domain.categories import Mask, constant, first_reason
from ratereport.stats.arrays import Floats, Limits, quotient
from ratereport.stats.direct import WeightedCounts, standardised_limits
from ratereport.stats.poisson import count_limits, normal
from ratereport.strata.cube import Counts, Cube

if TYPE_CHECKING:
    from ratereport.config.model import Config

SECOND = "_second"
NO_LIMITS = "The chosen interval method gives no limits for these counts"


@dataclass(frozen=True)
class Method:
    """How rates are scaled, and how their limits are found. `substitute` stands in for a stratum's zero count."""

    per: float = 100_000
    level: float = 0.95
    interval: str = "gamma"
    crude_interval: str = "exact"
    substitute: float = 0
    second_level: float | None = None

    @classmethod
    def of(cls, config: "Config") -> "Method":
        substitute, second = config.remedies.substitute, config.second_confidence
        return cls(config.per, config.confidence, config.interval, config.crude_interval, substitute, second)


def crude_columns(counts: Counts, name: str, method: Method, hidden: Mask | None = None) -> dict[str, Floats]:
    """The `hidden` counts get no limits. Their stand-ins all differ, so those would be slow to find."""
    scale = quotient(method.per, counts.population)
    events = counts.events if hidden is None else np.where(hidden, np.nan, counts.events)

    def limits(level: float) -> Limits:
        return count_limits(method.crude_interval, events, counts.population, level, counts.squares).times(scale)

    return {
        "events": counts.events,
        "population": counts.population,
        **with_limits(name, counts.events * scale, limits(method.level)),
        **second_limits(name, method, limits),
    }


def second_limits(name: str, method: Method, limits: Callable[[float], Limits]) -> dict[str, Floats]:
    """The columns for the second level, if there is one."""
    if not method.second_level:
        return {}
    lower, upper = limits(method.second_level)
    return {f"{name}{SECOND}_lower": lower.ravel(), f"{name}{SECOND}_upper": upper.ravel()}


def with_limits(name: str, estimate: Floats, limits: Limits) -> dict[str, Floats]:
    return {name: estimate.ravel(), f"{name}_lower": limits.lower.ravel(), f"{name}_upper": limits.upper.ravel()}


def weighted_counts(strata: Counts, shares: Floats, substitute: float = 0) -> WeightedCounts:
    filled = _with_substitute(strata, substitute)
    return WeightedCounts.of(filled.events, strata.population, shares, filled.squares)


def _with_substitute(strata: Counts, substitute: float) -> Counts:
    if not substitute:
        return strata
    squares = None if strata.squares is None else np.where(strata.events == 0, substitute, strata.squares)
    return Counts(np.where(strata.events == 0, substitute, strata.events), strata.population, squares)


def as_printed(cube: Cube, substitute: float = 0) -> Counts:
    """The strata of the standard, with stand-ins scaled to give just the rate and error that their row is printed with.

    Whatever is worked out from them then says no more than those digits do.
    """
    strata, shares = cube.weighted()
    if cube.printed is None:
        return strata
    (rate, error), filled = cube.printed, _with_substitute(strata, substitute)
    own, is_printed = weighted_counts(filled, shares), np.isfinite(rate)[..., None]
    spread, filled_spread = (each.events if each.squares is None else each.squares for each in (strata, filled))
    return Counts(
        np.where(is_printed, filled.events * quotient(rate, own.rate)[..., None], strata.events),
        strata.population,
        np.where(is_printed, filled_spread * quotient(error**2, own.variance)[..., None], spread),
    )


def events_behind(strata: Counts, shares: Floats) -> Floats:
    """The events on which a standardised rate rests. Stand-ins add up to a whole number only to within rounding."""
    return np.asarray(np.where(shares > 0, strata.events, 0).sum(axis=-1).round(9))


def why_no_rate(counts: Counts) -> dict[str, np.ndarray]:
    return {
        "The number of events is blank or suppressed in the source": np.isnan(counts.events),
        "The population is not known": np.isnan(counts.population),
        "There is no population": counts.population == 0,
    }


def rate_columns(total: Counts, strata: Counts, shares: Floats, standard: str, method: Method) -> dict[str, Any]:
    """The estimate columns of the rates table, with a row for each element of `total`."""
    weighted = weighted_counts(strata, shares * method.per, method.substitute)
    basis = events_behind(strata, shares)
    unplaced = (basis == 0) & (total.events > 0)
    error, (lower, upper) = standardised_limits(method.interval, weighted, strata.population, method.level)
    standardised = {"": weighted.rate, "_se": error, "_lower": lower, "_upper": upper}
    columns = crude_columns(total, "crude", method)
    columns |= {f"standardised{part}": np.where(unplaced, np.nan, values) for part, values in standardised.items()}
    wider = second_limits(
        "standardised",
        method,
        lambda level: standardised_limits(method.interval, weighted, strata.population, level)[1],
    )
    columns |= {name: np.where(unplaced.ravel(), np.nan, values) for name, values in wider.items()}
    reasons = why_no_rate(total) | {
        "The number of events in an age band is blank or suppressed in the source": np.isnan(basis),
        "The population of an age band is not known": (np.isnan(strata.population) & (shares > 0)).any(axis=-1),
        "An age band has no population, so the rate cannot be standardised": np.isnan(weighted.rate),
        "No event can be placed in a stratum of the standard": unplaced,
        NO_LIMITS: np.isnan(upper),
    }
    return {
        **{name: values.ravel() for name, values in columns.items()},
        "interval": constant(method.interval, basis.size),
        "standard": constant(standard, basis.size),
        "note": first_reason(reasons),
        BASIS: basis.ravel(),
    }


def rates_table(cube: Cube, method: Method, exact: Cube | None = None) -> pd.DataFrame:
    """`exact` has the true counts, where the cube has stand-ins: those cannot show that one stratum dominates."""
    if not cube.has_counts:
        return _published_rates(cube, method)
    strata, shares = cube.weighted()
    columns = rate_columns(cube.total, as_printed(cube, method.substitute), shares, cube.standard.name, method)
    checks = {
        BASIS: events_behind(strata, shares),
        THINNEST: np.where(shares > 0, strata.population, np.inf).min(axis=-1),
        DOMINANT: weighted_counts(*(exact or cube).weighted()).dominant.any(axis=-1),
    }
    return keyed(cube).assign(**columns | {name: values.ravel() for name, values in checks.items()})


def age_specific_table(cube: Cube, method: Method) -> pd.DataFrame:
    columns = {
        name: values.ravel() for name, values in crude_columns(cube.by_age, "rate", method, cube.guessed).items()
    }
    return cube.keys_by_age().assign(**columns, note=first_reason(why_no_rate(cube.by_age)))


def _published_rates(cube: Cube, method: Method) -> pd.DataFrame:
    """Rates as their publisher gave them, with normal limits from their standard errors."""
    assert cube.published is not None
    (rate, error), table = cube.published, keyed(cube)
    lower, upper = normal(rate, error**2, method.level)
    return table.assign(
        **dict.fromkeys(["events", "population", "crude", "crude_lower", "crude_upper"], np.nan),
        standardised=rate.ravel(),
        standardised_se=error.ravel(),
        standardised_lower=lower.ravel(),
        standardised_upper=upper.ravel(),
        **second_limits("standardised", method, lambda level: normal(rate, error**2, level)),
        interval=constant("normal", len(table)),
        standard=constant(cube.standard.name, len(table)),
        note=first_reason({"The file has no rate for this": np.isnan(rate)}),
        **{BASIS: np.nan, THINNEST: np.nan, DOMINANT: False},
    )
