"""Interval methods, standards, repeat events and the tables around a standardised rate."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import gammaincinv

import ratereport as rr
from ratereport.stats.direct import WeightedCounts, gamma_limits
from ratereport.stats.gamma import unit_gamma_quantile

B = pd.DataFrame({"age": ["0-49", "50+"], "events": [10, 40], "population": [10_000, 5_000]})
WEIGHTS = {"0-49": 60, "50+": 40}
RATE = ["standardised", "standardised_lower", "standardised_upper"]
# Rates of 100 and 800, then 200 and 1,000, in populations that are a third old and then half old.
YEARS = pd.concat([B.assign(year=2011), B.assign(year=2012, events=[10, 50], population=5_000)], ignore_index=True)


def values(table, columns):
    return table[columns].to_numpy(float).ravel().tolist()


@pytest.mark.parametrize(
    ("frame", "interval", "expected"),
    [
        (B, "tiwari", [380, 281.544, 500.887]),
        (B, "dobson", [380, 281.480, 501.662]),
        (B.assign(events=0), "gamma", [0, 0, 29.511]),
    ],
)
def test_table_b(frame, interval, expected):
    assert values(rr.standardise(frame, None, WEIGHTS, interval), RATE) == pytest.approx(expected, abs=5e-4)


def test_factors_are_those_printed_for_fifty_events():
    found = values(rr.standardise(B, None, WEIGHTS, "factors"), RATE)
    assert np.divide(found, 380) == pytest.approx([1, 0.74222, 1.31838], abs=5e-6)


@pytest.mark.parametrize("level", [0.5, 0.9, 0.998, 1 - 1e-8])
def test_any_confidence_level(level):
    exact = stats.chi2.ppf([(1 - level) / 2, (1 + level) / 2], [100, 102]) / 2 / 0.15
    row = rr.standardise(B, confidence=level)
    assert values(row, ["crude_lower", "crude_upper", *RATE[1:]]) == pytest.approx([*exact, *exact], rel=1e-8)


def test_crude_interval():
    row = rr.standardise(B, crude_interval="binomial", per=1)
    assert values(row, ["crude_lower", "crude_upper"]) == pytest.approx(stats.binomtest(50, 15_000).proportion_ci())


@pytest.mark.parametrize("probability", [1e-9, 1e-6, 0.001, 0.025, 0.25, 0.75, 0.975, 0.999, 1 - 1e-6])
def test_the_fast_gamma_quantile_is_scipys(probability):
    shapes = np.r_[np.geomspace(0.1, 1e7, 2000), 2, 1e5, np.nan]
    np.testing.assert_allclose(unit_gamma_quantile(shapes, probability), gammaincinv(shapes, probability), rtol=1e-12)


def test_repeat_events():
    records = pd.DataFrame({"person": np.repeat(range(17), [1] * 10 + [2] * 5 + [4] * 2), "age": 30})
    people, expected = pd.DataFrame({"age": ["0+"], "population": [100_000]}), [28, 14.01, 46.55]
    row = rr.standardise(people, interval="dobson", records=records)
    assert values(row, [*RATE, "crude", "crude_lower", "crude_upper"]) == pytest.approx(expected * 2, abs=5e-3)
    row = rr.crude_rates(people, records=records)
    assert values(row, ["rate", "rate_lower", "rate_upper"]) == pytest.approx(expected, abs=5e-3)
    assert row["rate_se"].item() == pytest.approx(62**0.5)


def test_the_default_interval_holds_its_level_with_repeat_events():
    # Telling 95% from 94.5% takes more draws than records can hold, so people are counted by their number of events.
    population, k = B["population"].to_numpy(float), np.arange(1, 25)
    affected = np.random.default_rng(1).poisson(0.001 * population[:, None] * 0.5**k, (100_000, 2, len(k)))
    counts = WeightedCounts.of(affected @ k, population, np.array([60_000, 40_000]), affected @ k**2)
    lower, upper = gamma_limits(counts, 0.95)
    assert ((lower <= 200) & (upper >= 200)).mean() >= 0.95


def test_the_variance_with_repeat_events_is_that_between_samples():
    random, draws = np.random.default_rng(1), 2000
    people = B.drop(columns="events").merge(pd.DataFrame({"draw": range(draws)}), how="cross")
    affected = people.loc[people.index.repeat(random.poisson(people["population"] * 0.001))].reset_index(drop=True)
    records = affected.loc[affected.index.repeat(random.geometric(0.5, len(affected)))].reset_index(names="person")
    rates = rr.standardise(people, "draw", WEIGHTS, records=records)
    assert (rates["standardised_se"] ** 2).mean() == pytest.approx(rates["standardised"].var(), rel=0.1)


def test_a_record_of_unknown_age_is_in_the_crude_rate_only():
    people = B.drop(columns="events").assign(year=2011)
    records = pd.DataFrame({"person": [1, 2, 3], "age": [10, 70, None], "year": 2011})
    assert values(rr.standardise(people, "year", WEIGHTS, records=records), ["crude", RATE[0]]) == pytest.approx(
        [20, 14]
    )


def test_a_base_year_as_the_standard():
    rates = rr.standardise(YEARS, "year", {"year": 2011})
    assert values(rates, RATE[0]) == pytest.approx([1000 / 3, 1400 / 3])
    assert set(rates["standard"]) == {"year 2011"}


def test_sex_specific_standards_warn_and_one_standard_does_not(recwarn):
    frame = pd.concat([B.assign(sex="F"), B.assign(sex="M")])
    standard = frame.drop(columns="events").assign(population=[60, 40, 80, 20], sex=["female"] * 2 + ["male"] * 2)
    assert values(rr.standardise(frame, "sex", standard, over="age"), RATE[0]) == pytest.approx([310, 310])
    assert rr.compare(frame, "sex", "F", standard=standard)["ratio"].item() == pytest.approx(1)
    assert not recwarn
    with pytest.warns(rr.StandardsDifferWarning, match="`sex`"):
        assert values(rr.standardise(frame, "sex", standard), RATE[0]) == pytest.approx([380, 240])


def test_strata_need_not_be_ages():
    frame = B.rename(columns={"age": "job"}).assign(job=["desk", "field"])
    standard = pd.DataFrame({"job": ["field", "desk"], "weight": [0.4, 0.6]})
    assert values(rr.standardise(frame, standard=standard), RATE[0]) == pytest.approx([380])


def test_an_unknown_population_does_not_stop_a_pooled_standard():
    frame = pd.concat([B.assign(area="a"), B.assign(area="b", population=np.nan)])
    assert values(rr.standardise(frame, "area"), RATE[0]) == pytest.approx([1000 / 3, np.nan], nan_ok=True)


@pytest.mark.parametrize("population", [0, np.nan])
def test_unknown_sex_counts_in_the_total(population):
    frame = pd.concat([B.assign(sex="Female"), B.assign(sex="Not stated", population=population)])
    assert values(rr.standardise(frame, standard=WEIGHTS), RATE[0]) == pytest.approx([760])
    assert rr.standardise(frame, "sex", WEIGHTS)["status"].tolist() == ["ok", "missing"]


def test_row_order_does_not_matter():
    frame = B.merge(pd.DataFrame({"area": ["c", "a", "b"], "k": [1, 2, 3]}), how="cross")
    frame = frame.assign(events=frame["events"] * frame.pop("k")).merge(pd.DataFrame({"year": range(20)}), how="cross")
    for rows in (frame.sort_values("area", ascending=False), frame.sample(frac=1, random_state=1)):
        assert values(rr.standardise(rows, "area", WEIGHTS), RATE[0]) == pytest.approx([760, 1140, 380])


def test_substitution_alters_only_the_standardised_rate_and_says_so():
    row = rr.standardise(B.assign(events=[0, 40]), standard=WEIGHTS, substitute_empty=0.5)
    assert values(row, ["events", RATE[0]]) == pytest.approx([40, 323])
    assert (row["status"].item(), "0.5" in row["note"].item()) == ("ok", True)


def test_substitution_gives_no_rate_to_events_that_all_lack_an_age():
    frame = pd.concat([B.assign(events=0), pd.DataFrame({"age": ["Not stated"], "events": [25]})])
    assert rr.standardise(frame, standard=WEIGHTS, substitute_empty=0.5)["status"].item() == "missing"


def test_other_standards_and_other_bands():
    table = rr.standard_sensitivity(YEARS, "year", standards={"old": WEIGHTS, "young": {"0-49": 9, "50+": 1}})
    assert values(table, RATE[0]) == pytest.approx([380, 520, 170, 280])
    assert values(table[2:3], ["rank", "change"]) == pytest.approx([2, -21000 / 380])
    table = rr.band_sensitivity(B, standard=WEIGHTS, schemes={"one": ["0+"]})
    assert values(table, RATE[0]) == pytest.approx([380, 1000 / 3])


def test_a_crude_difference_in_three_parts():
    parts = values(
        rr.decompose_difference(YEARS, "year", 2011), ["difference", "rate_part", "composition_part", "interaction"]
    )
    assert parts == pytest.approx([800 / 3, 400 / 3, 700 / 6, 100 / 6])


def test_reliability():
    areas = {"a": B, "few": B.assign(events=[9, 10]), "thin": B.assign(events=[90, 1], population=[10_000, 29])}
    table = rr.reliability(pd.concat(areas, names=["area"]).reset_index("area"), "area", WEIGHTS)
    assert table["reliable"].tolist() == [True, False, False]
    assert table["rse"][0] == pytest.approx(100 * (36 * 10 + 64 * 40) ** 0.5 / 380)
    assert table["note"].tolist() == ["", "Fewer than 20 events", "The relative standard error is over 23%"]
    assert "fewer than 30 people" in rr.working_table(areas["thin"], standard=WEIGHTS)["note"][1]
