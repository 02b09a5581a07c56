"""Groups that overlap or nest, places with one name, and columns that are not groups at all."""

import pandas as pd
import pytest
from projects import account, build, count, refusal
from simulated import PLAIN, part_of, summed, table, total, with_sum, yearly

RACES = ["White", "Black", "Asian"]
AREAS = [f"District {letter}" for letter in "ABCDEF"]


def with_origin(frame, dropped=None):
    whole = summed(frame, "race", "All")
    return pd.concat([frame[frame["race"] != dropped], part_of(frame, "race", None, "Hispanic"), whole])


@pytest.mark.parametrize("dropped", [None, "Asian"])
@pytest.mark.parametrize("by", [["race"], ["sex"], [["race", "sex"], "sex"]])
def test_overlapping_groups_keep_the_files_total(tmp_path, dropped, by):
    events, people = table(race=RACES)
    built = count(tmp_path, with_origin(events, dropped), with_origin(people, dropped), by=by, standard="pooled")
    assert (total(built), total(built, "population")) == (yearly(events), yearly(people))
    # Under the pooled standard, the mean rate is the crude one only if each person was counted once.
    assert built.row(year=2021)["standardised"] == pytest.approx(built.row(year=2021)["crude"], rel=0.3)


def test_an_overlapping_group_is_compared_with_everyone_outside_it(tmp_path):
    events, people = (with_origin(frame) for frame in table(race=RACES))
    built = build(tmp_path / "overlap", events, people, by=["race"], formats=["html"], **PLAIN)

    def split(frame):
        inside, whole = (frame[frame["race"] == label] for label in ("Hispanic", "All"))
        value = frame.columns[-1]
        return pd.concat(
            [inside, whole.assign(race="Not", **{value: whole[value].to_numpy() - inside[value].to_numpy()})]
        )

    apart = build(tmp_path / "apart", split(events), split(people), by=["race"], **PLAIN)
    columns = ["ratio", "ratio_lower", "ratio_upper"]
    ours, theirs = (each.row("comparisons", race="Hispanic", year=2021)[columns].tolist() for each in (built, apart))
    assert ours == pytest.approx(theirs)
    assert "The groups do not add up to the total." in built.html
    assert "race: no, they overlap" in account(tmp_path, events, people, by=["race"], **PLAIN)


def test_what_needs_a_partition_is_refused(tmp_path):
    data = [with_origin(frame) for frame in table(race=RACES)]
    settings = PLAIN | {"by": ["race"]}
    assert "do not add up" in refusal(tmp_path, *data, ordered=["race"], **settings)
    assert "may overlap" in refusal(tmp_path, *data, merge={"race": {"Both": ["Black", "Hispanic"]}}, **settings)
    assert "cannot be a term" in refusal(tmp_path, *data, models=[{"name": "M", "terms": ["race"]}], **settings)
    merged = count(tmp_path, *data, merge={"race": {"Both": ["Black", "Asian"]}}, **settings)
    assert total(merged) == yearly(table(race=RACES)[0])


def test_events_that_exceed_their_total_where_the_people_do_not_stop_the_run(tmp_path):
    events, people = (with_sum(frame, "race", "All") for frame in table(race=RACES))
    events.loc[0, "events"] += 1
    assert "but its parts add up to" in refusal(tmp_path, events, people, by=["race"], **PLAIN)


def test_a_group_of_any_race_without_a_total_is_a_doubt(tmp_path):
    data = table(race=["White", "Black", "Hispanic (any race)"])
    assert count(tmp_path, *data, by=["race"], **PLAIN).warned("may cut across the others")
    data = table(race=["Non-Hispanic White", "Non-Hispanic Black", "Hispanic (any race)"])
    assert count(tmp_path, *data, by=["race"], **PLAIN).warnings == []


def tiers(frame):
    frame = with_sum(with_sum(frame, "area", "Upland", AREAS[:2]), "area", "Lowland", AREAS[2:])
    return with_sum(frame, "area", "Ruritania", ["Upland", "Lowland"]).sample(frac=1, random_state=0)


@pytest.mark.parametrize("by", [["area"], ["sex"]])
def test_regions_and_the_nation_among_the_districts(tmp_path, by):
    events, people = table(area=AREAS)
    built = count(tmp_path, tiers(events), tiers(people), by=by, **PLAIN)
    assert (total(built), total(built, "population")) == (yearly(events), yearly(people))


@pytest.mark.parametrize("used", [AREAS, ["Upland", "Lowland"]])
def test_a_population_with_more_tiers_than_the_events(tmp_path, used):
    events, people = table(area=AREAS)
    built = count(tmp_path, tiers(events).query("area in @used"), tiers(people), by=["area"], **PLAIN)
    assert (total(built), total(built, "population")) == (yearly(events), yearly(people))
    assert set(built.table("rates")["area"]) == {"All", *used}


def test_subtotals_among_many_areas_with_few_strata(tmp_path):
    areas = [f"A{number}" for number in range(120)]
    events, people = table(years=[2021], area=areas)

    def in_regions(frame):
        regions = [areas[start : start + 30] for start in range(0, 120, 30)]
        blocks = [
            (summed(frame, "area", f"R{at}", some), frame[frame["area"].isin(some)]) for at, some in enumerate(regions)
        ]
        return pd.concat([part for block in blocks for part in block])

    assert total(count(tmp_path, in_regions(events), in_regions(people), **PLAIN)) == yearly(events)


def test_round_numbers_in_proportion_are_not_taken_for_subtotals(tmp_path):
    events, people = table(area=AREAS)
    sizes = events["area"].map({area: at + 1 for at, area in enumerate(AREAS)})
    scale = (events["year"] - 2000) * events["age"].str.len()
    built = count(
        tmp_path,
        events.assign(events=sizes * scale),
        people.assign(population=1000 * sizes * scale),
        by=["area"],
        **PLAIN,
    )
    assert (sum(total(built)), built.warnings) == ((sizes * scale).sum(), [])


def counties(parent):
    places = pd.DataFrame({parent: ["N", "N", "N", "S", "S"], "county": ["Lake", "Pine", "Elm", "Lake", "Oak"]})
    frames = (frame.merge(places.reset_index(names="place")).drop(columns="place") for frame in table(place=range(5)))
    return list(frames)


def test_a_name_under_two_parents(tmp_path):
    def names(built):
        return sorted(set(built.table("rates")["county"]) - {"All"})

    apart, together = ["Elm", "Lake (N)", "Lake (S)", "Oak", "Pine"], ["Elm", "Lake", "Oak", "Pine"]
    settings = PLAIN | {"by": ["county"]}
    assert names(count(tmp_path, *counties("state"), **settings)) == apart
    assert names(count(tmp_path, *counties("state"), data={"places": {"county": []}}, **settings)) == together
    assert names(count(tmp_path, *counties("state"), by=[["state", "county"]], **PLAIN)) == together
    # A place may well span two bands of deprivation.
    unsure = count(tmp_path, *counties("deprivation"), **settings)
    assert names(unsure) == together
    assert unsure.warned("`data.places: {county: deprivation}`")
    assert (
        names(count(tmp_path, *counties("deprivation"), data={"places": {"county": "deprivation"}}, **settings))
        == apart
    )


def test_events_that_do_not_say_which_place_is_meant(tmp_path):
    events, people = counties("state")
    events = events.query("state == 'N' or county != 'Lake'").drop(columns="state")
    assert "does not say which is meant" in refusal(tmp_path, events, people, by=["county"], **PLAIN)


def test_a_small_area_with_no_rows_for_a_year_had_no_events(tmp_path):
    events, people = table(size=0.3, area=AREAS)
    events = events.query("events > 0 and (area != 'District A' or year != 2020)")
    built = count(tmp_path, events, people, by=["area"], **PLAIN)
    assert total(built) == yearly(events)


@pytest.mark.parametrize(("name", "label"), [("area", "District B"), ("sex", "Male"), ("age", "65+")])
def test_a_large_group_with_no_rows_for_a_year_is_unknown_even_if_it_is_no_breakdown(tmp_path, name, label):
    events, people = table(area=AREAS, cause=["X", "Y", "Z"])
    built = count(tmp_path, events[(events[name] != label) | (events["year"] != 2021)], people, **PLAIN)
    assert built.warned(f"{label} in 2021, though other years have many")
    assert built.table("rates", cause=None, year=2021)["events"].isna().all()
    assert total(built)[:2] == yearly(events)[:2]


def with_series(frame):
    return frame.assign(VECTOR=[f"v{number}" for number in frame.groupby(list(frame.columns[1:-1])).ngroup()])


def test_an_identifier_does_not_hide_a_dimension(tmp_path):
    events, people = table(basis=["Residence", "Occurrence"])
    people = people.query("basis == 'Residence'").drop(columns="basis")
    built = count(tmp_path, with_series(events), people, data={"sum_over": "VECTOR"}, **PLAIN)
    assert built.warned("added up over basis")


@pytest.mark.parametrize(
    "units", [["Number of deaths", "Rate per 100,000"], ["Count", "Percent"], ["Anzahl", "Sterbeziffer rate"]]
)
def test_only_the_counts_are_used(tmp_path, units):
    events, people = table(Messung=units)
    people = people[people["Messung"] == units[0]].drop(columns="Messung")
    built = count(tmp_path, with_series(events), people, data={"sum_over": "VECTOR"}, **PLAIN)
    assert total(built) == yearly(events[events["Messung"] == units[0]])


def test_different_units_are_never_added(tmp_path):
    events, people = table()
    events = events.assign(scale=["Number" if year < 2021 else "Thousands" for year in events["year"]])
    assert "different units" in refusal(tmp_path, events, people, data={"sum_over": "scale"}, **PLAIN)
