"""Screening, joinpoints, breaks and headlines on simulated data whose truth is known. Each area is one simulation."""

import numpy as np
import pandas as pd
import pytest
from projects import build, by_area, needs_public, public, tabulate

import ratereport

pytestmark = pytest.mark.slow

AGES = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]


def simulated(areas, years=10, effect=None, dispersion=0.0, size=1.0, seed=1):
    """`effect` gives the log rate ratio from arrays of area, year and band."""
    random = np.random.default_rng(seed)
    area, year, band = np.indices((areas, years, len(AGES)))
    people = np.round(size * 3e5 * (1 - band / 25) * (1 + 0.002 * year * (band - 9)))
    mean = people * 1e-4 * np.exp(0.15 * band + (effect(area, year, band, random) if effect else 0))
    if dispersion:
        mean = mean * random.gamma(1 / dispersion, dispersion, mean.shape)
    columns = {
        "area": area,
        "year": 2001 + year,
        "age": np.array(AGES)[band],
        "events": random.poisson(mean),
        "population": people,
    }
    table = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    return by_area(table, "us2000")


def of_areas(built, name):
    return built.table(name).query("area != 'All'")


def share_with_findings(built, test, areas):
    rows = of_areas(built, "screening").query(f"test == '{test}' and term not in ['all ages', 'remaining ages']")
    return rows["area"].nunique() / areas


@pytest.mark.parametrize(
    ("screening", "dispersion", "size"),
    [
        ("connecticut", 0, 1),
        ("connecticut", 0, 0.02),
        ("overdispersed", 0, 1),
        ("overdispersed", 0.01, 1),
        ("overdispersed", 0.01, 20),
    ],
)
def test_with_nothing_planted_findings_are_rare(tmp_path, screening, dispersion, size):
    built = tabulate(tmp_path, **simulated(600, dispersion=dispersion, size=size), trend={"screening": screening})
    for test in ("year", "age_slope", "age_disparity"):
        assert share_with_findings(built, test, 600) <= 0.065, test


def test_the_documents_own_procedure_is_misled_by_overdispersion(tmp_path):
    built = tabulate(tmp_path, **simulated(50, dispersion=0.01, size=20), trend={"screening": "connecticut"})
    assert share_with_findings(built, "age_slope", 50) > 0.9


@pytest.mark.parametrize("screening", ["overdispersed", "connecticut"])
@pytest.mark.parametrize("planted", [0, 4])
def test_a_planted_year_is_recovered(tmp_path, screening, planted):
    data = simulated(400, effect=lambda area, year, band, _: 0.02 * year + np.log(1.25) * (year == planted))
    found = of_areas(tabulate(tmp_path, **data, trend={"screening": screening}), "screening").query("test == 'year'")
    right = found[found["term"] == str(2001 + planted)]
    assert len(right) >= 0.96 * 400
    assert len(found) - len(right) <= 0.1 * 400
    assert right["estimate"].mean() == pytest.approx(1.25, abs=0.015)
    assert ((right["lower"] < 1.25) & (right["upper"] > 1.25)).mean() >= 0.88
    assert right["threshold"].unique() == pytest.approx([0.005])


def test_a_planted_age_slope_is_recovered_and_shown(tmp_path):
    data = simulated(50, effect=lambda area, year, band, _: -0.02 * year + np.log(1.08) * year * (band == 12))
    built = build(tmp_path, **data)
    right = of_areas(built, "screening").query("test == 'age_slope' and term == '60-64'")
    assert len(right) >= 48
    assert right["estimate"].mean() == pytest.approx(1.08, abs=0.003)
    assert right["threshold"].unique() == pytest.approx([0.05 / 18])
    assert built.row("headlines")["pattern"] != "single"
    assert "was different at ages 60 to 64" in built.finding("age-trend-all")


def test_a_planted_age_disparity_is_recovered(tmp_path):
    data = simulated(51, effect=lambda area, year, band, _: (area > 0) * np.log(np.where(band == 14, 3, 1.5)), size=20)
    found = of_areas(tabulate(tmp_path, **data, compare={"area": "0"}), "screening").query("test == 'age_disparity'")
    by_term = found.groupby("term").agg(count=("own", "size"), ratio=("own", "mean"))
    assert by_term.loc["70-74"].tolist() == pytest.approx([50, 3], rel=0.06)
    assert by_term.loc["remaining ages"].tolist() == pytest.approx([50, 1.5], rel=0.03)
    assert 1.5 < by_term.loc["all ages", "ratio"] < 3


def test_the_overall_disparity_is_the_ratio_of_standardised_rates(tmp_path):
    built = build(
        tmp_path, **simulated(2, years=3, effect=lambda area, year, band, _: area * 0.05 * band), pool_years=3
    )
    assert built.row("disparities", area=1)["estimate"] == pytest.approx(
        built.row("comparisons", area=1)["ratio"], rel=0.003
    )


def test_the_sexes_share_one_family_of_age_tests(tmp_path):
    data = simulated(2, effect=lambda area, year, band, _: 0.1 * year * (band == 12))
    data["events"]["sex"] = data["events"].pop("area").map({0: "F", 1: "M"})
    found = build(tmp_path, **data | {"by": ["sex"], "data": {}}).table("screening", sex="Male", test="age_slope")
    assert found["threshold"].unique() == pytest.approx([0.05 / 36])


def test_a_planted_joinpoint_is_recovered(tmp_path):
    data = simulated(50, years=20, effect=lambda area, year, band, _: 0.05 * year - 0.09 * np.maximum(year - 11, 0))
    built = build(tmp_path, **data)
    segments = of_areas(built, "joinpoints")
    assert (segments["first_year"] == "2012").sum() >= 45
    assert segments.groupby("area")["apc"].last().median() == pytest.approx(100 * np.expm1(-0.04), abs=0.2)
    assert (built.table("headlines")["pattern"] == "phases").all()


def test_shocks_that_all_ages_share_do_not_make_a_trend(tmp_path):
    data = simulated(1000, effect=lambda area, year, band, random: random.normal(0, 0.05, (1000, 10, 1)), size=3)
    built = build(tmp_path, **data)
    headlines = of_areas(built, "headlines")
    assert (of_areas(built, "trends")["p"] < 0.05).mean() > 0.3
    assert (headlines["direction"].isin(["rose", "fell"]) | (headlines["pattern"] == "phases")).mean() <= 0.08


@pytest.mark.parametrize(("choice", "first_year"), [("step", "2001"), ("after", "2007")])
def test_a_coding_change_is_not_taken_for_a_trend(tmp_path, choice, first_year):
    data = simulated(20, years=14, effect=lambda area, year, band, _: np.log(1.4) * (year >= 6))
    assert build(tmp_path, **data).row("trends")["apc"] > 3
    built = build(tmp_path, **data, breaks=[{"year": 2007, "label": "ICD-11", "trend": choice}], formats=["html"])
    assert built.row("trends")[["apc", "first_year"]].tolist() == [pytest.approx(0, abs=0.4), first_year]
    assert "Break in series" in (built.report / "figures" / "all--trend.svg").read_text()
    assert "break in the series in 2007 (ICD-11)" in built.html
    if choice == "step":
        assert built.row("breaks")["ratio"] == pytest.approx(1.4, abs=0.03)


def test_a_break_can_affect_one_cause(tmp_path):
    data = simulated(2, effect=lambda area, year, band, _: 0.5 * area * (year >= 5))
    data["events"]["cause"] = data["events"].pop("area").map({0: "Falls", 1: "Fire"})
    built = build(
        tmp_path,
        **data | {"by": [], "data": {}},
        breaks=[{"year": 2006, "causes": "fire", "trend": "after"}],
        formats=["html"],
    )
    assert built.table("trends")["first_year"].tolist() == ["2001", "2001", "2006"]
    assert "no allowance for the break in the series for fire in 2006" in built.finding("trend-all")


def test_the_report_says_when_the_model_and_the_rates_disagree(tmp_path):
    data = simulated(1, effect=lambda area, year, band, _: np.where(band > 12, 2 + 0.04 * year, -0.08 * year), size=10)
    built = build(tmp_path, **data | {"by": []}, formats=["html"])
    assert built.row("trends")["apc"] < 0 < built.row("headlines")["change"]
    assert "disagrees with the standardised rates" in built.html


@needs_public
def test_the_overdose_epidemic_is_told_in_phases(tmp_path):
    built = build(tmp_path, **public("us", standard="us2000"))
    assert built.finding("trend-drug-overdose").count("It then") == 2
    assert built.table("phases", cause="Drug overdose")["last_year"].tolist() == ["2006", "2013", "2020"]


def test_the_library_recovers_planted_departures():
    def effect(area, year, band, _):
        return np.log(1.5) * (area == 0) * (year == 3) + np.log(2) * (area == 2) * (band == 15)

    table = simulated(3, effect=effect, size=20)["events"]
    found = ratereport.screen_trends(table, "area", "us2000").query("test == 'year'")
    assert found[["area", "term", "estimate"]].to_numpy().tolist() == [[0, "2004", pytest.approx(1.5, rel=0.03)]]
    gaps = ratereport.screen_disparities(table.query("area > 0"), "area", 1, "us2000").set_index("term")["estimate"]
    assert gaps[["75-79", "remaining ages"]].tolist() == pytest.approx([2, 1], rel=0.03)
