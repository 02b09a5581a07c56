"""Rounding, the plain threshold, exempt rows, ages left out, and what the author is told."""

import json

import numpy as np
import pandas as pd
import pytest
from projects import build, by_area, count, needs_public, public, refusal
from simulated import PLAIN, table

pytestmark = pytest.mark.slow

BOARDS = public("scotland", standard="esp2013", by=["sex", "health_board"])


def areas(counts, people=(41_000, 52_000, 63_000, 900_000), **rules):
    frame = pd.DataFrame({"area": list("ABCD"), "age": "0+", "events": counts, "population": people})
    return by_area(frame, "esp2013") | {"small_numbers": rules}


def events(built):
    return [None if np.isnan(each) else each for each in built.table("rates")["events"]]


@needs_public
def test_rounding_loses_nothing_large(tmp_path):
    built, true = build(tmp_path, **BOARDS, small_numbers={"method": "round"}), count(tmp_path / "true", **BOARDS)
    for name in ("rates", "age_specific"):
        ours, theirs = built.table(name)["events"], true.table(name)["events"]
        assert ours.isna().equals(theirs < 8)
        assert set(ours.dropna() % 5) == {0}
        assert (ours - theirs).abs().max() == 2
    ours, theirs = built.table("rates"), true.table("rates")
    large = theirs["events"] >= 20
    assert ((ours["standardised"] - theirs["standardised"]).abs() <= theirs["standardised_se"] / 2)[large].all()
    assert (ours["standardised"] / theirs["standardised"])[large].mean() == pytest.approx(1, abs=0.002)
    sturdy = large.to_numpy().reshape(-1, 10).all(axis=1)
    assert built.table("headlines")["change"][sturdy].notna().all()
    assert built.table("comparisons")["ratio"].notna().sum() >= 0.9 * large.sum()


@needs_public
def test_an_exempt_whole_has_no_hidden_row(tmp_path):
    built = build(tmp_path, **BOARDS, years="2019-2020", small_numbers={"exempt": "whole"})
    for name in ("rates", "age_specific"):
        whole = (built.table(name)[["sex", "health_board"]] == "All").all(axis="columns")
        assert built.table(name)["events"][whole].notna().all()
        assert not built.table(name)["events"][~whole].between(1, 4).any()
    assert built.table("rates", cause="Crushing", year=2020, health_board=None)["events"].count() == 1


@pytest.mark.parametrize("method", ["hide", "round"])
@pytest.mark.parametrize("counts", [[0, 1, 0, 0], [1, 1, 0, 1]])
def test_the_zeros_do_not_trace_an_exempt_count(tmp_path, method, counts):
    built = build(tmp_path, **areas(counts, method=method, exempt=["whole"]))
    assert events(built) == [sum(counts), None, None, None, None]


def test_large_areas_can_be_exempt(tmp_path):
    assert events(build(tmp_path, **areas([3, 40, 50, 2], exempt_above=100_000))) == [95, None, None, 50, 2]


@pytest.mark.parametrize("method", ["hide", "round"])
def test_exempt_areas_cannot_give_away_the_last_one(tmp_path, method):
    built = build(tmp_path, **areas([3, 42, 51, 2], method=method, exempt_above=50_000))
    assert events(built) == [98, None, 40 if method == "round" else None, 51, 2]


def test_the_threshold_alone_says_that_it_can_be_undone(tmp_path):
    built = build(tmp_path, **areas([3, 40, 50, 0], method="threshold"), formats=["html"])
    assert events(built) == [93, None, 40, 50, 0]
    assert "subtraction can undo it" in built.notices
    assert "subtraction can give a hidden count away" in built.html
    assert not built.warned("subtraction")


@pytest.mark.parametrize("rules", [{}, {"method": "round"}, {"preset": "none"}])
def test_ages_can_be_left_out_for_a_breakdown(tmp_path, rules):
    data = table(0, 3, [2020, 2021], area=list("ABCD"))
    settings = PLAIN | {"by": ["sex", "area"], "small_numbers": rules | {"omit_ages": "Area"}, "formats": ["html"]}
    built = build(tmp_path, *data, **settings)
    assert set(built.table("age_specific")["area"]) == {"All"}
    assert set(built.table("age_specific")["sex"]) == {"All", "Female", "Male"}
    assert built.table("rates", area="A")["standardised"].notna().all()


def test_the_author_is_told_what_was_hidden_and_how_to_get_it_back(tmp_path):
    frame = pd.DataFrame({"cause": ["Falls", "Fire", "Cuts"], "age": "0+", "events": [300, 127, 2]})
    given = {"events": frame, "population": "age,population\n0+,1000000\n", "standard": "esp2013", "all_causes": "sum"}
    built = build(tmp_path, **given, small_numbers={})
    listed = built.hidden.query("age == 'All'")[["cause", "events", "protects"]]
    assert listed.to_numpy().tolist() == [["Cuts", 2, ""], ["Fire", 127, "Cuts"]]
    assert "`small_numbers.exempt: [whole]`" in built.notices
    assert not list(built.report.rglob("hidden*"))
    again = build(tmp_path, **given, small_numbers={}, **{"small_numbers.exempt": ["whole"]})
    assert (events(again), again.notices) == ([429, 2, 300, 127], "")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"small_numbers": {"round_to": 10}}, "Add `method: round`"),
        ({"small_numbers": {"method": "round", "hide_below": 2, "round_to": 10}}, "rounded to 0"),
        ({"small_numbers": {"method": "threshold", "hide_below": 0}}, "needs counts to protect"),
        ({"small_numbers": {"omit_ages": ["area"]}}, "not in `by`"),
        ({"pool_from": 2011}, "Add `pool_years`"),
    ],
)
def test_settings_that_would_do_nothing_are_refused(tmp_path, settings, message):
    assert message in refusal(tmp_path, **settings)


def test_no_text_of_a_file_but_its_own_labels_reaches_the_report(tmp_path):
    """Every text that is not a label of the report's variables has `SECRET` in it."""
    rows = [
        (sex, age, f"SECRET{at}", "SECRET town", 30 + at) for at in range(3) for sex in "MF" for age in ("0-49", "50+")
    ]
    frame = pd.DataFrame(rows, columns=["sex", "age", "doctor", "town", "deaths"])
    total = frame.groupby(["sex", "age", "town"], as_index=False)["deaths"].sum().assign(doctor="SECRET practice")
    extra = frame.head(1).assign(doctor="SECRET test")
    text = "Rates per 100 for SECRET\n\n" + pd.concat([frame, total, extra]).to_csv(index=False) + "Note: SECRET\n"
    people = "sex,age,ward,population\n" + "".join(
        f"{s},{a},SECRET w{w},{9000 + w}\n" for s in "MF" for a in ("0-49", "50+") for w in (1, 2)
    )
    data = {
        "events": {"file": "events.csv", "exclude": {"doctor": "SECRET test"}, "where": {"town": "SECRET town"}},
        "labels": {"doctor": {"SECRET0": "SECRET zero"}},
        "totals": {"doctor": "SECRET practice"},
        "absent_population": "zero",
    }
    built = build(tmp_path, text, people + "M,50+,SECRET w3,5\n", data=data, by=["sex"], formats=["html"])
    assert built.warned("SECRET")
    assert [path.name for path in built.report.rglob("*.*") if b"SECRET" in path.read_bytes()] == []
    assert json.loads((built.report / "manifest.json").read_text())["config"]["data"]["labels"] == "(not published)"
