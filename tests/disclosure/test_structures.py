"""Hiding allows for what a reader knows of how the levels add up."""

import numpy as np
import pandas as pd
import pytest
from projects import build
from reader import solved
from simulated import AGES, PLAIN, by_month, part_of, summed, table, with_sum

pytestmark = pytest.mark.slow

# The 2013 European standard's shares of these bands.
WEIGHTS = dict(zip(AGES, [0.16, 0.38, 0.265, 0.195], strict=True))
RULES = PLAIN | {"small_numbers": {}, "trend": {"joinpoint": "none"}}


@pytest.mark.parametrize("seed", range(3))
def test_nested_causes_in_a_selection(tmp_path, seed):
    truth, people = table(seed, 3, [2021], cause=["Stairs (W10)", "Ice", "Fire (X00-X09)", "Unlisted"])
    holds = {"Falls (W00-W19)": ["Stairs (W10)", "Ice"]}
    events = pd.concat(
        [with_sum(truth, "cause", "Falls (W00-W19)", holds["Falls (W00-W19)"]), summed(truth, "cause", "All")]
    )
    built = build(tmp_path, events.query("cause not in ['Ice', 'Unlisted']"), people, by=["sex"], **RULES)
    assert (built.table("age_specific")["status"] == "hidden").any()
    assert solved(built.report, truth, ["sex"], WEIGHTS, holds=holds) == []


@pytest.mark.parametrize("seed", range(3))
def test_regions_among_districts(tmp_path, seed):
    truth, people = table(seed, 2, [2020, 2021], area=list("ABCDE"))
    holds = {"North": ["A", "B"]}
    files = (with_sum(frame, "area", "North", holds["North"]) for frame in (truth, people))
    built = build(tmp_path, *files, by=["area", "sex"], **RULES)
    assert built.warned("North is the sum of A and B")
    assert solved(built.report, truth.assign(cause="All"), ["area", "sex"], WEIGHTS, holds=holds) == []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("origins", [["Hispanic"], ["Hispanic", "Not Hispanic"]])
def test_race_and_origin_in_one_column(tmp_path, seed, origins):
    cells = [f"{race} {origin}" for race in ("White", "Black", "Asian") for origin in "HN"]
    truth, people = table(seed, 1.5, [2020, 2021], race=cells)
    holds = {race: [cell for cell in cells if race in cell] for race in ("White", "Black", "Asian")}
    holds |= {origin: [cell for cell in cells if cell[-1] == origin[0]] for origin in origins}
    files = (
        pd.concat([summed(frame, "race", label, of) for label, of in (holds | {"All": None}).items()])
        for frame in (truth, people)
    )
    built = build(tmp_path, *files, by=["race"], **RULES)
    assert solved(built.report, truth.assign(cause="All"), ["race"], WEIGHTS, holds=holds) == []


def test_causes_that_overlap_hide_every_small_count(tmp_path):
    truth, people = table(0, 2, cause=["X", "Y", "Z"])
    events = pd.concat(
        [truth.query("cause != 'Z'"), part_of(truth, "cause", None, "W", 0.6), summed(truth, "cause", "All")]
    )
    built = build(tmp_path, events, people, by=["sex"], **RULES)
    for name in ("rates", "age_specific"):
        assert not built.table(name)["events"].between(1, 4).any()


def test_a_cause_with_its_own_ages(tmp_path):
    truth, people = table(0, 3, [2021], cause=["X", "Y", "Z"])
    built = build(tmp_path, truth, people, by=["sex"], causes={"X": {"ages": "45+"}}, **RULES)
    assert set(built.table("age_specific", cause="X")["age"]) == {"45-64", "65+"}
    assert not built.table("age_specific")["events"].between(1, 4).any()
    assert (built.table("age_specific")["status"] == "hidden").any()


def test_a_small_month_is_hidden_with_another(tmp_path):
    events, people = table(0, 8, range(2015, 2022))
    monthly = by_month(events)
    months = build(tmp_path, monthly, people, **RULES).table("months")
    truth = monthly.groupby(["year", "month"])["events"].sum().to_numpy()
    small, hidden = (truth > 0) & (truth < 5), months["events"].isna().to_numpy()
    assert small.any()
    assert hidden[small].all()
    assert months.loc[hidden, ["crude", "crude_upper", "standardised"]].isna().all(axis=None)
    assert 1 not in hidden.reshape(-1, 12).sum(axis=1)
    assert np.array_equal(months["events"][~hidden], truth[~hidden])
