"""Cohort records to person-time."""

import numpy as np
import pandas as pd
import pytest
from projects import build, refusal

import ratereport


def cohort(text, **options):
    return {
        "events": None,
        "population": None,
        "files": {"c.csv": text},
        "data": {"cohort": {"file": "c.csv"} | options},
        "standard": "pooled",
    }


def test_a_lexis_line_worked_by_hand():
    subject = pd.DataFrame({"age": [49.5], "year": [2000.75], "time": [1.5], "event": [1]})
    assert ratereport.person_time(subject).astype({"age": str}).to_numpy().tolist() == [
        [2000, "49", 0, 0.25],
        [2001, "49", 0, 0.25],
        [2001, "50", 0, 0.75],
        [2002, "50", 1, 0.25],
    ]


def test_exact_splitting_agrees_with_counting_small_steps():
    random = np.random.default_rng(3)
    steps = random.integers(1, 2000, 200)
    subjects = pd.DataFrame(
        {
            "age": random.integers(3000, 6000, 200) / 100,
            "year": random.integers(199_000, 200_000, 200) / 100,
            "time": steps / 100,
            "event": random.integers(0, 2, 200),
        }
    )
    walked = subjects.loc[subjects.index.repeat(steps)]
    elapsed = (walked.groupby(level=0).cumcount() + 0.5) / 100
    walked = walked.assign(year=(walked["year"] + elapsed).astype(int), age=(walked["age"] + elapsed).astype(int))
    walked["event"] *= ~walked.index.duplicated(keep="last")
    expected = walked.groupby(["year", "age"])["event"].agg(["sum", "size"])
    ours = ratereport.person_time(subjects)
    assert ours["population"].tolist() == pytest.approx((expected["size"] / 100).tolist())
    assert ours["events"].tolist() == expected["sum"].tolist()


def test_a_cohort_with_dates_feeds_the_pipeline(tmp_path):
    text = "dob,entry,exit,event\n1950-01-01,1999-01-01,2001-01-01,yes\n1950-01-01,2000-01-01,2001-01-01,no\n"
    built = build(tmp_path, **cohort(text) | {"standard": "esp2013"})
    assert built.table("rates")[["year", "events", "population"]].to_numpy().tolist() == [
        ["1999", 0, 1],
        ["2000", 1, 2],
    ]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("age,time,event\n40,3,1\n", {}, "time_unit"),
        ("age,time,event\n40,3000,1\n", {"time_unit": "years"}, "Check `time_unit`"),
        ("age,exit_age,event\n40,39,1\n", {}, "row 2, column `exit_age`: `39` is before entry"),
        ("age,exit_age,event\n40,41,2\n", {}, "neither 1 nor 0"),
        ("age,exit_age,event\n40,,1\n", {}, "leaves the follow-up unknown"),
    ],
)
def test_bad_cohorts(tmp_path, text, options, expected):
    assert expected in refusal(tmp_path, **cohort(text, **options))


def test_a_cut_point_belongs_to_the_group_below():
    grouped = ratereport.group_values(pd.Series([74, 74.5, 91, None]), cuts=[74, 90])
    assert grouped.tolist() == ["74 or less", "over 74 to 90", "over 90", "Unknown"]


@pytest.mark.parametrize(
    ("bands", "expected"), [([], ["60-64", "65-69", "70-74"]), (["50-64", "65-79"], ["50-64", "65-79"])]
)
def test_a_cohorts_ages_are_widened_only_to_the_bands_that_hold_them(tmp_path, bands, expected):
    built = build(tmp_path, **cohort("age,exit_age,event\n62,72.5,1\n") | {"standard": "esp2013", "age_bands": bands})
    assert built.table("age_specific")["age"].tolist() == expected
