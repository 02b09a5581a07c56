"""A table set against reference rates: the SMR, and its direct counterpart the CMF."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ratereport.analysis.rates import NO_LIMITS, why_no_rate, with_limits
from ratereport.domain.errors import UserError, listed
from ratereport.library.counts import check_no_totals
from ratereport.library.direct import INTERVALS
from ratereport.library.matching import keys_of
from ratereport.library.reference import PARTLY_POOLED, Reference, refer
from ratereport.models.frames import Groups, Names, amounts, check_choice, check_level, names, outcome, require
from ratereport.stats import indirect
from ratereport.stats.arrays import Floats, Limits, quotient
from ratereport.stats.direct import standardised_limits

SMR_INTERVALS = ["exact", "byar", "lognormal", "normal"]
# The SMR and the CMF are said to disagree when they differ by more than this share of the SMR.
DISAGREEMENT = 0.1
_UNPLACED = "No event can be placed in a stratum of the reference"


def smr(
    frame: pd.DataFrame,
    by: Names = None,
    reference: Reference | None = None,
    interval: str = "exact",
    *,
    over: Names = None,
    observed: float | pd.DataFrame | None = None,
    per: float = 100_000,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """Observed over expected events for each group, where 1 is the reference level, and the indirect rate.

    `reference` is `pooled` (the default), part of `frame` such as `{"area": "State"}`, or a table with `events` and
    `population`, or with `rate` per `per`. `over` names the strata, such as age, sex and year. Without a reference,
    a `frame` that has `expected` needs only that and `events` (or `observed`).

    Where events are not known by stratum, leave them out of `frame` and give `observed`: a number, or a table with
    the `by` columns and `observed`. `interval` is exact, byar, lognormal or normal. The expected count is taken as
    fixed. Compare an SMR with 1, not with another SMR.
    """
    check_level(confidence)
    check_choice("interval", interval, SMR_INTERVALS)
    if reference is None and observed is None and "expected" in frame:
        groups, name = Groups.of(frame, by), "given"
        check_no_totals(frame, names(by))
        count = groups.sum(amounts(frame, "observed" if "observed" in frame else "events"))
        expected = groups.sum(amounts(frame, "expected"))
        crude = direct = np.full(len(groups), np.nan)
        unplaced = left_out = partly_pooled = np.zeros(len(groups), bool)
    else:
        if observed is not None:
            if "events" in frame or not isinstance(reference, pd.DataFrame):
                raise UserError("With `observed`, give a table as `reference`, and no `events` column in the data.")
            frame = frame.assign(events=np.nan)
        referred = refer(frame, by, "pooled" if reference is None else reference, over, per)
        data, groups, name, expected = referred.data, referred.data.groups, referred.name, referred.expected
        crude, direct = quotient(referred.totals.events, referred.totals.population), referred.cmf(data.placed).rate
        count = data.placed.events.sum(axis=-1) if observed is None else _totals(groups, observed)
        left_out = (data.total.events > count) & ~np.isclose(data.total.events, count, rtol=1e-12)
        unplaced, partly_pooled = data.unplaced, np.full(len(groups), referred.partly_pooled)
    ratio, limits = indirect.smr(count, expected, interval, confidence)
    cautions = {
        "The SMR and the CMF differ by over 10%: examine the strata": np.abs(direct - ratio) > DISAGREEMENT * ratio,
        "Events of unknown age or sex are left out": left_out,
        PARTLY_POOLED: partly_pooled,
    }
    return groups.table(
        observed=count,
        expected=expected,
        **with_limits("smr", ratio, limits),
        smr_se=quotient(np.sqrt(count), expected),
        smr_log_se=quotient(np.sqrt(count), count),
        **with_limits("indirect_rate", ratio * crude * per, limits.times(crude * per)),
        cmf=direct,
        interval=interval,
        reference=name,
        **outcome({_UNPLACED: unplaced} | _why_no_smr(count, expected, limits), cautions),
    )


def stratum_smrs(
    frame: pd.DataFrame,
    by: Names = None,
    reference: Reference = "pooled",
    interval: str = "exact",
    *,
    over: Names = None,
    per: float = 100_000,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """The working table of `smr`: each stratum's reference rate, expected events and, given `events`, its own SMR."""
    check_level(confidence)
    check_choice("interval", interval, SMR_INTERVALS)
    if "events" not in frame and isinstance(reference, pd.DataFrame):
        frame = frame.assign(events=np.nan)
    referred = refer(frame, by, reference, over, per)
    counts = referred.data.counts
    expected = indirect.expected_events(counts.population[..., None], referred.rates[:, None])
    ratio, limits = indirect.smr(counts.events, expected, interval, confidence)
    return referred.data.long_table(
        population=counts.population,
        reference_rate=referred.rates * per,
        observed=counts.events,
        expected=expected,
        smr=ratio,
        smr_lower=limits.lower,
        smr_upper=limits.upper,
        **outcome(_why_no_smr(counts.events, expected, limits)),
    )


def cmf(
    frame: pd.DataFrame,
    by: Names = None,
    reference: Reference = "pooled",
    interval: str = "gamma",
    *,
    over: Names = None,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """The comparative mortality figure: the rate standardised to the reference's people, over the reference's rate.

    `reference` is as for `smr`, and needs `events` and `population`. Its rate is taken as fixed. `interval` is as
    for `standardise`: Berry and Harrison (2005) use `lognormal`.
    """
    check_level(confidence)
    check_choice("interval", interval, INTERVALS)
    if isinstance(reference, pd.DataFrame):
        require(reference, ["events", "population"], "reference")
    referred = refer(frame, by, reference, over, 1)
    data = referred.data
    if "cause" not in data.specific_to or len(data.specific_to) > 1:
        data.warn_if_standards_differ()
    weighted = referred.cmf(data.counts)
    unplaced = (weighted.events.sum(axis=-1) == 0) & (data.total.events > 0)
    weighted = replace(weighted, events=np.where(unplaced[:, None], np.nan, weighted.events))
    error, limits = standardised_limits(interval, weighted, data.counts.population, confidence)
    missing = why_no_rate(data.total) | {
        _UNPLACED: unplaced,
        "The reference has no events, or an unknown number": ~(referred.totals.events > 0)
        | np.isnan(referred.totals.population),
        "A stratum has no population": np.isnan(weighted.rate),
        NO_LIMITS: np.isnan(limits.upper),
    }
    return data.groups.table(
        events=data.total.events,
        **with_limits("cmf", weighted.rate, limits),
        cmf_se=error,
        cmf_log_se=quotient(error, weighted.rate),
        interval=interval,
        reference=referred.name,
        **outcome(missing, {PARTLY_POOLED: np.full(len(error), referred.partly_pooled)}),
    )


def _why_no_smr(observed: Floats, expected: Floats, limits: Limits) -> dict[str, np.ndarray]:
    return {
        "The number of events is not known": np.isnan(observed),
        "A population or a reference rate is not known": np.isnan(expected),
        "No events are expected": expected == 0,
        NO_LIMITS: np.isnan(limits.upper),
    }


def _totals(groups: Groups, observed: float | pd.DataFrame) -> Floats:
    """A group that the table of totals never mentions is unknown."""
    by = list(groups.keys)
    if not isinstance(observed, pd.DataFrame):
        if len(groups) > 1:
            raise UserError(
                f"There are several groups, so give `observed` as a table with {listed([*by, 'observed'])}."
            )
        return amounts(pd.DataFrame({"observed": [observed]}), "observed")
    require(observed, by, "table of totals")
    check_no_totals(observed, by)
    given = Groups.of(observed, by)
    counts = given.sum(amounts(observed, "events" if "events" in observed else "observed"))
    totals, wanted = dict(zip(keys_of(given.keys, by), counts, strict=True)), keys_of(groups.keys, by)
    if lacking := sorted(totals.keys() - set(wanted)):
        raise UserError(f"There are events but no people for {listed(lacking[0])}. Add the population.")
    return np.array([totals.get(key, np.nan) for key in wanted])
