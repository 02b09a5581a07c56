"""Crude and stratum-specific rates of a table."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ratereport.analysis.rates import NO_LIMITS, Method, crude_columns, why_no_rate
from ratereport.domain.errors import UserError
from ratereport.library.counts import group_totals
from ratereport.library.records import Records
from ratereport.models.frames import Names, check_choice, check_level, check_per, names, outcome
from ratereport.stats.arrays import quotient
from ratereport.stats.poisson import exact_poisson

CRUDE_INTERVALS = ["exact", "byar", "normal", "lognormal", "binomial"]


def crude_rates(
    frame: pd.DataFrame,
    by: Names = None,
    interval: str = "exact",
    *,
    records: pd.DataFrame | None = None,
    per: float = 100_000,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """`events` over `population` for each group: `rate`, its standard error and limits, and `rse` in percent.

    Rows are added up within `by`, so they may be strata or subjects. With `age` in `by` the rates are age-specific.
    `interval` is exact, byar, normal, lognormal or binomial. `records` is as for `standardise`: where people have
    repeat events, the limits are Dobson's whatever was asked for, and the `interval` column says so.
    """
    check_level(confidence)
    check_per(per)
    check_choice("interval", interval, CRUDE_INTERVALS)
    counted = None if records is None else Records.of(frame, records)
    groups, total = group_totals(counted.frame if counted else frame, names(by))
    if counted:
        total = replace(total, squares=counted.squares(groups.ids, len(groups)))
    events, squares = total.events, total.events if total.squares is None else total.squares
    spared = 1 - quotient(events, total.population) if interval == "binomial" else np.ones(())
    variance = np.where(squares > events, squares, events * np.where(spared < 0, np.nan, spared))
    columns = crude_columns(total, "rate", Method(per, confidence, crude_interval=interval))
    error = np.sqrt(variance) * quotient(per, total.population)
    return groups.table(
        **columns,
        rate_se=error,
        rse=100 * quotient(error, columns["rate"]),
        interval=np.where(squares > events, "dobson", interval),
        **outcome(why_no_rate(total) | {NO_LIMITS: np.isnan(columns["rate_upper"])}),
    )


def poisson_factors(events: Iterable[int] = range(1, 100), *, confidence: float = 0.95) -> pd.DataFrame:
    """What a crude rate that rests on so many events is multiplied by to give its exact limits."""
    check_level(confidence)
    counts = np.array(list(events))
    if not (counts > 0).all():
        raise UserError("A factor needs at least one event. For none, use `crude_rates`.")
    lower, upper = exact_poisson(counts.astype(float), confidence)
    return pd.DataFrame({"events": counts, "lower_factor": lower / counts, "upper_factor": upper / counts})
