"""The made-up projects in cases/, each with the right values of its expect.txt."""

import pytest
from coded_records import pasted, taken

from ratereport import UserError

pytestmark = pytest.mark.slow


def assert_rate(built, cause, events, rate, limits=None, **labels):
    row = built.row(cause=cause, **labels)
    assert (row["events"], row["standardised"]) == (events, pytest.approx(rate, abs=0.05))
    assert not limits or (row["standardised_lower"], row["standardised_upper"]) == pytest.approx(limits, abs=0.05)


def test_code_advice_fails(case):
    built = case()
    assert_rate(built, "All", 90, 65.1)
    assert taken(built)["Slips"] == 65


def test_code_with_label(case):
    built = case()
    assert_rate(built, "All", 90, 65.1)
    assert taken(built)["Slips"] == 65


def test_icd_range_label(case):
    built = case(small_numbers="none")
    assert taken(built) == {"All": 1800, "Poisoning": 600, "Drug overdose": 0}
    assert built.warned("only a part of X40-X49 is in Drug overdose")
    assert built.warned("no one mechanism for X60-X84 and X85-Y09")


def test_icd_three_char(case):
    built = case(small_numbers="none")
    assert taken(built, 2020)["Transport, not further coded"] == 1200
    assert built.warned("V43") and built.warned("V03")


def test_icd10cm_intent_matrix(case):
    built = case()
    assert taken(built) == {"All": 112, "Self-harm": 47, "Unintentional": 30}
    assert built.warned("Events affected: 35.")


def test_icd10cm_letter_third(case):
    assert_rate(case(), "Cancer", 50, 380)
    assert taken(case(causes={"Neuroendocrine": "C7A"}))["Neuroendocrine"] == 15


def test_icd10cm_seventh_in_cause(case):
    assert_rate(case(), "Falls", 30, 228, (153.5, 326.6))
    assert_rate(case(causes={"Falls": "W00-W19"}), "Falls", 30, 228)
    data = {"records": "records.csv", "population": "population.csv"}
    assert taken(case(causes={"Falls": "W00-W19"}, data=data | {"encounters": "all"}))["Falls"] == 50
    assert taken(case(causes={"Later": "W19.XXXD"}))["Later"] == 15
    with pytest.raises(UserError, match="cannot be ICD-10, as") as caught:
        case(data=data | {"coding": "icd10"})
    assert pasted(str(caught.value), "data.coding") == "icd10cm"


def test_icd10cm_sixth_character(case):
    assert_rate(case(), "Self-harm", 47, 356, (261.1, 474.6))


def test_icd9_and_icd10(case):
    data = {"records": "records.csv", "population": "population.csv"}
    for coding in ({}, {"coding": {"1990-1998": "icd9", "1999-": "icd10"}}):
        built = case(data=data | coding)
        for year in range(1996, 2002):
            assert_rate(built, "Falls", 40, 304, (216.7, 415.1), year=year)
        assert built.row("breaks", cause="Falls")["ratio"] == pytest.approx(1, abs=1e-6)
        assert not built.warned("system of codes changed")
    built = case(breaks=[])
    assert built.warned("The system of codes changed in 1999") and built.warned("`breaks: [1999]`")
    assert "system of codes changed" in built.finding("trend-all")


def test_icd9_numeric(case):
    assert case().table("rates", cause="Heart attack")["events"].tolist() == [60, 60, 60, 45, 45, 45]


def test_multiple_causes_long(case):
    (warning,) = [each for each in case().warnings if "have different codes" in each]
    records = {"file": "records.csv", "columns": pasted(warning, "columns")}
    built = case(data={"records": records, "population": "population.csv"})
    for cause, events, rate in (("All", 50, 380), ("Opioid", 30, 228), ("Cocaine", 25, 190)):
        assert_rate(built, cause, events, rate)


def test_multiple_causes_wide(case):
    (warning,) = [each for each in case().warnings if "`causes.Opioid` matches no event" in each]
    data = {
        "records": {"file": "records.csv", "other_codes": pasted(warning, "other_codes")},
        "population": "population.csv",
    }
    for opioid in ({"with": "T40.0-T40.4, T40.6"}, {"codes": "X40-X44", "with": "T40.0-T40.4"}, "opioid overdose"):
        assert_rate(case(data=data, causes={"Opioid": opioid}), "Opioid", 30, 228, (153.5, 326.6))
