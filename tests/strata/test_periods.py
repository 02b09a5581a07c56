"""Periods that are not a whole calendar year."""

import calendar

import numpy as np
import pandas as pd
import pytest
from projects import account, build, count, refusal
from simulated import PLAIN, by_month, table, total, yearly

from ratereport import UserError

pytestmark = pytest.mark.slow

YEARS = range(2017, 2023)


@pytest.fixture
def monthly():
    events, people = table(size=100, years=YEARS)
    return by_month(events), people


def dated(first, last, per_day=3.0, seed=0):
    days = pd.date_range(first, last)
    dates = days.repeat(np.random.default_rng(seed).poisson(per_day, len(days)))
    return pd.DataFrame({"date_of_death": dates.strftime("%Y-%m-%d"), "age": 40})


def from_records(folder, records, years=YEARS, data=None, run=count, **settings):
    people = pd.DataFrame({"year": years, "age": "0+", "population": 100_000})
    sources = {"records": "records.csv"} | (data or {})
    return run(folder, None, people, {"records.csv": records}, sources, standard="pooled", **settings)


LABELS = {
    "numbers": lambda year, month: f"{year}-{month:02}",
    "marked": lambda year, month: f"{year}M{month:02}",
    "names": lambda year, month: f"{calendar.month_abbr[month]}., {year}",
    "first days": lambda year, month: f"{year}-{month:02}-01",
    "month first": lambda year, month: f"{month:02}/{year}",
    "quarters": lambda year, month: f"{year}-Q{(month + 2) // 3}",
    "quarters first": lambda year, month: f"Q{(month + 2) // 3} {year}",
}


@pytest.mark.parametrize("form", LABELS)
@pytest.mark.parametrize("layout", ["year", "month", "across"])
def test_months_and_quarters_add_up_to_years(tmp_path, monthly, form, layout):
    events, people = monthly
    events = events.query("year < 2022 or month <= 9")
    labels = [LABELS[form](year, month) for year, month in events[["year", "month"]].to_numpy()]
    rows = events.assign(when=labels).groupby(["sex", "age", "when"], sort=False)["events"].sum()
    heading = {"year": "Period", "month": "Quarter" if "quarters" in form else "Month"}.get(layout)
    given = rows.rename_axis(index={"when": heading}).reset_index() if heading else rows.unstack().reset_index()
    built = (build if layout == "across" else count)(tmp_path, given, people, **PLAIN)
    assert total(built) == yearly(events)
    assert total(built, "population") == pytest.approx([*yearly(people)[:-1], 0.75 * yearly(people)[-1]])
    if layout == "across":
        seasons = built.table("quarters" if "quarters" in form else "months")
        sums = seasons.groupby("year")[["events", "population"]].sum().to_numpy().T.tolist()
        assert sums == [total(built), pytest.approx(total(built, "population"))]


def test_months_across_the_columns(tmp_path, monthly):
    events, people = monthly
    named = events.assign(month=[calendar.month_abbr[month] for month in events["month"]])
    wide = named.pivot_table("events", ["year", "sex", "age"], "month", "sum").reset_index()
    assert total(count(tmp_path, wide, people, **PLAIN)) == yearly(events)


def test_quartiles_are_not_quarters(tmp_path):
    events, people = table(deprivation=["Q1", "Q2", "Q3", "Q4"])
    built = count(tmp_path, events, people, by=["deprivation"], **PLAIN)
    assert total(built, "population") == yearly(people)


@pytest.mark.parametrize("filler", [0, ""])
def test_months_to_come_that_are_listed_as_zero_or_blank(tmp_path, monthly, filler):
    events, people = monthly
    to_come = (events["year"] == 2022) & (events["month"] > 6)
    built = count(
        tmp_path, events.assign(events=events["events"].astype(object).mask(to_come, filler)), people, **PLAIN
    )
    assert built.row(year=2022)["population"] == pytest.approx(yearly(people)[-1] / 2)
    assert total(built) == yearly(events[~to_come])


def test_a_part_year_is_in_no_trend_and_no_claim_of_change(tmp_path, monthly):
    events, people = monthly
    cut = events.query("year < 2022 or month <= 3")
    cut = cut.assign(events=cut["events"] * np.where(cut["year"] == 2022, 3, 1))
    settings = PLAIN | {"formats": ["html"], "models": [{"name": "M", "terms": ["year", "age"]}]}
    built, without = (
        build(tmp_path / name, cut, people, **settings | more) for name, more in (("a", {}), ("b", {"years": "-2021"}))
    )
    for name in ("trends", "headlines", "joinpoints", "trend_tests", "models"):
        pd.testing.assert_frame_equal(built.table(name), without.table(name), rtol=1e-5)
    assert built.finding("change-all") == without.finding("change-all")
    assert f"to {without.row(year=2021)['standardised']:.1f} in 2021" in built.html
    assert not built.warned("population of the total changes")


def test_a_missing_month_in_the_middle(tmp_path, monthly):
    events, people = monthly
    built = count(tmp_path, events.query("year != 2019 or month != 5"), people, **PLAIN)
    assert built.row(year=2019)["population"] == pytest.approx(yearly(people)[2] * 11 / 12)
    assert built.warned("2019 cover only January to April and June to December")


def test_a_cause_of_one_season_is_not_scaled(tmp_path, monthly):
    events, people = monthly
    summer = events.query("6 <= month <= 9")
    built = count(tmp_path, summer, people, **PLAIN)
    assert total(built, "population") == yearly(people)
    assert built.warned("`data.part_years: {2017-2022: 12}`")
    assert count(tmp_path, summer, people, data={"part_years": {"2017-2022": 12}}, **PLAIN).warnings == []
    scaled = count(tmp_path, summer, people, data={"part_years": {"2017-2022": 4}}, **PLAIN)
    assert total(scaled, "population") == pytest.approx([size / 3 for size in yearly(people)])
    assert scaled.warned("June to September")


def test_a_part_year_in_yearly_counts_is_given_by_hand(tmp_path):
    events, people = table()
    built = count(tmp_path, events, people, data={"part_years": {2021: 6}}, **PLAIN)
    assert built.row(year=2021)["population"] == yearly(people)[-1] / 2


def test_a_population_that_was_already_cut_is_not_cut_again(tmp_path, monthly):
    events, people = monthly
    people = people.assign(population=np.where(people["year"] == 2022, 20_000, 40_000))
    assert (
        count(tmp_path, events.query("year < 2022 or month <= 6"), people, **PLAIN).row(year=2022)["population"]
        == 160e3
    )


@pytest.mark.parametrize(("heading", "each_month"), [("population", 1), ("person_years", 1 / 12)])
def test_a_population_by_month(tmp_path, monthly, heading, each_month):
    events, people = monthly
    both = events.merge(people).query("year < 2022 or month <= 6")
    both[heading] = both.pop("population") * each_month
    built = count(tmp_path, both, None, **PLAIN)
    assert total(built, "population") == pytest.approx([*yearly(people)[:-1], yearly(people)[-1] / 2])


def test_weeks(tmp_path):
    events, people = table()
    weeks = events.merge(pd.DataFrame({"week": range(1, 53)}), how="cross").query("year < 2021 or week <= 39")
    assert count(tmp_path, weeks, people, **PLAIN).row(year=2021)["population"] == pytest.approx(
        yearly(people)[-1] * 0.75
    )


def test_months_in_financial_years(tmp_path, monthly):
    events, people = monthly
    people = people.query("year < 2022")
    split = people.assign(year=[f"{year}/{year % 100 + 1}" for year in people["year"]])
    assert "`year_starts: 04-01`" in refusal(tmp_path, events, split, **PLAIN)
    built = build(tmp_path, events, split, year_starts="07-01", years="2017-2021", **PLAIN)
    expected = events.assign(year=events["year"] - (events["month"] < 7)).query("2017 <= year <= 2021")
    assert total(built) == yearly(expected)
    assert built.table("months")[["year", "month"]].iloc[0].tolist() == ["2017/18", "July"]


@pytest.mark.parametrize(
    ("first", "last", "year", "days", "words"),
    [
        ("2017-01-01", "2022-10-31", 2022, 304, "January to October"),
        ("2017-01-01", "2022-06-14", 2022, 165, "January to 14 June"),
        ("2017-07-01", "2022-12-31", 2017, 184, "July to December"),
        ("2022-01-01", "2022-03-31", 2022, 90, "January to March"),
    ],
)
def test_a_part_year_from_dates(tmp_path, first, last, year, days, words):
    built = from_records(tmp_path, dated(first, last, per_day=8))
    assert built.row(year=year)["population"] == pytest.approx(100_000 * days / 365)
    assert built.warned(f"{year} cover only {words}.")


@pytest.mark.parametrize("seed", range(5))
def test_rare_events_leave_quiet_months_that_are_no_gap(tmp_path, seed):
    built = from_records(tmp_path, dated("2017-01-01", "2022-12-31", per_day=0.03, seed=seed))
    assert total(built, "population") == [100_000] * 6


def test_dates_beside_a_year_column_still_show_a_part_year(tmp_path):
    records = dated("2021-01-01", "2022-06-30")
    built = from_records(tmp_path, records.assign(year=records["date_of_death"].str[:4]))
    assert built.row(year=2022)["population"] == pytest.approx(100_000 * 181 / 365)


def test_a_tax_year_that_starts_within_a_month(tmp_path):
    records = dated("2019-04-06", "2021-04-05")
    built = from_records(tmp_path, records, year_starts="04-06")
    assert total(built) == [
        records["date_of_death"].between(f"{year}-04-06", f"{year + 1}-04-05").sum() for year in (2019, 2020)
    ]
    assert total(built, "population") == [100_000] * 2


def test_a_breakdown_by_quarter_from_dates(tmp_path):
    records = dated("2021-01-01", "2022-06-30")
    built = from_records(tmp_path, records, run=build, by=["quarter"], formats=["html"])
    assert built.row(year=2021, quarter="Q2")[["events", "population"]].tolist() == [
        records["date_of_death"].between("2021-04-01", "2021-06-30").sum(),
        25_000,
    ]
    assert built.row(year=2022, quarter="Q4")["status"] == "missing"


def test_the_pages_have_the_months(tmp_path, monthly):
    html = build(tmp_path, *monthly, formats=["html", "xlsx"], **PLAIN).html
    section = html.split('id="all--by-month"')[1].split("</section>")[0]
    assert section.count("<tr><th scope") == 12
    assert "<img" in section


def in_periods(events, firsts, length):
    blocks = [
        events[events["year"].between(first, first + length - 1)].assign(year=f"{first}-{first + length - 1}")
        for first in firsts
    ]
    return pd.concat(blocks).groupby(["year", "sex", "age"], as_index=False)["events"].sum()


def test_rolling_periods_meet_yearly_populations(tmp_path):
    events, people = table(years=YEARS)
    built = build(tmp_path, in_periods(events, range(2017, 2021), 3), people, by=["sex"], formats=["html"], **PLAIN)
    assert total(built, "population") == pd.Series(yearly(people)).rolling(3).sum().dropna().tolist()
    assert built.table("headlines")["change"].isna().all()
    assert "year: no, the periods overlap" in account(
        tmp_path, in_periods(events, range(2017, 2021), 3), people, **PLAIN
    )


def test_a_group_that_lacks_one_year_of_a_period_has_no_rate(tmp_path):
    events, people = table(years=YEARS)
    built = build(
        tmp_path,
        in_periods(events, [2017, 2020], 3),
        people.query("sex == 'Male' or year != 2018"),
        by=["sex"],
        **PLAIN,
    )
    assert [built.row(year="2017-2019", sex=sex)["status"] for sex in ("Female", "Male")] == ["missing", "ok"]


def test_interpolation_between_censuses_with_different_bands(tmp_path):
    people = "year,age,population\n2010,0-49,1000\n2010,50+,500\n2020,0-49,2000\n2020,50-79,600\n2020,80+,400\n"
    events = "year,age,events\n2012,0-49,6\n2012,50+,6\n2022,0-49,6\n2022,50+,6\n"
    built = build(tmp_path, events, people, data={"population_gaps": "interpolate"})
    assert built.table("age_specific")["population"].tolist() == pytest.approx([1200, 600, 2000, 1000])


SPANS = {
    "single": ["2017", "2018", "2019"],
    "later": ["2030"],
    "earlier": ["2001"],
    "period": ["2017-2019"],
    "shifted": ["2018-2020"],
    "rolling": ["2017-2019", "2018-2020"],
    "mixed": ["2015-2016", "2017", "2018-2019"],
    "split": ["2017/18", "2018/19"],
    "months": ["2017-01", "2017-02", "2017-03"],
}


@pytest.mark.parametrize("theirs", SPANS)
def test_no_mismatch_of_years_ends_in_a_traceback_or_a_wrong_rate(tmp_path, theirs):
    """Every stretch has 1 event for each 100 person-years, so any rate but 1,000 is wrong."""

    def years(label):
        ends = label.split("-")
        return int(ends[1]) - int(ends[0]) + 1 if len(ends[-1]) == 4 and len(ends) == 2 else 1

    people = pd.DataFrame(
        {"year": SPANS[theirs], "age": "0+", "population": [24_000 * years(each) for each in SPANS[theirs]]}
    )
    for ours, labels in SPANS.items():
        counts = [20 if ours == "months" else 240 * years(each) for each in labels]
        events = pd.DataFrame({"year": labels, "age": "0+", "events": counts})
        for gaps in (None, "interpolate"):
            try:
                said = account(tmp_path, events, people, data={"population_gaps": gaps}, standard="pooled")
            except UserError:
                continue
            assert f"Person-years: {100 * sum(counts):,} " in said, (ours, gaps)


def test_months_merged_into_a_season(tmp_path, monthly):
    events, people = monthly
    built = count(tmp_path, events, people, by=["month"], merge={"month": {"Winter": [12, 1, 2]}}, **PLAIN)
    winter = events.query("year == 2021 and month in [12, 1, 2]")["events"].sum()
    expected = [winter, yearly(people)[4] * 90 / 365]
    assert built.row(year=2021, month="Winter")[["events", "population"]].tolist() == pytest.approx(expected)
    assert built.table("rates")["month"].nunique() == 1 + 10


def test_different_people_by_month_are_added_up(tmp_path):
    for name in ("birth_month", "month"):
        events, people = table(**{name: calendar.month_name[1:]})
        assert total(count(tmp_path, events, people, by=[name], **PLAIN), "population") == yearly(people)


def test_an_area_that_stops_reporting_in_the_middle_of_a_year(tmp_path):
    events, people = table(size=50, area=["North", "South"])
    built = count(
        tmp_path, by_month(events).query("area == 'North' or year < 2021 or month < 7"), people, by=["area"], **PLAIN
    )
    assert built.table("rates", area=None, year=2021)["events"].isna().tolist() == [True, False, True]


def test_a_few_strays_after_the_cut_give_a_warning(tmp_path):
    strays = pd.DataFrame({"date_of_death": pd.date_range("2022-07-10", "2022-12-31", freq="10D"), "age": 40})
    assert from_records(tmp_path, pd.concat([dated("2017-01-01", "2022-06-30"), strays])).warned(
        "few or no events for July to"
    )


def test_a_short_year_in_labels_that_cannot_be_read_gives_a_warning(tmp_path):
    events, people = table()
    seasons = events.merge(pd.DataFrame({"Quarter": ["Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec"]}), how="cross")
    cut = seasons.query("year < 2021 or Quarter == 'Jan-Mar'")
    assert count(tmp_path, cut, people, data={"sum_over": "Quarter"}, **PLAIN).warned(
        "3 of the usual 4 values of Quarter in 2021"
    )
