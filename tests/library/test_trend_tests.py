import numpy as np
import pandas as pd
import pytest
from projects import ROOT

import ratereport as rr
from ratereport.stats import trend_tests

DATA = ROOT / "tests" / "worked_examples" / "models" / "data"
ROAD = pd.read_csv(DATA / "motor_vehicle.csv")
AGES = pd.read_csv(DATA / "prevalence_by_age.csv").assign(population=lambda f: f.events + f.non_events)


def test_rates_are_compared_within_ages_by_default():
    # R: anova(glm(events ~ age), glm(events ~ age + year), test = "Rao"), with the offset.
    row = rr.person_time_test(ROAD).iloc[0]
    assert (row.chi2, row.over) == (pytest.approx(329.7434013, abs=5e-8), "age")
    assert row.z < 0


def test_an_ageing_population_is_a_trend_only_in_crude_rates():
    frame = pd.DataFrame({"year": [1, 2, 1, 2], "age": ["0-49", "0-49", "50+", "50+"]})
    frame = frame.assign(events=[90, 10, 100, 900], population=[9000, 1000, 1000, 9000])
    assert rr.person_time_test(frame).chi2[0] == pytest.approx(0, abs=1e-20)
    assert rr.person_time_test(frame, over=[]).p[0] < 1e-10


def test_empty_levels_and_strata_are_left_out():
    events, people = (np.insert(AGES[name].to_numpy(float), 3, 0) for name in ("events", "population"))
    scores = np.insert(np.arange(8.0), 3, 99)
    found = trend_tests.cochran_armitage(np.tile(events, (2, 3, 1)), np.tile(people, (2, 3, 1)), scores)
    assert found.trend.statistic == pytest.approx(np.full((2, 3), 328.022), abs=5e-4)
    assert found.departure.statistic == pytest.approx(np.full((2, 3), 8.216), abs=5e-4)
    assert (found.departure.freedom == 6).all()
    time = np.stack([np.where(people, 1000.0, 0), 0 * people])
    z, _ = trend_tests.stratified_person_time_trend(np.stack([events, 0 * events]), time, scores)
    assert z**2 == pytest.approx(126.72527, abs=5e-6)


@pytest.mark.parametrize(
    ("people", "pearson", "trend"),
    [
        ([100, 100, 100, 100, 100], True, True),
        ([15, 100, 15, 100, 100], True, True),
        ([5, 100, 100, 100, 100], False, True),
        ([15, 15, 100, 100, 100, 100, 100, 100, 100, 100], True, False),
        ([15, 0, 15, 100, 100, 100, 100, 100, 100, 100, 100], True, False),
        ([40, 40, 40, 40, 40], False, True),
        ([15, 100, 15, 100, 15], False, False),
    ],
)
def test_the_rules_on_expected_counts(people, pearson, trend):
    people = np.array(people, float)
    assert trend_tests.pearson(people / 10, people).adequate == pearson
    assert trend_tests.cochran_armitage(people / 10, people, np.arange(len(people))).trend.adequate == trend


@pytest.mark.parametrize(
    "test", [rr.pearson_test, rr.cochran_armitage_test, rr.mantel_haenszel_test, rr.person_time_test]
)
def test_a_group_that_cannot_be_tested_stops_no_other(test):
    groups = [AGES, AGES.assign(events=0), AGES.assign(events=AGES.events.where(AGES.score > 1)), AGES[2:3]]
    table = test(pd.concat(rows.assign(area=at) for at, rows in enumerate(groups)), "age", by="area")
    assert list(table.status) == ["ok", "missing", "missing", "missing"]
    assert table.chi2[0] == test(AGES, "age").chi2[0]
    assert "unknown" in table.note[2]


def test_odds_against_a_chosen_reference_and_with_an_empty_cell():
    frame = AGES.assign(events=AGES.events.where(AGES.score < 8, 0))[::-1]
    table = rr.odds_by_level(frame, "age", reference="35-39")
    assert (table.ratio[0], table.ratio_lower[0]) == pytest.approx((1 / 3, 1 / 6.167303))
    assert (table.note[table.isna().any(axis="columns")] != "").all()


def test_rates_by_level_have_exact_limits_by_default():
    row = rr.rates_by_level(pd.read_csv(DATA / "person_time_trend.csv"), per=1000).iloc[0]
    assert (row.rate_lower, row.rate_upper) == pytest.approx((6.2, 21.0), abs=0.05)


def test_scores_can_be_given():
    scores = dict(zip(AGES.age, AGES.shuffled_score, strict=True))
    assert rr.cochran_armitage_test(AGES, "age", scores=scores).p[0] == pytest.approx(0.8970, abs=5e-5)


@pytest.mark.parametrize(
    ("frame", "settings", "words"),
    [
        (AGES.assign(age=list("abcdefgh")), {}, "Give `scores`"),
        (AGES, {"scores": {"25-29": 1}}, "no number for `age` 30-34"),
        (AGES.assign(population=50), {}, "more events than people"),
        (AGES.assign(population=0), {}, "events need one"),
        (AGES.replace("60-64", "All"), {}, "count twice"),
    ],
)
def test_mistakes_name_their_mend(frame, settings, words):
    with pytest.raises(rr.UserError, match=words):
        rr.cochran_armitage_test(frame, "age", **settings)
