"""The rules for denominators and strata, on tables small enough to work out by hand."""

import itertools

import pandas as pd
import pytest
from projects import B_EVENTS, B_PEOPLE, build, refusal

from ratereport.domain.standards import STANDARD_TITLES

pytestmark = pytest.mark.slow


@pytest.fixture
def grid():
    """Each of 3 years, 2 areas, 2 sexes, 2 ages and 2 causes has 3 events. Each stratum has 1,000 people."""
    levels = {"year": [2018, 2019, 2020], "area": ["North", "South"], "sex": ["F", "M"], "age": ["0-49", "50+"]}
    people = pd.DataFrame(itertools.product(*levels.values()), columns=list(levels))
    return people.merge(pd.DataFrame({"cause": ["Falls", "Fire"], "events": 3}), how="cross"), people.assign(
        population=1000
    )


def test_totals_are_made_and_the_population_is_counted_once(tmp_path, grid):
    built = build(tmp_path, *grid, by=["sex", "area", ["sex", "area"]])
    assert len(built.table("rates")) == 3 * (1 + 2 + 2 + 4) * 3
    assert built.row(year=2020)[["events", "population"]].tolist() == [48, 8000]
    assert built.row(year=2020, cause="Fire", sex="Male", area="North")[["events", "population"]].tolist() == [6, 2000]


def test_one_file_gives_the_same_as_two(tmp_path, grid):
    events, people = grid
    one = build(tmp_path / "one", events.merge(people), None, by=["area"])
    pd.testing.assert_frame_equal(
        one.table("rates"), build(tmp_path / "two", events, people, by=["area"]).table("rates")
    )


def test_causes_in_one_file_must_agree_on_the_population(tmp_path, grid):
    table = grid[0].merge(grid[1])
    table.loc[0, "population"] = 999
    assert "row 2: the population for North, Female, age 0-49 in 2018 is 999" in refusal(tmp_path, table, None)


def test_a_row_absent_from_one_file_does_not_silently_drop_its_population(tmp_path, grid):
    table = grid[0].merge(grid[1]).iloc[2:]
    built = build(tmp_path, table, None, by=["area"])
    assert [built.row(year=2018, area=area)["status"] for area in ("All", "North", "South")] == [
        "missing",
        "missing",
        "ok",
    ]
    assert built.warned("absent_population")


@pytest.mark.parametrize(("name", "label", "people_left"), [("area", "South", 3 * 4000), ("year", 2019, 2 * 8000)])
def test_what_the_events_never_mention_is_left_out_unless_declared_zero(tmp_path, grid, name, label, people_left):
    events, people = grid[0][grid[0][name] != label], grid[1]
    built = build(tmp_path / "out", events, people)
    assert built.table("rates", cause="All")["population"].sum() == people_left
    assert built.warned(f"true_zeros: {{{name}: [{label}]}}")
    declared = build(tmp_path / "zero", events, people, true_zeros={name: [label]})
    assert declared.table("rates", cause="All")["population"].sum() == 3 * 8000


def test_a_year_without_a_population_names_the_mend(tmp_path, grid):
    message = refusal(tmp_path, grid[0], grid[1].query("year < 2020"))
    assert "events.csv, row 34: 3 events for North, Female, Falls, age 0-49 in 2020" in message
    assert "`years: 2018-2019`" in message
    assert (
        len(build(tmp_path, grid[0], grid[1].query("year < 2020"), years="2018-2019").table("rates", cause="All")) == 2
    )


def test_a_stratum_without_a_population_is_named(tmp_path, grid):
    assert "North, Female, Falls, age 50+ in 2018" in refusal(tmp_path, grid[0], grid[1].drop(index=1))


def test_a_breakdown_needs_its_own_denominator(tmp_path, grid):
    people = grid[1].query("area == 'North'").drop(columns="area")
    assert "shared_population: [area]" in refusal(tmp_path, grid[0], people, by=["area"])
    built = build(tmp_path, grid[0], people, by=["area"], data={"shared_population": ["area"]})
    assert built.row(year=2020, area="South")[["events", "population"]].tolist() == [24, 4000]
    assert built.row(year=2020)[["events", "population"]].tolist() == [48, 4000]


def test_years_are_pooled_back_from_the_latest(tmp_path, grid):
    built = build(tmp_path, *grid, pool_years=2)
    assert built.table("rates", cause="All")[["year", "events", "population"]].to_numpy().tolist() == [
        ["2018", 48, 8000],
        ["2019-2020", 96, 16000],
    ]
    assert built.row("trends")["first_year"] == "2018"


def test_categories_are_merged(tmp_path, grid):
    merge = {"area": {"Everywhere": ["north", "South"]}, "cause": {"Injury": ["Falls", "Fire"]}}
    built = build(tmp_path, *grid, by=["area"], merge=merge)
    assert built.row(year=2020, area="Everywhere", cause="Injury")[["events", "population"]].tolist() == [48, 8000]
    assert "Did you mean `North`?" in refusal(tmp_path, *grid, by=["area"], merge={"area": {"X": ["Nrth"]}})


def test_a_one_sex_cause_among_others(tmp_path, grid):
    events = grid[0].query("cause == 'Falls' or sex == 'F'")
    built = build(tmp_path, events, grid[1], by=["sex"], causes={"Fire": {"sex": "Female"}})
    assert built.row(year=2020, cause="Fire")["population"] == 4000
    assert built.row(year=2020)["population"] == 8000
    assert built.table("rates", cause="Fire", sex="Male").empty
    assert "causes.Fire.sex" in refusal(tmp_path, *grid, causes={"Fire": {"sex": "Female"}})


def test_unknown_age_counts_in_the_crude_rate_only(tmp_path):
    built = build(tmp_path, B_EVENTS + "Not Stated,25\n", formats=["html"])
    assert built.row()[["events", "crude", "standardised"]].tolist() == pytest.approx([75, 500, 380])
    assert "not in the standardised rates. Events affected: 25." in built.html


def test_unknown_sex_and_area_count_in_the_total(tmp_path, grid):
    extra = pd.DataFrame(
        [[2020, "Unknown", "F", "50+", "Fire", 4], [2020, "North", "U", "50+", "Fire", 8]], columns=grid[0].columns
    )
    built = build(tmp_path, pd.concat([grid[0], extra]), grid[1], by=["sex", "area"])
    assert built.row(year=2020)[["events", "standardised"]].tolist() == pytest.approx([60, 0.6 * 600 + 0.4 * 900])
    assert built.row(year=2020, sex="Female")["events"] == 28
    assert built.row(year=2020, area="North")["events"] == 32


def test_part_of_the_age_range_rescales_the_weights(tmp_path):
    table = "age,events,population\n0-14,10,10000\n15-24,30,10000\n25+,500,10000\n"
    expected = (16_000 * 100 + 11_500 * 300) / 27_500
    for setting in ({"ages": "0-24"}, {"age_bands": ["0-14", "15-24"]}):
        row = build(tmp_path, table, None, standard="esp2013", **setting).row()
        assert (row["events"], row["standardised"]) == pytest.approx((40, expected))


def test_bands_are_merged_to_those_shared_and_never_split(tmp_path):
    people = "age,population\n0-19,4000\n20-49,6000\n50-79,4000\n80+,1000\n"
    assert build(tmp_path, B_EVENTS, people).row()["standardised"] == pytest.approx(380)
    assert "would have to be split" in refusal(tmp_path, B_EVENTS, people, ages="0-19")
    assert "share no boundary" in refusal(tmp_path, "age,events\n0-44,10\n45+,40\n")


def test_a_standard_in_shares_or_counts(tmp_path):
    shares = {"standard.csv": "age,weight\n50+,0.4\n0-49,0.6\n"}
    assert build(tmp_path, files=shares).row()["standardised"] == pytest.approx(380)


def test_the_pooled_standard_of_one_group_gives_its_crude_rate(tmp_path):
    assert build(tmp_path, B_EVENTS, B_PEOPLE, standard="pooled").row()["standardised"] == pytest.approx(1000 / 3)


def test_a_standard_by_age_and_sex(tmp_path):
    table = "sex,age,events,population\nF,0-49,1,1000\nF,50+,2,1000\nM,0-49,4,1000\nM,50+,8,1000\n"
    standard = {"standard.csv": "sex,age,population\nF,0-49,10\nF,50+,20\nM,0-49,30\nM,50+,40\n"}
    built = build(tmp_path, table, None, files=standard, by=["sex"])
    assert built.row()["standardised"] == pytest.approx(10 + 40 + 120 + 320)
    # Each sex takes the weights of both together, 40:60, so that the two can be compared.
    assert [built.row(sex=sex)["standardised"] for sex in ("Female", "Male")] == pytest.approx([160, 640])


@pytest.mark.parametrize("name", STANDARD_TITLES)
def test_every_built_in_standard_leaves_a_flat_rate_alone(tmp_path, name):
    table = "age,events,population\n0-14,7,7000\n15-64,31,31000\n65+,9,9000\n"
    assert build(tmp_path, table, None, standard=name).row()["standardised"] == pytest.approx(100)


def test_a_period_of_several_years_needs_its_own_person_years(tmp_path):
    assert "person-years of each period" in refusal(tmp_path, "year,age,events\n2011-2013,50+,40\n")


def test_gaps_that_merging_or_pooling_would_cover_up_are_named(tmp_path, grid):
    events, people = grid
    assert build(
        tmp_path, events.query("area == 'North'"), people, merge={"area": {"Both": ["North", "South"]}}
    ).warned("never mention South")
    assert build(tmp_path, events.query("year != 2019"), people.query("year != 2019"), pool_years=3).warned(
        "no data for 2019"
    )
