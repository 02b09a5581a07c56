"""Individual records."""

import pytest
from projects import build, refusal

pytestmark = pytest.mark.slow

RECORDS = """Date of birth,Date of death,ICD10
13/06/1970,12/06/2020,W19.0
13/06/1970,13/06/2020,w190
29/02/1940,28/02/2020,X80
,01/01/2020,X70
01/01/1950,31/12/2020,I21.9
"""
CAUSES = {"Falls": ["W00-W19", "X80"], "Suicide": {"intent": "suicide"}}


def from_records(text, source=None, data=None, **settings):
    sources = {"records": {"file": "records.csv"} | (source or {})} | (data or {})
    return {"events": None, "files": {"records.csv": text}, "data": sources, "causes": CAUSES} | settings


def test_overlapping_causes_count_once_in_the_total(tmp_path):
    built = build(tmp_path, **from_records(RECORDS))
    assert [built.row(cause=cause)["events"] for cause in ("All", "Falls", "Suicide")] == [5, 3, 2]
    # The first died the day before turning 50.
    assert built.table("age_specific", cause="Falls")["events"].tolist() == [1, 2]
    assert built.warned("matches no cause count in the total only. Events affected: 1.")


def test_unmatched_codes_can_be_left_out(tmp_path):
    assert build(tmp_path, **from_records(RECORDS, data={"unmatched": "exclude"})).row()["events"] == 4


def test_the_matrix_makes_causes(tmp_path):
    built = build(tmp_path, **from_records(RECORDS, causes={}, injury_matrix=["mechanism", "cells"]))
    counts = built.table("rates").set_index("cause")["events"].to_dict()
    assert counts == {
        "All": 5,
        "Fall": 3,
        "Fall: suicide": 1,
        "Fall: unintentional": 2,
        "Suffocation": 1,
        "Suffocation: suicide": 1,
    }


def test_counts_by_code_are_classified_too(tmp_path):
    built = build(tmp_path, "icd10,age,events\nW01,0-49,10\nW19,50+,40\nX70,50+,7\n", causes=CAUSES)
    assert built.row(cause="Falls")["standardised"] == pytest.approx(380)


def test_day_and_month_are_never_guessed(tmp_path):
    text = "dob,dod,icd10\n03/04/1970,04/03/2020,W19\n"
    assert "date_order" in refusal(tmp_path, **from_records(text))
    for order, ages in (("dmy", [1, 0]), ("mdy", [0, 1])):
        assert (
            build(tmp_path, **from_records(text, {"date_order": order}))
            .table("age_specific", cause="All")["events"]
            .tolist()
            == ages
        )


@pytest.mark.parametrize(
    "date",
    [
        "2020-06-13",
        "2020-06-13 08:30:00",
        "20200613",
        "13jun2020",
        "13 June 2020",
        "Jun 13, 2020",
        "6/13/2020",
        "13.6.2020",
    ],
)
def test_date_spellings(tmp_path, date):
    built = build(tmp_path, **from_records(f'dob,dod,icd10\n1970-06-13,"{date}",W19\n1970-06-14,"{date}",W19\n'))
    assert built.table("age_specific", cause="All", year=2020)["events"].tolist() == [1, 1]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1970-01-01,2020-02-30,W19", "row 2, column `dod`: `2020-02-30` is not a date"),
        ("1/1/70,2020-02-01,W19", "four-digit year"),
        ("2021-01-01,2020-02-01,W19", "is after the event"),
        ("1970-01-01,,W19", "a blank gives the event no year"),
        ("13/1/1970,1/13/2020,W19", "has the month first, but"),
        ("1970-01-01,2020-02-01,Falls", "defined by ICD-10 code"),
    ],
)
def test_bad_records(tmp_path, rows, expected):
    assert expected in refusal(tmp_path, **from_records(f"dob,dod,icd10\n{rows}\n"))


def test_the_same_records_twice(tmp_path):
    twice = {"records": ["records.csv", "./records.csv"]}
    assert "sum_over: [file]" in refusal(tmp_path, **from_records(RECORDS, data=twice))
    assert build(tmp_path, **from_records(RECORDS, data=twice | {"sum_over": "file"})).row()["events"] == 10
