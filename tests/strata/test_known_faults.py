"""Small inputs on which tools of this kind go wrong. The values were worked out independently."""

import pandas as pd
import pytest
from projects import B_EVENTS, B_PEOPLE, build, refusal

pytestmark = pytest.mark.slow


def yearly(counts):
    return pd.DataFrame({"year": range(2001, 2001 + len(counts)), "age": "0+", "events": counts, "population": 100_000})


def test_table_b(tmp_path):
    row = build(tmp_path).row()
    assert row[["standardised", "standardised_lower", "standardised_upper"]].tolist() == pytest.approx(
        [380, 281.544, 502.153], abs=5e-4
    )
    assert (row["events"], row["population"], row["status"], row["year"]) == (50, 15_000, "ok", "All")


def test_weights_are_matched_by_band_and_not_by_position(tmp_path):
    assert build(tmp_path, "age,events\n50+,40\n0-49,10\n").row()["standardised"] == pytest.approx(380)


@pytest.mark.parametrize("empty_rows", ["", "Empty,0-49,0\nEmpty,50+,0\n"])
def test_an_empty_group_stops_no_other(tmp_path, empty_rows):
    events = "area,age,events\nB,0-49,10\nB,50+,40\n" + empty_rows
    people = "area,age,population\nB,0-49,10000\nB,50+,5000\nEmpty,0-49,0\nEmpty,50+,0\n"
    built = build(tmp_path, events, people, by=["area"])
    assert built.row(area="B")["standardised"] == built.row()["standardised"] == pytest.approx(380)
    assert built.row(area="Empty")[["status", "note"]].tolist() == ["missing", "There is no population"]


def test_an_absent_row_keeps_its_population(tmp_path):
    row = build(tmp_path, "age,events\n50+,40\n").row()
    assert (row["standardised"], row["population"]) == pytest.approx((320, 15_000))


@pytest.mark.parametrize("mark", ["Suppressed", "", "n.p.", ":", "<5", "[c]", "*", "..", ": c", "1-4"])
def test_a_suppressed_cell_is_not_zero(tmp_path, mark):
    built = build(tmp_path, B_EVENTS.replace(",10", f",{mark}"))
    assert built.row()["status"] == "missing"
    assert built.row()[["events", "crude", "standardised"]].isna().all()
    assert built.row("age_specific", age="50+")["rate"] == pytest.approx(800)


def test_no_events_give_zero_with_limits(tmp_path):
    row = build(tmp_path, "age,events\n0-49,0\n50+,0\n").row()
    assert row[["standardised", "standardised_lower", "standardised_upper"]].tolist() == pytest.approx(
        [0, 0, 29.511], abs=5e-4
    )


def test_events_without_a_denominator_name_the_stratum(tmp_path):
    message = refusal(tmp_path, B_EVENTS, B_PEOPLE.replace("50+,5000\n", ""))
    assert message.startswith("events.csv, row 3: 40 events for age 50+, but population.csv has only ages 0-49.")


@pytest.mark.parametrize("events", ["cause,sex,age,events\nOvary,Female,0+,20\n", "cause,age,events\nOvary,0+,20\n"])
def test_a_one_sex_cause_uses_that_sex(tmp_path, events):
    people = "sex,age,population\nFemale,0+,50000\nMale,0+,50000\n"
    built = build(tmp_path, events, people, standard="pooled", causes={"Ovary": {"sex": "female"}})
    assert built.row(cause="Ovary")[["crude", "standardised"]].tolist() == pytest.approx([40, 40])


def test_the_standard_is_merged_to_the_datas_top_band(tmp_path):
    table = "age,events,population\n0-84,0,9000\n85+,100,1000\n"
    built = build(tmp_path, table, None, standard="esp2013", formats=["html"])
    assert built.row()["standardised"] == pytest.approx(0.1 * 2500)
    assert "with a weight of 2,500" in built.html


def test_alpha_is_estimated(tmp_path):
    row = build(tmp_path, yearly([80, 130, 95, 160, 110, 190, 140, 220]), None, standard="pooled").row("trends")
    assert (row["model"], row["alpha"]) == ("negative binomial", pytest.approx(0.03279, abs=5e-6))
    assert row[["apc", "apc_lower", "apc_upper"]].tolist() == pytest.approx([11.44, 4.86, 18.44], abs=5e-3)


def test_underdispersed_counts_get_the_poisson_fit(tmp_path):
    row = build(tmp_path, yearly([100, 101, 99, 100, 101, 99]), None, standard="pooled").row("trends")
    assert row["model"] == "Poisson"
    assert row[["apc", "apc_lower", "apc_upper"]].tolist() == pytest.approx([-0.114, -4.686, 4.677], abs=5e-4)


@pytest.mark.parametrize("counts", [[5, 6], [0, 0, 0, 9], [0, 0, 0, 0]])
def test_a_series_that_cannot_be_fitted_gets_a_reason(tmp_path, counts):
    row = build(tmp_path, yearly(counts), None, standard="pooled").row("trends")
    assert row["status"] == "missing"
    assert "years" in row["note"]
