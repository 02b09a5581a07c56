"""Standardised mortality or incidence ratios, from pooled or external reference rates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ratereport.analysis.columns import BASIS, keyed
from ratereport.analysis.families import in_breakdown
from ratereport.analysis.rates import Method, with_limits
from ratereport.domain.bands import parse_band
from ratereport.domain.categories import Ints, Mask, codes, constant, first_reason, present
from ratereport.domain.errors import UserError, listed, nearest
from ratereport.domain.labels import ALL, folded
from ratereport.domain.notes import Notes
from ratereport.domain.periods import Span, parse_span
from ratereport.inputs.tally import FILE
from ratereport.stats.arrays import Floats, quotient
from ratereport.stats.indirect import expected_events, smr
from ratereport.strata.common_bands import bands_in, covers, holder, shared_bands
from ratereport.strata.cube import BOTH_SEXES, SEXES, Counts, Cube, Period, Strata

# The SMR and the CMF are said to disagree when one is this many times the other, with enough events to tell.
_DISAGREEMENT, _ENOUGH_EVENTS = 1.1, 20


@dataclass(frozen=True)
class Reference:
    """Reference events and people, by cause, period and stratum, with the study's counts in the same strata."""

    name: str
    reference: Counts
    study: Counts
    cause_of_series: Ints
    covered: Mask
    has_sizes: bool = True

    @property
    def own_strata(self) -> Counts:
        """For each series, the reference in the strata that it `covered`: those of its own sex and ages."""
        return self.reference.map(lambda values: np.where(self.covered[:, None], values[self.cause_of_series], 0))


def pooled_reference(cube: Cube, year: str | None) -> Reference:
    """Everyone's rates for the same cause, in the same period or in `year`.

    Events of unknown age are shared out among the ages, so that the ratio for everyone is 1.
    """
    totals = in_breakdown(cube.series, [])
    labels = [period.label for period in cube.periods]
    if year and year not in labels:
        raise UserError(f"`indirect.year`: the report has no period `{year}`. {nearest(year, labels)}")
    periods = [labels.index(year)] * len(labels) if year else list(range(len(labels)))
    events, people = cube.by_age.events[totals], cube.by_age.population[totals]
    scale = np.nan_to_num(quotient(cube.total.events[totals], events.sum(axis=-1)), nan=1)[..., None]
    reference = Counts((events * scale)[:, periods], people[:, periods])
    return Reference("pooled", reference, cube.by_age, codes(cube.series["cause"]).astype(np.int64), cube.ages)


def external_reference(strata: Strata, rates: pd.DataFrame, per: float, notes: Notes) -> Reference:
    """`rates` has `events` and `population`, or `rate`, by age and optionally by sex, year and cause."""
    cube, name = strata.yearly, listed(rates[FILE].cat.categories)
    ours, theirs = [parse_band(label) for label in cube.bands], bands_in(rates["age"])
    theirs = [band for band in theirs if any(map(band.meets, ours))]
    for band, others in [*((band, theirs) for band in ours), *((band, ours) for band in theirs)]:
        if not covers(others, band):
            raise UserError(
                f"{name}: the reference and the data do not both cover ages {band}.\n"
                "Give the reference the data's ages, or set `ages`."
            )
    bands = shared_bands({"the data": ours, name: theirs}, notes)
    has_sizes = "events" in rates and "population" in rates
    if not has_sizes and len(bands) < len(theirs):
        raise UserError(f"{name}: rates cannot be merged into the data's wider bands.\nGive `events` and `population`.")
    if not has_sizes:
        rates = rates.assign(events=rates["rate"], population=per)
    by_sex = "sex" in rates and bool(cube.by_sex.population.size)
    if "sex" in rates and not by_sex and not has_sizes:
        raise UserError(f"{name}: the reference rates are by sex, but the data are not.\nGive rates for both together.")
    merging = np.eye(len(bands))[[bands.index(holder(bands, band)) for band in ours]].astype(bool)
    study = (cube.by_sex if by_sex else cube.by_age).map(
        lambda values: np.stack([values[..., rows].sum(axis=-1) for rows in merging.T], -1).reshape(
            *values.shape[:2], -1
        )
    )
    causes = list(cube.series["cause"].cat.categories)
    shape = (len(causes), len(cube.periods), len(SEXES) if by_sex else 1, len(bands))
    events, people = np.zeros(shape), np.zeros(shape)
    for row in rates.to_dict("records"):
        band = parse_band(row["age"])
        if band in theirs:
            at = np.ix_(
                _causes_of(row, causes, strata),
                [at for at, each in enumerate(cube.periods) if _applies(row, each)],
                [SEXES.index(row["sex"]) if by_sex else 0],
                [bands.index(holder(bands, band))],
            )
            events[at] += row["events"]
            people[at] += row["population"]
    if (
        "cause" in rates
        and ALL not in present(rates["cause"])
        and strata.causes_add_up
        and strata.has_total
        and len(causes) > 1
    ):
        # The total's reference rate is the sum of its causes', where each applies to the same people.
        parts = quotient(events[1:], people[1:])
        for cause, sex in strata.one_sex.items():
            if cause != ALL and by_sex:
                parts[causes.index(cause) - 1, :, 1 - SEXES.index(sex)] = 0
            elif ALL not in strata.one_sex:
                parts[:] = np.nan
        if strata.own_ages and ALL not in strata.own_ages:
            parts[:] = np.nan
        people[0] = people[1:].max(axis=0)
        events[0] = parts.sum(axis=0) * people[0]
    flat = Counts(events.reshape(*shape[:2], -1), people.reshape(*shape[:2], -1))
    covered = cube.ages @ merging
    for cause in set(cube.series["cause"][(covered & (~cube.ages @ merging)).any(axis=1)]):
        raise UserError(f"{name}: the ages of {cause} end inside one of the reference’s bands.\nGive it finer bands.")
    if by_sex:
        covered = np.hstack([covered & np.isin(cube.sex, [sex, BOTH_SEXES])[:, None] for sex in range(len(SEXES))])
    return Reference(name, flat, study, codes(cube.series["cause"]).astype(np.int64), covered, has_sizes)


def _causes_of(row: dict, causes: list[str], strata: Strata) -> list[int]:
    """A reference without causes describes the total, and a lone cause that is the total."""
    if "cause" not in row:
        is_lone = len(causes) == 1 + strata.has_total and strata.causes_add_up
        return [at for at, cause in enumerate(causes) if is_lone or cause == ALL]
    return [at for at, cause in enumerate(causes) if folded(cause) == folded(row["cause"])]


def _applies(row: dict, period: Period) -> bool:
    return "year" not in row or period.label == ALL or parse_span(row["year"]).holds(Span(period.first, period.last))


def indirect_table(strata: Strata, reference: Reference, method: Method, interval: str, notes: Notes) -> pd.DataFrame:
    """An external reference is applied year by year, and the expected events are then pooled."""
    cube = strata.reported
    rates = quotient(reference.reference.events, reference.reference.population)[reference.cause_of_series]
    expected = expected_events(reference.study.population, rates)
    sizes = reference.own_strata.map(lambda values: values.sum(axis=-1))
    if expected.shape != cube.total.events.shape:
        starts = strata.yearly.period_starts(strata.pool_years)
        expected, sizes = np.add.reduceat(expected, starts, 1), sizes.map(lambda each: np.add.reduceat(each, starts, 1))
    # The reference is for all of a cause's events, and not for the part with one intent or one place.
    in_part = (cube.series.filter(strata.shared) != ALL).any(axis="columns").to_numpy()
    observed, expected = cube.total.events, np.where(in_part[:, None], np.nan, expected)
    ratio, limits = smr(observed, expected, interval, method.level, cube.total.squares)
    crude = quotient(sizes.events * method.per, sizes.population) if reference.has_sizes else np.nan
    if reference.has_sizes and reference.study.events.shape[:2] == ratio.shape:
        _compare_with_cmf(reference, ratio, observed, notes)
    reasons = {
        "The number of events is blank or suppressed in the source": np.isnan(observed),
        "The reference has no rate for some of these people, or their number is not known": np.isnan(expected),
        "No events are expected": expected == 0,
    }
    table = keyed(cube)
    return table.assign(
        observed=observed.ravel(),
        expected=expected.ravel(),
        **with_limits("smr", ratio, limits),
        **with_limits("indirect", ratio * crude, limits.times(crude)),
        reference=constant(reference.name, len(table)),
        note=first_reason(reasons),
        **{BASIS: observed.ravel()},
    )


def _compare_with_cmf(reference: Reference, ratio: Floats, observed: Floats, notes: Notes) -> None:
    sizes = reference.own_strata
    in_reference = expected_events(sizes.population, quotient(reference.study.events, reference.study.population))
    gap = quotient(quotient(in_reference, sizes.events.sum(axis=-1)), ratio)
    enough = (observed >= _ENOUGH_EVENTS) & np.isfinite(gap)
    if differing := int((enough & ((gap > _DISAGREEMENT) | (gap < 1 / _DISAGREEMENT))).sum()):
        notes.tell(
            "caution",
            f"The indirectly standardised ratio (SMR) and its direct counterpart (CMF) differ by over 10% in "
            f"{differing:,} of {int(enough.sum()):,} cases. There the ratio to the reference varies with age, and the "
            "age-specific rates say more than either.",
        )
