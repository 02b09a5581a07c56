"""Columns that change what a row means, and columns of numbers that might be dropped."""

import pandas as pd
import pytest
from projects import B_PEOPLE, account, build, count, refusal


def records(**columns):
    frame = pd.DataFrame({"age": [30] * 5 + [70] * 20} | columns)
    return {"events": None, "files": {"records.csv": frame}, "data": {"records": {"file": "records.csv"}}}


def with_source(arguments, **source):
    return arguments | {"data": {"records": arguments["data"]["records"] | source}}


@pytest.mark.parametrize("name", ["count", "Deaths", "Freq", "n_deaths"])
def test_a_count_column_in_records_is_used(tmp_path, name):
    assert count(tmp_path, **records(**{name: 2})).row()["standardised"] == pytest.approx(380)


@pytest.mark.parametrize("name", ["weight", "record_weight", "DISCWT", "n", "wt_final", "Number of Fatalities"])
def test_a_column_that_may_be_a_weight_is_named_and_either_advice_works(tmp_path, name):
    given = records(**{name: 2})
    assert f"`columns: {{events: {name}}}`" in refusal(tmp_path, **given)
    assert count(tmp_path, **with_source(given, columns={"events": name})).row()["events"] == 50
    assert count(tmp_path, **with_source(given, ignore=[name])).row()["events"] == 25


@pytest.mark.parametrize(
    "column",
    [
        {"birth_weight": 3200},
        {"number": range(25)},
        {"weight": 1},
        {"deaths": "yes"},
        {"age_type": "Adult"},
        {"stay": 3, "unit": "days"},
    ],
)
def test_a_column_that_is_no_count_is_left_alone(tmp_path, column):
    assert count(tmp_path, **records(**column)).row()["events"] == 25


def test_weights_get_a_caution(tmp_path):
    assert count(tmp_path, **with_source(records(wt=2.5), columns={"events": "wt"})).warned("do not allow for sampling")


@pytest.mark.parametrize("name", ["age_unit", "AgeType", "Unit"])
def test_ages_in_other_units(tmp_path, name):
    given = records(age=[600, 599, 60, 60, 60], **{name: ["Months", "months", "D", "hrs", "Years"]})
    assert build(tmp_path, **given).table("age_specific")["events"].tolist() == [3, 2]


def test_coded_units_are_never_guessed(tmp_path):
    given = records(age=[60, 60], age_unit=[1, 2])
    assert "`data.labels: {age_unit:" in refusal(tmp_path, **given)
    given["data"]["labels"] = {"age_unit": {1: "years", 2: "months"}}
    assert build(tmp_path, **given).table("age_specific")["events"].tolist() == [1, 1]


def test_a_table_of_counts_with_a_unit_column(tmp_path):
    events = "age,age_unit,deaths\n60,days,4\n60,months,5\n1,months,1\n60,years,40\n"
    people = "age,population\n" + "".join(f"{age},200\n" for age in range(50)) + "50+,5000\n"
    assert count(tmp_path, events, people).row()["standardised"] == pytest.approx(380)


def test_an_odd_heading_at_the_left_of_a_wide_table_stops_the_run(tmp_path):
    assert "`0~24`" in refusal(tmp_path, "year,0~24,25~49,50+\n2020,4,6,40\n")


def test_every_unread_column_of_numbers_in_a_wide_table_is_named(tmp_path):
    assert count(tmp_path, "year,Infants,0-49,50+\n2020,3,7,40\n").warned("the numbers under Infants were not read")
    across = {"events": {"file": "events.csv", "across": {"cause": ["Falls", "Fire"]}}}
    events = "age,Falls,Fire,Bites,Lower limb\n0-49,4,6,1,2\n50+,30,10,5,3\n"
    said = account(tmp_path, events, B_PEOPLE, data=across)
    assert "the numbers under Bites were not read" in said
    assert "the numbers under Lower limb were not read" in said


def test_a_damaged_sas_file(tmp_path):
    assert "SAS transport file cannot be read" in refusal(tmp_path, b"HEADER RECORD*******LIBRARY" + bytes(300))
