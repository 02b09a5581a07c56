"""Every figure in the published worked examples, through the public functions.

Each example yields (quantity, value) under the names in answers.csv. A row without a value fails.
"""

import re
from decimal import Decimal
from functools import cache
from math import erf, sqrt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from projects import PUBLIC, needs_public

import ratereport as rr

DATA = Path(__file__).parent / "data"
ANSWERS = pd.read_csv(DATA / "answers.csv", dtype=str, keep_default_na=False)
# Column totals and descriptions of an input, which involve no method.
BOOKKEEPING = {
    "canada_1991": "total: ",
    "cmf_instability": "total: ",
    "framingham_person_years": "age at entry|count: (missing|censored)",
    "health_unit_a": "total: population",
}
# The counts behind these four ratios were never published.
UNPUBLISHED = "odds_v_rate_ratio"


def read(name):
    return pd.read_csv(DATA / f"{name}.csv").rename(columns={"person_years": "population"})


def one(table):
    assert len(table) == 1
    return table.iloc[0]


def rows(table):
    return (row for _, row in table.iterrows())


def interval(label, row, column, scale=1):
    yield f"{label}: estimate", row[column] * scale
    yield f"{label}: lower 95%", row[f"{column}_lower"] * scale
    yield f"{label}: upper 95%", row[f"{column}_upper"] * scale


def alton_newton():
    frame, state = read("alton_newton"), {"area": "State"}
    for row in rows(rr.crude_rates(frame, "area", per=1000)):
        yield f"{row.area}: total events", row.events
        yield f"{row.area}: total population", row.population
        yield f"{row.area}: crude rate per 1000", row.rate
    working = rr.working_table(frame, "area", state, per=1000)
    for row in rows(working):
        yield f"{row.area}: rate per 1000, {row.age}", row.rate
        yield f"standard weight: {row.age}", row.weight
        yield f"squared standard weight: {row.age}", row.weight**2
    yield "squared standard weight: total", (working.query("area == 'State'").weight ** 2).sum()
    for row in rows(rr.standardise(frame, "area", state, "normal", per=1000)):
        yield f"{row.area}: DSR per 1000", row.standardised
        yield f"{row.area}: Poisson variance of DSR per 1000", row.standardised_se**2
        yield f"{row.area}: Poisson SE of DSR per 1000", row.standardised_se
        yield f"{row.area}, DSR per 1000, normal CI: half-width", row.standardised_upper - row.standardised
        yield from interval(f"{row.area}, DSR per 1000, normal CI", row, "standardised")
    for row in rows(rr.cmf(frame, "area", state, "lognormal")):
        yield f"{row.area}: CMF", row.cmf
        yield f"{row.area}: SE(CMF)", row.cmf_se
        yield f"{row.area}: SE(log CMF)", row.cmf_log_se
        yield from interval(f"{row.area}, CMF, log-normal CI", row, "cmf")
    ratios = rr.smr(frame, "area", state, "lognormal", per=1000)
    for row in rows(ratios):
        yield f"{row.area}: ISR per 1000", row.indirect_rate
        yield f"{row.area}: expected events", row.expected
        yield f"{row.area}: SMR", row.smr
        yield f"{row.area}: variance of SMR", row.smr_se**2
        yield f"{row.area}: SE(SMR)", row.smr_se
        yield f"{row.area}: SE(log SMR)", row.smr_log_se
        yield from interval(f"{row.area}, SMR, log-normal CI", row, "smr")
        yield from interval(f"{row.area}, ISR per 1000, log-normal CI", row, "indirect_rate")
    compared = rr.compare(frame, "area", "Alton", standard=state).set_index("area")
    yield "Newton/Alton: ratio of DSRs (= ratio of CMFs)", compared.ratio["Newton"]
    yield "Newton/Alton: ratio of SMRs", ratios.smr[1] / ratios.smr[0]


def bonferroni():
    families = {"10 (years)": 10, "36 (18 ages x 2 sexes)": 36, "18 (18 ages, one sex)": 18}
    tests = pd.DataFrame({"family": np.repeat(list(families), list(families.values())), "p": 0.5})
    for row in rows(rr.adjust_p(tests, "family", "bonferroni")):
        yield f"Bonferroni threshold 0.05/m: m = {row.family}", row.bonferroni_threshold


def as_printed(age):
    return "<1" if age == "0" else age


def canada_1991():
    frame = read("ontario_cancer")
    for version, name in ((1, "canada_1991_version1"), (2, "canada_1991")):
        for row in rows(rr.working_table(frame, standard=read(name))):
            yield f"{as_printed(row.age)}: % of total, version {version}", 100 * row.weight
        rate = one(rr.standardise(frame, standard=read(name))).standardised
        yield f"DSR per 100000, version {version} standard", rate


def cmf_instability():
    frame = read("cmf_instability")
    cohort, standard = frame[frame.group == "cohort"], frame[frame.group == "standard"]
    oldest = rr.event_sensitivity(cohort, reference=standard).set_index("age").loc["85+"]
    ratio = one(rr.smr(cohort, reference=standard))
    yield "CMF: as tabulated", one(rr.cmf(cohort, reference=standard)).cmf
    yield "CMF: 85+ death removed", oldest.cmf_one_fewer
    yield "indirect: expected events", ratio.expected
    yield "indirect: SMR as tabulated", ratio.smr
    yield "indirect: SMR, 85+ death removed", oldest.smr_one_fewer


def framingham_person_years():
    frame = read("framingham_by_dbp")
    for by, label in (("sex", "{0.sex}"), ("dbp", "dbp {0.dbp}"), (None, "all")):
        for row in rows(rr.crude_rates(frame, by)):
            yield f"total events: {label.format(row)}", row.events
            yield f"total person_years: {label.format(row)}", row.population
    yield "records added by splitting = person-years - 4699 subjects", row.population - 4699


def framingham_subjects():
    frame = pd.read_csv(PUBLIC / "classic" / "framingham_dupont.csv").rename(columns=lambda name: name.split("_")[-1])
    frame = frame.assign(time=frame.time / 365.25, sex=frame.sex.map({"M": "male", "F": "female"}))
    # Dupont types the cut points. Body mass index is in single precision, so his 25.2s lie just above that cut.
    for name, cuts in {"bmi": [22.8, 25.2, 28], "dbp": [74, 80, 90], "scl": [197, 225, 255]}.items():
        for row in rows(rr.quantiles(frame, name)):
            yield from interval(f"{name} percentile {100 * row.probability:.0f}", row, "quantile")
        frame[name] = rr.group_values(frame[name], cuts)
    frame["dbp"] = frame.dbp.cat.rename_categories(["<=74", "75-80", "81-90", ">90"])
    bands = ["0-45", *(f"{age + 1}-{age + 5}" for age in range(45, 80, 5)), "81+"]
    table = rr.person_time(frame, ["sex", "bmi", "scl", "dbp"], split="whole_years", age_bands=bands)
    yield "count: rows after collapsing", len(table)
    for row in rows(rr.crude_rates(table, ["sex", "dbp"])):
        yield f"{row.sex}, dbp {row.dbp}, from subject records: person-years", row.population
        yield f"{row.sex}, dbp {row.dbp}, from subject records: events", row.events
    listed = table.query("sex == 'male' and bmi == 'over 25.2 to 28' and scl == '197 or less' and dbp == '81-90'")
    for row in rows(listed[listed.age != "81+"]):
        last = int(row.age.split("-")[1])
        yield f"male, bmi_gr 28, scl_gr 197, dbp_gr 90, age {last - 5}-{last}: person-years", row.population
        yield f"male, bmi_gr 28, scl_gr 197, dbp_gr 90, age {last - 5}-{last}: events", row.events
    years = rr.person_time(frame, "pid", split="whole_years", age_bands=["0+"]).set_index("pid").population
    exits = frame.age + frame.pid.map(years).fillna(0)
    for name, statistic in {"mean": "mean", "SD": "std", "min": "min", "max": "max"}.items():
        yield f"age at exit: {name}", exits.agg(statistic)


def framingham_rates():
    frame = read("framingham_totals")
    both = one(rr.crude_rates(frame, per=1))
    yield "total: events", both.events
    yield "total: person-years", both.population
    yield "incidence rate (iri): both sexes", both.rate
    for row in rows(rr.crude_rates(frame, "sex", per=1)):
        yield f"incidence rate (iri): {row.sex}", row.rate
    row, label = one(rr.compare_crude(frame, "sex", "female", interval="lognormal")), "rate ratio male/female"
    yield from interval(f"{label}, log-normal CI", row, "ratio")
    yield f"{label}, log-normal CI: variance of log", row.ratio_log_se**2
    yield f"{label}, log-normal CI: z x SE of log", np.log(row.ratio_upper / row.ratio)
    row = one(rr.compare_crude(frame, "sex", "female", per=1))
    yield from interval(f"{label}, exact conditional CI (iri)", row, "ratio")
    yield from interval("rate difference male-female, Wald CI (iri)", row, "difference")
    yield from interval("attributable fraction in exposed, exact CI (iri)", row, "attributable")
    yield "attributable fraction in population (iri)", row.attributable_population
    yield "mid-p exact test (iri): one-sided", row.mid_p_one_sided
    yield "mid-p exact test (iri): two-sided", row.mid_p


def health_unit_a():
    frame, ontario, observed = read("health_unit_a"), read("ontario_cancer"), read("health_unit_a_total").events.item()
    for row in rows(rr.stratum_smrs(frame, reference=ontario, per=1)):
        yield f"{as_printed(row.age)}: standard rate", row.reference_rate
        yield f"{as_printed(row.age)}: expected events", row.expected
    methods = {"exact Poisson": "exact", "Byar (corrected, z = 1.96)": "byar", "normal": "normal"}
    for label, method in (methods | {"log-normal": "lognormal"}).items():
        level = erf(1.96 / sqrt(2)) if method == "byar" else 0.95
        row = one(rr.smr(frame, reference=ontario, interval=method, observed=observed, confidence=level))
        yield from interval(f"SMR, {label} CI", row, "smr")
    yield "total: expected events", row.expected
    yield "total: SMR", row.smr


def ontario_0_24():
    frame, standard = read("ontario_cancer")[:6], read("canada_1991")
    working, total = rr.working_table(frame, standard=standard, per=1), one(rr.standardise(frame, standard=standard))
    for row in rows(working):
        yield f"{as_printed(row.age)}: weight rescaled to 0-24", row.weight
        yield f"{as_printed(row.age)}: rate x weight", row.contribution
    yield "total 0-24: events", total.events
    yield "total 0-24: population", total.population
    yield "total 0-24: standard population", working.standard_population.sum()
    yield "total 0-24: weight", working.weight.sum()
    yield "total 0-24: crude rate", total.crude / 100_000
    yield "total 0-24: sum of rate x weight", working.contribution.sum()
    yield "0-24, per 100000: crude rate", total.crude
    yield "0-24, per 100000: DSR", total.standardised


def ontario_age_sex():
    frame, standard = read("ontario_cancer_by_sex"), read("canada_1991_by_sex")
    working = rr.working_table(frame, standard=standard, per=1)
    working = working.assign(age=working.age.map(as_printed), sex=working.sex.str.lower())
    for row in rows(working):
        yield f"{row.age}: {row.sex} rate", row.rate
    for age, part in [*working.groupby("age"), ("total", working)]:
        yield f"{age}: expected events in standard", part.expected_in_standard.sum()
        yield f"{age}: sum of rate x weight", part.contribution.sum()
        yield f"{age}: standard population", part.standard_population.sum()
        for sex, own in part.groupby("sex"):
            yield f"{age}: {sex} weight", own.weight.sum()
            yield f"{age}: {sex} standard population", own.standard_population.sum()
    for row in rows(rr.crude_rates(frame, "sex")):
        yield f"total: {row.sex} events", row.events
        yield f"total: {row.sex} population", row.population
        yield f"total: {row.sex} crude rate", row.rate / 100_000
        yield f"per 100000: {row.sex} crude rate", row.rate
    for label in ("age-sex DSR per 100000", "per 100000: age-sex DSR"):
        yield label, one(rr.standardise(frame, standard=standard)).standardised


def ontario_direct():
    frame, standard = read("ontario_cancer"), read("canada_1991")
    working = rr.working_table(frame, standard=standard, per=1)
    for row in rows(working):
        yield f"{as_printed(row.age)}: rate", row.rate
        yield f"{as_printed(row.age)}: expected events in standard", row.expected_in_standard
        yield f"{as_printed(row.age)}: weight", row.weight
        yield f"{as_printed(row.age)}: rate x weight", row.contribution
    yield "total: standard population", working.standard_population.sum()
    yield "total: expected events in standard", working.expected_in_standard.sum()
    yield "total: sum of rate x weight", working.contribution.sum()
    methods = {"normal CI with binomial variance": "binomial", "normal CI with Poisson variance": "normal"}
    for label, method in (methods | {"Fay-Feuer gamma CI": "gamma"}).items():
        row = one(rr.standardise(frame, standard=standard, interval=method))
        yield from interval(f"DSR per 100000, {label}", row, "standardised")
        yield f"DSR per 100000, {label}: SE", row.standardised_se
    yield "total: events", row.events
    yield "total: population", row.population
    yield "total: crude rate", row.crude / 100_000
    yield "per 100000: crude rate", row.crude
    yield "per 100000: DSR", row.standardised


def person_years():
    subjects = read("survival_records").rename(columns={"age_in": "age", "age_out": "exit_age", "died": "event"})
    table = rr.person_time(subjects, "treatment", split="whole_years")
    for row in rows(table):
        yield f"treatment {row.treatment}, age {row.age}: person-years", row.population
        yield f"treatment {row.treatment}, age {row.age}: events", row.events
    label, ages = "exit = age_out + 1 (stset, stsplit)", table.age.astype(str).astype(int)
    yield f"{label}: failures", table.events.sum()
    yield f"{label}: records added by splitting", table.population.sum() - len(subjects)
    yield f"{label}: total time at risk", table.population.sum()
    yield f"{label}: earliest entry", ages.min()
    yield f"{label}: last exit", ages.max() + 1


def poisson_factors():
    for row in rr.poisson_factors().itertuples():
        yield f"exact Poisson limit / count, {row.events} events: lower 95%", row.lower_factor
        yield f"exact Poisson limit / count, {row.events} events: upper 95%", row.upper_factor


def relative_standard_error():
    frame = pd.DataFrame({"events": [19], "population": [12_345]})
    yield "RSE % at 19 events, the largest suppressed count", one(rr.crude_rates(frame)).rse


def smr_reversal():
    frame = read("smr_reversal")
    table = pd.concat([rr.smr(frame, ["cohort", "age"]), total := rr.smr(frame, "cohort").assign(age="all ages")])
    for row in rows(total):
        yield f"cohort {row.cohort}: total events", row.observed
        yield f"cohort {row.cohort}: total expected", row.expected
    for row in rows(table):
        yield f"cohort {row.cohort}: SMR %, {row.age}", 100 * row.smr
    for age, row in table.pivot(index="age", columns="cohort", values="smr").iterrows():
        yield f"SMR I / SMR II, %: {age}", 100 * row.I / row.II


def sweden_panama():
    frame, weights = read("sweden_panama"), read("sweden_panama_weights")
    for row in rows(rr.crude_rates(frame, "country", "lognormal", per=1000)):
        yield f"{row.country}: total events", row.events
        yield f"{row.country}: total population", row.population
        yield from interval(f"{row.country}, crude rate per 1000, log-normal CI (tabrate)", row, "rate")
    crude = {"exact": "crude rate, exact Poisson CI (ci)", "binomial": "crude proportion, Clopper-Pearson CI (cii)"}
    for method, label in crude.items():
        for row in rows(rr.crude_rates(frame, "country", method, per=1)):
            yield from interval(f"{row.country}, {label}", row, "rate")
            yield f"{row.country}, {label}: SE", row.rate_se
    for row in rows(rr.crude_rates(frame, ["country", "age"], "lognormal", per=1000)):
        yield from interval(f"{row.country} {row.age}, rate per 1000, log-normal CI (tabmore)", row, "rate")
    working = rr.working_table(frame, "country", weights, per=1)
    for row in rows(working):
        yield f"{row.country} {row.age} (dstdize): population share", row.population_share
        yield f"{row.country} {row.age} (dstdize): rate", row.rate
        yield f"{row.country} {row.age} (dstdize): rate x weight", row.contribution
    for country, events in working.groupby("country").adjusted_events.sum().items():
        yield f"{country}: adjusted cases = DSR x population (dstdize)", events
    for method, label in {"binomial": "binomial variance (dstdize)", "normal": "Poisson variance"}.items():
        for row in rows(rr.standardise(frame, "country", weights, method, per=1)):
            yield from interval(f"{row.country}, DSR, normal CI with {label}", row, "standardised")
            yield f"{row.country}, DSR, normal CI with {label}: crude rate", row.crude
    test = one(rr.equal_rates_test(frame, "country"))
    yield f"test of equal crude rates, sum (O-E)^2/E (tabrate): chi2({test.df})", test.chi_square
    yield "test of equal crude rates, sum (O-E)^2/E (tabrate): p", test.p


@cache
def computed(example):
    return dict(globals()[example]())


def cases():
    for row in ANSWERS.itertuples():
        if row.example == UNPUBLISHED or re.match(BOOKKEEPING.get(row.example, "$^"), row.quantity):
            continue
        public = row.status == "needs data"
        example = "framingham_subjects" if public else row.example
        yield pytest.param(example, row, id=f"{row.example}: {row.quantity}", marks=[needs_public] * public)


@pytest.mark.parametrize(("example", "answer"), list(cases()))
def test_answer(example, answer):
    value = computed(example)[answer.quantity]
    assert answer.recomputed or answer.status == "needs data"
    if answer.recomputed:
        # These are given to 8 significant digits.
        assert value == pytest.approx(float(answer.recomputed), rel=5e-8, abs=0)
    if answer.status in ("agrees", "needs data"):
        printed = Decimal(answer.printed.replace(",", "").removesuffix("%"))
        assert abs(value - float(printed)) <= 0.5 * 10.0 ** printed.as_tuple().exponent
