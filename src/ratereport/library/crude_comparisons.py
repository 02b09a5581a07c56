"""Groups compared by their crude rates, with no allowance for age."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ratereport.analysis.comparisons import comparison_columns
from ratereport.analysis.rates import NO_LIMITS, why_no_rate
from ratereport.library.counts import group_totals
from ratereport.library.pairs import Pairs, keys_for, known_levels, why_no_comparison
from ratereport.models.frames import Groups, Names, check_choice, check_level, check_per, outcome
from ratereport.stats.arrays import quotient
from ratereport.stats.crude_comparison import attributable_fraction, equal_rates, mid_p
from ratereport.stats.direct import WeightedCounts
from ratereport.stats.wald import wald_limits, wald_p


def compare_crude(
    frame: pd.DataFrame,
    variable: str,
    reference: Hashable | None = None,
    by: Names = None,
    interval: str = "exact",
    *,
    per: float = 100_000,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """Ratios, differences and attributable fractions of crude rates, paired as in `compare`.

    Rows may be totals, strata, or subjects with their person-time as `population`. `interval` is `exact`
    (conditional) or `lognormal`, and `p` is from the matching test. `mid_p_one_sided` is in the direction observed.
    `attributable` is the share of the group's events in excess of the reference rate, and `attributable_population`
    that excess as a share of both sides' events. Both are negative for a ratio below 1.
    """
    check_level(confidence)
    check_per(per)
    check_choice("interval", interval, ["exact", "lognormal"])
    groups, totals = group_totals(frame, keys_for(variable, by))
    pairs = Pairs.of(groups, variable, reference)
    group, other = pairs.sides(totals)
    ours, theirs = (
        WeightedCounts(side.events[:, None], quotient(per, side.population)[:, None]) for side in (group, other)
    )
    columns = comparison_columns(ours, theirs, confidence)
    ratio = columns["ratio"]
    log_ratio = np.log(np.where((ratio > 0) & np.isfinite(ratio), ratio, np.nan))
    log_error = np.where(np.isnan(log_ratio), np.nan, np.sqrt(quotient(1, group.events) + quotient(1, other.events)))
    if interval == "lognormal":
        columns["ratio_lower"], columns["ratio_upper"] = np.exp(wald_limits(log_ratio, log_error, confidence))
        columns["p"] = wald_p(log_ratio, log_error)
    one_sided = mid_p(group.events, group.population, other.events, other.population)
    excess = (ours.rate - theirs.rate) * group.population / per
    return pairs.table(
        **columns,
        ratio_log_se=log_error,
        mid_p=2 * one_sided,
        mid_p_one_sided=one_sided,
        attributable=attributable_fraction(ratio),
        attributable_lower=attributable_fraction(columns["ratio_lower"]),
        attributable_upper=attributable_fraction(columns["ratio_upper"]),
        attributable_population=quotient(excess, group.events + other.events),
        interval=interval,
        **outcome(why_no_comparison(group, other) | {NO_LIMITS: np.isnan(columns["ratio_upper"])}),
    )


def equal_rates_test(frame: pd.DataFrame, variable: str, by: Names = None) -> pd.DataFrame:
    """The chi-square test that the known levels of `variable` share one crude rate, within each group of `by`."""
    groups, totals = group_totals(frame, keys_for(variable, by))
    families, levels = Groups.of(groups.keys, by), Groups.of(groups.keys, variable)
    known = known_levels(groups, variable)
    cells = totals.map(lambda values: families.by_level(levels, np.where(known, values, 0)))
    events, population = cells.events, cells.population
    statistic, freedom, p = equal_rates(events, population)
    total = cells.map(lambda values: values.sum(axis=-1))
    missing = {"Fewer than two levels have any people": freedom == 0, "There are no events": total.events == 0}
    expected = population * quotient(total.events, total.population)[:, None]
    sparse = ((expected < 5) & (population > 0)).any(axis=-1)
    return families.table(
        variable=variable,
        chi_square=statistic,
        df=freedom.astype(int),
        p=p,
        **outcome(why_no_rate(total) | missing, {"A level expects under 5 events, so p is rough": sparse}),
    )
