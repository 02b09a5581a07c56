"""Expected events from internal or external rates, and their ratios by exposure (Berry & Harrison 2005, 4.7)."""

from collections import Counter

import numpy as np
import pandas as pd

from ratereport.analysis.rates import with_limits
from ratereport.domain.categories import first_reason
from ratereport.domain.errors import UserError, listed
from ratereport.library.matching import keys_of
from ratereport.models.columns import Levels, check_table, numbers
from ratereport.models.design import Design
from ratereport.models.fit import fit_model
from ratereport.models.frames import Groups, Names, amounts, check_level, check_per, names, refuse_rows, require
from ratereport.stats import indirect
from ratereport.stats.arrays import quotient
from ratereport.stats.poisson import log_normal


def internal_expected(
    frame: pd.DataFrame, terms: Names = "age", *, categorical: Names = (), family: str = "poisson"
) -> pd.DataFrame:
    """The table with `expected`: the `events` that a count model of all its rows fits to each `population`.

    Leave the exposure out of `terms`. Ratios to these counts are slightly conservative.
    """
    check_table(frame)
    rows = frame.reset_index(drop=True)
    events = numbers(frame, "events")
    # A level without events has no finite coefficient, but its expected count is plainly 0.
    if events.any():
        for name in Design.of(frame, names(terms), names(categorical), {}, None).levels:
            groups = Groups.of(frame, name)
            level_has_events = groups.sum(events)[groups.ids] != 0
            rows = rows[level_has_events[rows.index]]
    model = fit_model(rows, family=family, terms=terms, outcome="events", offset="population", categorical=categorical)
    expected = np.zeros(len(frame))
    expected[model.data.frame.index] = model.estimates.fitted
    return frame.assign(expected=expected)


def external_expected(frame: pd.DataFrame, rates: pd.DataFrame, *, per: float = 100_000) -> pd.DataFrame:
    """The table with `expected`: its `population` at the reference `rate`, which is per `per` person-years.

    Rows are matched on the label columns that the two tables share, such as `age` and `period`.
    """
    check_per(per)
    require(rates, ["rate"], "table of rates")
    over = [name for name in rates if name in frame and name not in ("rate", "events", "population", "expected")]
    if not over:
        raise UserError("The two tables share no label column. Give both the same names for them, such as `age`.")
    ours, theirs = keys_of(frame, over), keys_of(rates, over)
    if twice := [key for key, count in Counter(theirs).items() if count > 1]:
        raise UserError(f"There are two reference rates for {listed(twice[0])}. Keep one.")
    given = dict(zip(theirs, amounts(rates, "rate"), strict=True))
    rate = np.array([given.get(key, np.nan) for key in ours])
    if (lacking := np.isnan(rate)).any():
        raise UserError(f"There is no reference rate for {listed(ours[lacking.argmax()])}. Add it.")
    return frame.assign(expected=amounts(frame, "population") * rate / per)


def ratios_by_exposure(
    frame: pd.DataFrame, exposure: str, *, reference: object = None, confidence: float = 0.95
) -> pd.DataFrame:
    """`events` over `expected` at each level of exposure, and that SMR over the reference level's.

    The SMR has exact limits. Their ratio has log-normal ones, as from a Poisson model with `expected` as its offset.
    Both take the expected counts as fixed.
    """
    check_level(confidence)
    check_table(frame)
    levels = Levels.of(frame, exposure)
    base = 0 if reference is None else levels.position(reference)
    events, expectation = amounts(frame, "events"), amounts(frame, "expected")
    refuse_rows(frame, "expected", (events > 0) & (expectation == 0), "The row has events, so check its population.")
    observed, expected = (np.bincount(levels.positions(frame), part).astype(float) for part in (events, expectation))
    smr, smr_limits = indirect.smr(observed, expected, "exact", confidence)
    variance = quotient(1, observed) + quotient(1, observed[base])
    variance[base] = np.nan
    ratio = quotient(smr, smr[base])
    limits = log_normal(ratio, ratio**2 * variance, confidence)
    reasons = {
        "A count is unknown, or no events are expected.": np.isnan(smr),
        "The reference level.": np.arange(len(smr)) == base,
        "Limits need events at both levels.": np.isnan(limits.lower),
    }
    note = first_reason(reasons).astype(str)
    table = pd.DataFrame({exposure: levels.values, "observed": observed, "expected": expected})
    return table.assign(**with_limits("smr", smr, smr_limits), **with_limits("ratio", ratio, limits), note=note)
