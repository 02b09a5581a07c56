"""Small made-up projects that could give a count or a name away, or hide too much. expect.txt says what is right."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from simulated import standard_shares
from whole_reader import Reader, candidates, read, window

pytestmark = pytest.mark.slow


def everything_in(report):
    found = [path.read_bytes() for path in report.rglob("*") if path.is_file()]
    for book in map(zipfile.ZipFile, report.glob("*.xlsx")):
        found += map(book.read, book.namelist())
    return b" ".join(found).decode(errors="ignore")


def test_every_case_has_its_test():
    names = {f"test_{path.name.replace('-', '_')}" for path in (Path(__file__).parent / "cases").iterdir()}
    assert names <= set(globals())


def test_excluded_identifier(case):
    built = case(formats=["html", "xlsx"])
    assert "X7717" not in everything_in(built.report)
    assert built.table("rates", sex="All")["events"].sum() == 599
    assert "only some of the rows" in built.html


def test_names_in_report(case):
    text = everything_in(case(formats=["html", "xlsx"]).report)
    assert "Madeup" not in text
    assert "9ZZ" not in text


def test_model_gives_margin(case):
    """The tables are the same if the hidden count is 3, so nothing in them can tell that it is 2."""
    first = case()
    assert first.table("models")["estimate"].notna().all()
    tables, deaths = first.published(), pd.read_csv(case.folder / "deaths.csv")
    hidden = deaths["year"].astype(str).isin(first.hidden["year"]) & deaths["age_group"].isin(first.hidden["age"])
    small = hidden & (deaths["deaths"] == 2)
    deaths.loc[small, "deaths"] += 1
    deaths.loc[(hidden & ~small).idxmax(), "deaths"] -= 1
    deaths.to_csv(case.folder / "deaths.csv", index=False)
    assert case().published()["models.csv"] == tables["models.csv"]


def test_one_unknown_sex(case):
    built = case()
    for name, column in (
        ("rates", "events"),
        ("rates", "standardised"),
        ("comparisons", "ratio"),
        ("headlines", "change"),
    ):
        assert built.table(name)[column].notna().all()
    assert built.hidden.empty


def assert_the_pattern_does_not_speak(case):
    """For each small total, a table in which it differs by one is published in just the same way."""
    built, deaths = case(), pd.read_csv(case.folder / "deaths.csv")
    published, hidden = built.published(), built.hidden.query("age == 'All'").set_index("area")["events"]
    old = deaths["age_group"] == "65+"

    def is_the_same(more, fewer):
        change = (deaths["area"] == more) * old * 1 - (deaths["area"] == fewer) * old
        deaths.assign(deaths=deaths["deaths"] + change).to_csv(case.folder / "deaths.csv", index=False)
        return case().published() == published

    assert (hidden < 5).sum() > 1
    for area in hidden.index[hidden < 5]:
        others = hidden.index[::-1].drop(area)
        assert any(is_the_same(area, other) if hidden[area] < 4 else is_the_same(other, area) for other in others)


def test_pattern_three_fours(case):
    assert_the_pattern_does_not_speak(case)


def test_pattern_two_ones(case):
    assert_the_pattern_does_not_speak(case)


def test_pooled_editions(case):
    assert case("2019").warned("`pool_from: 2015`")
    first, second = case("2019", pool_from=2011), case("2020", pool_from=2011)
    assert "2016-2019 do not yet fill a period" in first.notices
    assert not second.warned("shift")
    assert second.table("rates", area="Isle")["year"].tolist() == ["2011-2015", "2016-2020"]
    assert first.table("rates").equals(second.table("rates").query("year == '2011-2015'").reset_index(drop=True))


def test_revised_edition(case):
    before, after = case("before"), case("after", formats=["html"])
    for name in ("rates", "age_specific"):
        assert after.table(name)["events"][before.table(name)["events"].isna()].isna().all()
    revisions = after.html.split('id="revisions"')[1].split("</section>")[0]
    assert "has changed by 5 or more" in revisions
    assert "<table" not in revisions


def test_round_to_five(case):
    built = case()
    assert built.table("age_specific")[["events", "rate"]].to_numpy().tolist() == [[10, 100], [40, 800]]
    assert built.row()[["events", "crude", "standardised"]].tolist() == [55, 366.7, 400]


def test_whole_numbers(case):
    built, deaths = case(), pd.read_csv(case.folder / "deaths.csv")
    truth = deaths.rename(columns={"age_group": "age", "deaths": "events"}).assign(cause="All")
    shares = standard_shares("esp2013", truth["age"].unique())
    totals, by_age, small = Reader(truth, ["area"], shares).see(built.report).recovered()
    assert (totals, by_age, small) == ([], [], 5)

    # Other rows for Isle that give its printed rate and error give its limits, ratios and tests too.
    isle, printed = deaths["area"] == "Isle", built.table("rates", area="Isle")
    row = read(built.report, "rates").set_index("area").loc["Isle"]
    people = built.table("age_specific", area="Isle")["population"].to_numpy()
    weights, true = 1e5 * np.array([*shares.values()]) / people, deaths["deaths"][isle].to_numpy()
    error = np.square(window(row, "standardised_se", np.sqrt(weights**2 @ true)))
    ranges = [window(row, "standardised", weights @ true), error]
    rows = candidates(np.zeros(8, int), np.r_[0, 0, 0, [10] * 5], (10, 10), weights, ranges)
    columns, found = ["standardised_lower", "standardised_upper"], set()
    for other in rows:
        deaths.loc[isle, "deaths"] = other
        deaths.to_csv(case.folder / "deaths.csv", index=False)
        found.add(tuple(case(small_numbers={"omit_ages": "area"}).row(area="Isle")[columns]))
    assert len(rows) > 1
    assert found == {tuple(printed[columns].iloc[0])}
