"""Small made-up projects in which events or people could be counted twice, dropped, or set against the wrong time.

Each folder's expect.txt has the right values, which were worked out in R or by hand.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from projects import build_config

from ratereport import UserError

pytestmark = pytest.mark.slow

CASES = Path(__file__).parent / "cases"
LIMITS = ["standardised", "standardised_lower", "standardised_upper"]


@pytest.fixture
def case(tmp_path):
    def built(name, data=None, **settings):
        config = shutil.copytree(CASES / name, tmp_path / name, dirs_exist_ok=True) / "config.yaml"
        given = yaml.safe_load(config.read_text())
        config.write_text(yaml.safe_dump(given | settings | {"data": given["data"] | (data or {})}))
        return build_config(config)

    return built


def close(values):
    return pytest.approx(values, abs=0.05)


def by(built, name, column):
    rows = built.table("rates", **{name: None})
    return dict(zip(rows[name], rows[column], strict=True))


@pytest.mark.parametrize(
    "name", ["cause-total-inexact", "overlapping-causes-keep-total", "nested-causes", "id-column-masks-unit"]
)
def test_ninety_events(case, name):
    assert case(name).row()[["events", "population", "crude", "standardised"]].tolist() == close([90, 150e3, 60, 65.1])


@pytest.mark.parametrize("name", ["cause-total-inexact", "overlapping-causes-keep-total"])
def test_causes_that_overlap_keep_their_own_counts(case, name):
    assert by(case(name), "cause", "events") == {"All": 90, "Bites": 28, "Burns": 36, "Cuts": 28}


def test_the_parts_can_still_be_chosen(case):
    assert case("overlapping-causes-keep-total", {"totals_differ": "use_parts"}).row()["events"] == 92


@pytest.mark.parametrize("data", [{}, {"totals_differ": "use_totals"}])
def test_a_selection_has_no_unknown_cause(case, data):
    built = case("selected-causes-and-all", data)
    assert by(built, "cause", "standardised") == close({"All": 3800, "Cancer": 760, "Heart": 1140})


def test_a_cause_with_its_own_ages(case):
    built = case("cause-own-ages")
    assert [built.row(cause=cause)["standardised"] for cause in ("Hip fracture", "Assault")] == close([800, 380])


def test_groups_that_overlap(case):
    built = case("race-groups-overlap")
    assert built.row()[LIMITS].tolist() == close([475, 434.1, 518.8])
    assert by(built, "race", "standardised") == close(
        {"All": 475, "White": 380, "Black": 760, "Hispanic, any race": 190}
    )


def test_one_name_in_two_states(case):
    built = case("same-county-name")
    assert built.row(county="Lake (North)")["standardised"] == close(380)
    assert built.row(county="Lake (South)")[LIMITS].tolist() == close([1140, 1036.5, 1251.1])


def test_an_area_that_is_silent_for_a_year(case):
    built = case("area-silent-one-year")
    assert built.warned("no rows for C in 2020")
    assert [built.row(year=2020, district=name)["status"] for name in ("All", "C", "A")] == ["missing", "missing", "ok"]
    assert pd.isna(built.row(year=2020, district="C")["events"])
    assert case("area-silent-one-year", true_zeros={"district": ["C"]}).row(year=2020, district="C")["events"] == 0


def test_a_part_year_in_months(case):
    built = case("part-year")
    assert built.table("rates")["crude"].tolist() == close([800, 800])
    assert built.row(year=2022)[["provisional", "note"]].tolist() == ["yes", "The events cover only January to October"]


def test_a_part_year_in_dates(case):
    built = case("partial-year-records")
    assert built.row(year=2024)[LIMITS].tolist() == close([456, 428.0, 485.3])
    assert built.row("trends")[["apc", "last_year"]].tolist() == [close(0), "2023"]
    assert "1,000 deaths in 2024 (January to October)" in built.html


def test_months_as_periods(case):
    built = case("months-as-periods")
    months = built.table("months")
    days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    assert built.row()["standardised"] == close(380)
    assert months["standardised"].tolist() == close([380 * 365 / 12 / each for each in days])


def test_quarters_are_yearly_rates(case):
    built = case("quarters-shared")
    assert built.row(quarter="Q3")[LIMITS].tolist() == close([380, 281.5, 502.2])
    assert built.row()["standardised"] == close(380)
    assert built.row("comparisons", quarter="Q3")["ratio"] == close(1)


def test_dates_in_financial_years(case):
    with pytest.raises(UserError, match="`year_starts: 04-01`"):
        case("financial-year-from-dates")
    rates = case("financial-year-from-dates", year_starts="04-01").table("rates")
    assert rates["year"].tolist() == ["2020/21", "2021/22", "2022/23", "2023/24"]
    assert rates[["events", *LIMITS]].to_numpy().tolist() == [close([120, 912, 755.3, 1092.0])] * 4


@pytest.mark.parametrize(
    ("name", "years", "values"),
    [
        ("three-year-periods", ["2017-2019", "2020-2022"], [150, 45_000, 380, 321.3, 446.4]),
        ("two-year-periods", ["2017-2018", "2019-2020", "2021-2022"], [100, 30_000, 380, 308.8, 462.9]),
        ("rolling-periods", ["2017-2019", "2018-2020", "2019-2021", "2020-2022"], [150, 45_000, 380, 321.3, 446.4]),
    ],
)
def test_periods_of_several_years(case, name, years, values):
    rates = case(name).table("rates")
    assert rates["year"].tolist() == years
    assert rates[["events", "population", *LIMITS]].to_numpy().tolist() == [close(values)] * len(years)


def test_rolling_periods_have_no_trend(case):
    built = case("rolling-periods", formats=["html"])
    for name in ("trends", "headlines", "trend_tests", "joinpoints"):
        assert built.table(name)["p"].isna().all()
        assert built.table(name)["note"].str.contains("periods overlap").all()


def test_years_between_censuses(case):
    with pytest.raises(UserError, match="population_gaps: interpolate"):
        case("census-years-only")
    built = case("census-years-only", {"population_gaps": "interpolate"}, formats=["html"])
    expected = [380, 367.692, 356.296, 345.714, 335.862, 326.667]
    assert built.table("rates")["standardised"].tolist() == pytest.approx(expected, abs=5e-4)
    assert "The population for 2017, 2018, 2019 and 2020 is estimated" in built.html


def test_the_last_population_carried_forward(case):
    with pytest.raises(UserError, match="population_gaps: carry"):
        case("latest-population-not-out")
    built = case("latest-population-not-out", {"population_gaps": "carry"}, formats=["html"])
    assert built.row(year=2024)[["standardised", "note"]].tolist() == [close(380), "The population is estimated"]
    assert "The rate uses an estimated population." in built.html


def test_weighted_records(case):
    assert case("record-weights-named").row()[["events", "standardised"]].tolist() == close([50, 380])


def test_ages_with_a_unit(case):
    built = case("age-with-unit-column")
    assert built.row("age_specific", age="0")[["events", "rate"]].tolist() == close([12, 6000])
    assert built.row()[LIMITS].tolist() == close([440.204, 336.0, 567.3])


def test_headings_with_soft_hyphens(case):
    assert case("age-headings-dropped").row()[["events", "population", "crude"]].tolist() == close([90, 150e3, 60])


def test_the_last_row_of_a_sas_file(case):
    assert case("sas-xpt-counts").table("rates", sex="All")["events"].sum() == 600
