"""Agencies' files as they were downloaded. Totals are checked against the file's own, or a separate reading of it."""

import re

import pandas as pd
import pytest
import yaml
from projects import PUBLIC, ROOT, account, build, needs_public, public, refusal

from ratereport.domain.bands import parse_age

pytestmark = [needs_public, pytest.mark.slow]
EXPORTS = PUBLIC / "exports"
ANY_POPULATION = {"population": "age,population\n0+,50000000\n", "standard": "pooled"}


def one_file(source, **settings):
    data = {"events": source if isinstance(source, dict) else str(source)} | settings.pop("data", {})
    return {"events": None, "population": None, "standard": "us2000", "data": data} | settings


def test_wonder_gives_cdcs_88_rates(tmp_path):
    built = build(tmp_path, **one_file(PUBLIC / "wonder" / "counts_by_age.txt", by=[["Race", "sex"]]))
    theirs = pd.read_csv(PUBLIC / "wonder" / "published_rates.txt", sep="\t", nrows=88, dtype={"Year": str})
    theirs["Year"] = theirs["Year"].str.strip()
    both = theirs.merge(built.table("rates"), left_on=["Race", "Gender", "Year"], right_on=["Race", "sex", "year"])
    assert len(both) == 88
    assert both["standardised"].tolist() == pytest.approx(both["Age Adjusted Rate"].tolist(), abs=0.07)


def documented_scottish_config():
    text = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "recipes.md").read_text(), re.S)[-1]
    return yaml.safe_load(text.replace("file: ", f"file: {PUBLIC}/scotland/raw/")) | {"small_numbers": "none"}


def test_the_scottish_download_gives_the_same_tables_as_the_tidied_files(tmp_path):
    settings = documented_scottish_config()
    raw = build(tmp_path / "raw", None, None, **settings)
    tidied = build(tmp_path / "tidied", **public("scotland", standard="esp2013", by=settings["by"]))
    assert raw.warnings == []
    for name in ("rates", "age_specific", "trends"):
        pd.testing.assert_frame_equal(raw.table(name), tidied.table(name))


def test_scotland_is_caught_among_its_boards(tmp_path):
    settings = documented_scottish_config()
    del settings["data"]["totals"]
    built = build(tmp_path, None, None, **settings)
    assert built.warned("S92000003 is the sum of the others")
    assert built.row(year=2020)[["events", "standardised"]].tolist() == pytest.approx([2759, 51.5913], abs=5e-5)


def test_wonder_with_totals_and_unknown_ages(tmp_path):
    path = EXPORTS / "wonder_suicide_single_age_1999_2019.txt"
    rates = build(tmp_path, **one_file(path, by=["sex"])).table("rates", cause="All")
    assert rates["events"].sum() == 798_590
    # WONDER gives no population for single ages above 84.
    assert (rates["status"] == "missing").all()
    assert build(tmp_path, **one_file(path, ages="0-84")).table("rates")["standardised"].between(10, 15).all()


def test_wonder_with_suppressed_cells(tmp_path):
    path = EXPORTS / "wonder_2023_five_year_age.csv"
    theirs = pd.read_csv(path, nrows=44).query("`Five-Year Age Groups Code`.str.match('[2-7][05]-|80-')")
    assert build(tmp_path, **one_file(path)).row()["status"] == "missing"
    row = build(tmp_path, **one_file(path, ages="20-84")).row()
    assert row[["events", "population"]].tolist() == theirs[["Deaths", "Population"]].astype(int).sum().tolist()


def test_wisqars(tmp_path):
    rates = build(tmp_path, **one_file(EXPORTS / "wisqars_drowning_2001_2023.csv")).table("rates")
    assert rates[["events", "population"]].sum().tolist() == [22_697, 1_890_340_938]


def test_human_mortality_database(tmp_path):
    path = EXPORTS / "hmd_canada_Deaths_5x1.txt"
    theirs = pd.read_csv(path, sep=r"\s+", skiprows=2).groupby("Year")[["Female", "Total"]].sum()
    people = "sex,age,population\nF,0+,1e7\nM,0+,1e7\n"
    built = build(tmp_path, **one_file(path, population=people, standard="pooled", by=["sex"]))
    assert built.table("rates", sex="Female")["events"].tolist() == pytest.approx(theirs["Female"].tolist())
    assert built.table("rates", sex="All")["events"].tolist() == pytest.approx(theirs["Total"].tolist(), abs=0.125)


def test_ons_workbook(tmp_path):
    path = EXPORTS / "ons_populations_2001_2016.xls"
    theirs = pd.read_excel(path, "pops01-16", engine="calamine").query("Sex == 2").groupby("Year")["Pops"].sum()
    events = "year,sex,age,events\n2001,F,85+,1\n2001,M,0,1\n"
    built = build(
        tmp_path, events, None, data={"population": str(path)}, standard="esp2013", by=["sex"], true_zeros=["year"]
    )
    assert built.table("rates", sex="Female")["population"].tolist() == theirs.tolist()


def test_eurostat(tmp_path):
    path = EXPORTS / "eurostat_hlth_cd_aro_redelimited.csv"
    where = {"icd10": "X60-X84_Y870", "geo": "DE"}
    assert "resid" in refusal(tmp_path, **one_file({"file": str(path), "where": where}, **ANY_POPULATION))
    where["resid"] = "TOT_RESID"
    source = {"file": str(path), "where": where}
    # For 2018 and 2019 the file has almost no deaths at ages 30-64, though its totals include them.
    assert "is 2,297, but its parts add up to 1,112" in refusal(tmp_path, **one_file(source, **ANY_POPULATION))
    built = build(tmp_path, **one_file(source, data={"totals_differ": "use_totals"}, **ANY_POPULATION))
    theirs = pd.read_csv(path, dtype=str).query("sex == 'T' and age == 'TOTAL'").set_index(list(where))
    expected = pd.to_numeric(theirs.sort_index().loc[tuple(where.values())].iloc[4:].str.strip(), errors="coerce")
    assert built.table("rates", cause="All")["events"].tolist() == pytest.approx(expected.tolist(), nan_ok=True)


def test_every_eurostat_age_code_is_read_as_its_label_says_or_refused():
    codes = pd.read_csv(EXPORTS / "eurostat_age_codelist.tsv", sep="\t", keep_default_na=False)
    meanings = {
        r"(\d+) years?": lambda age: f"{age}",
        r"From (\d+) to (\d+) years": lambda first, last: f"{first}-{last}",
        r"(\d+) years? or over": lambda age: f"{age}+",
        r"(?:Over|More than) (\d+) years": lambda age: f"{age + 1}+",
        r"Less than (\d+) years?": lambda end: f"0-{end - 1}" if end > 1 else "0",
        r"(\d+) years or less": lambda last: f"0-{last}",
        "Total": lambda: "All",
        "Unknown|No response|Not specified": lambda: "Unknown",
    }
    read = 0
    for code, label in codes.to_numpy():
        expected = [
            make(*map(int, found.groups())) for form, make in meanings.items() if (found := re.fullmatch(form, label))
        ]
        try:
            assert [parse_age(code)] == expected, (code, label)
            read += 1
        except ValueError as error:
            assert code in str(error)
            assert not expected, (code, label)
    assert read > 300


def test_individual_records(tmp_path):
    path = EXPORTS / "record_level_synthetic_deaths.csv"
    theirs = pd.read_csv(path)
    falls = theirs[theirs["underlying_cod_code"].between("W000", "W199")]
    settings = {
        "data": {"records": str(path)},
        "causes": {"Falls": "W00-W19", "Injury": "V01-Y36"},
        "standard": "standard.csv",
    }
    built = build(tmp_path, None, **settings)
    assert built.table("rates", cause="All")["events"].sum() == len(theirs) == 33_603
    assert built.table("age_specific", cause="Falls", age="50+")["events"].sum() == (falls["chi_age"] >= 50).sum()
    unmatched = (~theirs["underlying_cod_code"].between("V010", "Y369")).sum()
    assert f"Events affected: {unmatched:,}." in account(tmp_path, None, **settings)


def test_framingham_person_years(tmp_path):
    cohort = {
        "file": str(PUBLIC / "classic" / "framingham_dupont.csv"),
        "columns": {"age": "num_age", "sex": "fac_sex", "dbp": "num_dbp"},
        "time_unit": "days",
        "split": "whole_years",
        "groups": {"dbp": {"quantiles": 4}},
    }
    built = build(tmp_path, None, None, data={"cohort": cohort}, standard="us2000", by=["sex", ["sex", "dbp"]])
    assert [built.row(sex=sex)[["population", "events"]].tolist() for sex in ("Male", "Female")] == [
        [42_688, 823],
        [61_773, 650],
    ]
    men = built.table("rates", sex="Male", dbp=None).query("dbp != 'All'")
    assert men["dbp"].tolist() == ["74 or less", "over 74 to 80", "over 80 to 90", "over 90"]
    assert men["population"].tolist() == [10_663, 10_405, 12_795, 8_825]
    assert men["events"].tolist() == [161, 194, 222, 246]
