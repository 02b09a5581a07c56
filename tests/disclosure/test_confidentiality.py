"""No hidden small count can be worked out from what is published."""

import itertools
import re
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from projects import PUBLIC, build, by_area, needs_public, public, tabulate
from python_calamine import CalamineWorkbook
from reader import solved
from simulated import standard_shares
from whole_reader import Reader

from ratereport.disclosure import hiding
from ratereport.disclosure.audit import DisclosureError
from ratereport.domain.bands import parse_age

pytestmark = pytest.mark.slow

AGES = ["0-14", "15-44", "45-64", "65+"]
RULES = {"small_numbers": {}, "standard": "esp2013"}
UNCROSSED, CROSSED = ["sex", "health_board"], ["sex", "health_board", ["sex", "health_board"]]
DIFFERENT_PEOPLE = {"shared_population": [], "totals": {"area": [], "cause": []}}


def random_table(seed, areas=None):
    random = np.random.default_rng(seed)
    levels = {
        "year": [2019, 2020],
        "area": [f"A{at}" for at in range(areas or random.integers(2, 6))],
        "sex": ["Female", "Male"],
        "age": AGES,
    }
    people = pd.DataFrame(itertools.product(*levels.values()), columns=list(levels))
    people["population"] = (random.uniform(0.5, 2, len(people)) * random.choice([2e3, 5e4, 2e6])).round()
    events = people.drop(columns="population").merge(
        pd.DataFrame({"cause": ["X", "Y", "Z"][: random.integers(1, 4)]}), how="cross"
    )
    events["events"] = random.poisson(random.gamma(1.2, random.choice([0.7, 4, 25]), len(events)))
    by = [["sex"], ["area"], ["sex", "area"], ["sex", "area", ["sex", "area"]], [["sex", "area"]]][seed % 5]
    return events, people, by


def attack_random(folder, seed, areas=None, **settings):
    events, people, by = random_table(seed, areas)
    built = build(folder, events, people, data=DIFFERENT_PEOPLE, by=by, **RULES | settings)
    events = events[events["year"].astype(str).isin(built.table("rates")["year"])]
    return solved(built.report, events, built.variables, standard_shares("esp2013", AGES))


def public_truth(name, built):
    truth = pd.read_csv(PUBLIC / name / "deaths.csv").rename(columns={"deaths": "events"})
    truth = truth.assign(age=truth["age_group"].map(parse_age), sex=truth["sex"].str.title())
    truth = truth[truth["year"].astype(str).isin(built.table("rates")["year"])]
    return truth.groupby(["year", "cause", *built.variables, "age"], as_index=False)["events"].sum()


def attack_public(folder, name, standard, by, years):
    built = tabulate(folder, **public(name, standard=standard, by=by, years=years, small_numbers={}))
    truth = public_truth(name, built)
    return built, solved(built.report, truth, built.variables, standard_shares(standard, truth["age"].unique()))


def scotland(folder, by, years, **rules):
    return tabulate(folder, **public("scotland", standard="esp2013", by=by, years=years, small_numbers=rules))


def whole_numbers(*editions, rounded=False):
    truth = public_truth("scotland", editions[-1])
    shares = standard_shares("esp2013", truth["age"].unique())
    reader = Reader(truth, editions[-1].variables, shares, *((8, 5) if rounded else ()))
    for built in editions:
        reader.see(built.report)
    return reader.recovered()


@pytest.fixture
def without_extra_hiding(monkeypatch):
    monkeypatch.setattr("ratereport.disclosure.solving.choose", lambda puzzle: None)
    monkeypatch.setattr("ratereport.disclosure.solving._THIN", 0)


@pytest.mark.parametrize("seed", range(15))
def test_random_tables(tmp_path, seed):
    assert attack_random(tmp_path, seed) == []


@pytest.mark.parametrize("seed", [2, 3, 7])
def test_random_tables_protected_in_several_blocks(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("ratereport.disclosure.sums._AREAS_IN_BLOCK", 2)
    assert attack_random(tmp_path, seed) == []


def test_totals_that_their_own_block_cannot_protect(tmp_path, monkeypatch):
    """Each area is a block by itself, so it has no other area to hide behind."""
    monkeypatch.setattr("ratereport.disclosure.sums._AREAS_IN_BLOCK", 1)
    monkeypatch.setattr(hiding, "_areas_of", leftovers := mock.Mock(wraps=hiding._areas_of))
    assert attack_random(tmp_path, 14, areas=6, years="2020") == []
    assert leftovers.called


@pytest.mark.parametrize("seed", [1, 2, 6, 11, 12])
def test_many_areas_whose_detail_by_age_is_hidden_outright(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("ratereport.disclosure.solving.MOST_SMALL_BY_AGE", 10)
    assert attack_random(tmp_path, seed, areas=24, years="2020") == []


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_random_tables_with_every_estimate_and_no_rule_on_reliability(tmp_path, seed):
    extras = {
        "indirect": "pooled",
        "ypll": 65,
        "other_standards": ["us2000"],
        "small_numbers": {"preset": "none", "hide_below": 5},
    }
    assert attack_random(tmp_path, seed, **extras) == []


@needs_public
@pytest.mark.parametrize(("by", "years"), [(["sex"], "2011-2020"), (UNCROSSED, "2020")])
def test_scotland(tmp_path, by, years):
    assert attack_public(tmp_path, "scotland", "esp2013", by, years)[1] == []


@needs_public
def test_scotland_crossed(tmp_path):
    built = scotland(tmp_path, CROSSED, "2020")
    totals, by_age, small = whole_numbers(built)
    assert (totals, len(by_age) <= 0.005 * small) == ([], True)
    rates = built.table("rates")
    assert (rates["status"] == "hidden").sum() - 67 <= 0.2 * (len(rates) - 67)


@needs_public
def test_scotland_crossed_and_rounded(tmp_path):
    totals, by_age, small = whole_numbers(scotland(tmp_path, CROSSED, "2019", method="round"), rounded=True)
    assert (totals, len(by_age) <= 0.005 * small) == ([], True)


@needs_public
@pytest.mark.parametrize("method", ["hide", "round"])
def test_a_second_edition_hides_the_same_and_tells_nothing_more(tmp_path, method):
    first, second = (scotland(tmp_path / years, UNCROSSED, years, method=method) for years in ("2018", "2018-2019"))
    for name, column in (("rates", "standardised"), ("age_specific", "status")):
        earlier = second.table(name).query("year == '2018'").reset_index(drop=True)
        pd.testing.assert_frame_equal(earlier[["events", column]], first.table(name)[["events", column]])
    totals, by_age, small = whole_numbers(first, second, rounded=method == "round")
    assert (totals, len(by_age) <= 0.005 * small) == ([], True)
    assert by_age == whole_numbers(second, rounded=method == "round")[1]


@needs_public
def test_the_reader_of_whole_numbers_succeeds_with_more_digits(tmp_path, monkeypatch):
    monkeypatch.setattr("whole_reader.window", lambda row, column, exact: (exact - 5e-4, exact + 5e-4))
    assert len(whole_numbers(scotland(tmp_path, ["health_board"], "2020"))[1]) > 10


@needs_public
def test_us(tmp_path):
    assert (
        attack_public(tmp_path, "us", "us2000", ["sex", "race_ethnicity", ["sex", "race_ethnicity"]], "2003-2004")[1]
        == []
    )


@needs_public
def test_the_reader_succeeds_without_the_extra_hiding(tmp_path, monkeypatch, without_extra_hiding):
    monkeypatch.setattr("ratereport.disclosure.audit.audit", lambda *_: False)
    assert len(attack_public(tmp_path, "scotland", "esp2013", ["sex"], "2017-2020")[1]) > 10


def test_the_reader_succeeds_on_random_tables_without_the_extra_hiding(tmp_path, monkeypatch, without_extra_hiding):
    monkeypatch.setattr("ratereport.disclosure.audit.audit", lambda *_: False)
    assert attack_random(tmp_path, 3)


def test_the_audit_stops_a_solvable_table_from_being_published(tmp_path, without_extra_hiding):
    with pytest.raises(DisclosureError):
        attack_random(tmp_path, 3)
    assert not (tmp_path / "results" / "report").exists()


def test_the_audit_notices_a_rate_that_gives_the_ages_away(tmp_path, monkeypatch):
    monkeypatch.setattr("ratereport.disclosure.solving._MARGIN", 1e6)
    monkeypatch.setattr("ratereport.disclosure.confidentiality.guard_whole_numbers", lambda *_: None)
    with pytest.raises(DisclosureError, match="published rate"):
        build(tmp_path, "age,events\n0-49,3\n50+,40\n", small_numbers={})


def areas(*counts):
    table = pd.DataFrame({"area": list("ABC"), "age": "0+", "events": counts, "population": [41_000, 52_000, 63_000]})
    return {"events": table, "population": None, "standard": "pooled", "by": ["area"], "small_numbers": {}}


def test_a_small_count_takes_the_next_smallest_with_it_under_the_same_mark(tmp_path):
    built = build(tmp_path, **areas(3, 40, 137), formats=["html", "xlsx"], indirect="pooled")
    rates = built.table("rates").set_index("area")
    assert rates["status"].to_dict() == {"All": "ok", "A": "hidden", "B": "hidden", "C": "ok"}
    pd.testing.assert_series_equal(
        rates.loc["A"].drop("population"), rates.loc["B"].drop("population"), check_names=False
    )
    book = CalamineWorkbook.from_path(built.report / "report.xlsx")
    for name in ("rates", "age_specific", "comparisons", "indirect"):
        for frame in (
            built.table(name),
            pd.DataFrame((rows := book.get_sheet_by_name(name).to_python())[4:], columns=rows[3]),
        ):
            secret = frame[frame["area"].isin(["A", "B"])].drop(columns="population", errors="ignore")
            assert not secret.map(lambda value: isinstance(value, float) and not np.isnan(value)).any(axis=None), name
    # B's count, and its rate of 76.9.
    assert not re.search(r">(† )?(40|76\.9)<", built.html)


def test_harmless_cells_are_left_alone(tmp_path):
    assert build(tmp_path, **areas(0, 12_000, 15_000)).table("rates")["events"].tolist() == [27_000, 0, 12_000, 15_000]


def test_a_standardised_rate_is_hidden_where_it_would_give_the_ages_away(tmp_path):
    built = build(tmp_path, "age,events\n0-49,3\n50+,40\n", small_numbers={})
    assert built.table("age_specific")["events"].isna().all()
    assert built.row()[["events", "crude", "status"]].tolist() == [43, 286.7, "hidden"]


def test_a_few_events_of_unknown_age_hide_nothing(tmp_path):
    built = build(tmp_path, "age,events\n0-49,100\n50+,400\nNot stated,2\n", small_numbers={})
    assert [built.row()["events"], *built.table("age_specific")["events"]] == [502, 100, 400]


@pytest.mark.parametrize("seed", range(6))
def test_a_reader_who_knows_the_rule_cannot_tell_a_total_in_a_one_way_table(tmp_path, seed):
    random = np.random.default_rng(seed)
    counts = random.permutation([*random.choice([1, 1, 2, 4, 4], random.integers(1, 4)), 5, 6, 30])
    table = pd.DataFrame(
        {"area": list("ABCDEF")[: len(counts)], "age": "0+", "population": random.integers(1e4, 9e4, len(counts))}
    )

    def published(events):
        arguments = by_area(table.assign(events=events), "esp2013")
        return tabulate(tmp_path, **arguments, small_numbers={}).table("rates")

    true, step = published(counts), np.eye(len(counts), dtype=int)
    hidden = np.flatnonzero(true["events"][1:].isna())
    for small in np.flatnonzero(counts < 5):
        moves = (sign * (step[small] - step[other]) for other in hidden if other != small for sign in (1, -1))
        assert any(
            published(counts + move).equals(true) for move in moves if ((counts + move < 5) == (counts < 5)).all()
        )


def test_a_trend_through_several_hidden_years_is_hidden(tmp_path):
    table = pd.DataFrame({"year": range(2015, 2020), "age": "0+", "events": [30, 20, 12, 4, 3], "population": 1e5})
    built = build(tmp_path, table, None, **RULES)
    for name in ("trends", "headlines", "joinpoints", "trend_tests"):
        assert set(built.table(name)["status"]) == {"hidden"}
    assert built.table("headlines")["direction"].isna().all()
    assert len(built.table("joinpoints")) == 1
    assert built.table("screening").empty


def test_a_trend_leaves_out_one_hidden_year(tmp_path):
    table = pd.DataFrame(
        {"year": range(2015, 2021), "age": "0+", "events": [160, 80, 40, 20, 10, 3], "population": 1e5}
    )
    row = build(tmp_path, table, None, **RULES).row("headlines")
    assert row[["change", "last_year"]].tolist() == [-50, "2019"]
    assert "hidden are left out" in row["note"]


def test_the_pattern_is_the_same_whatever_the_row_order_and_the_shards(tmp_path):
    events, people, by = random_table(3)
    tables = [
        build(
            tmp_path / str(shards),
            events.sample(frac=1, random_state=shards),
            people,
            data=DIFFERENT_PEOPLE,
            by=by,
            shards=shards,
            **RULES,
        ).report
        / "tables"
        for shards in (1, 3)
    ]
    for path in tables[0].iterdir():
        assert path.read_bytes() == (tables[1] / path.name).read_bytes(), path.name


def test_values_are_published_at_display_precision(tmp_path):
    text = (build(tmp_path, **areas(33, 47, 137)).report / "tables" / "rates.csv").read_text()
    assert not re.search(r"\d\.\d\d", text)


def test_a_model_cannot_single_out_a_small_count_that_no_table_shows(tmp_path):
    table = "sex,age,events,population\nF,0+,3,9000\nM,0+,100,8000\n"
    built = build(tmp_path, table, None, models={"name": "M", "terms": "sex"}, **RULES)
    assert set(built.table("models")["status"]) == {"hidden"}
