"""Small made-up projects in which right arithmetic could lead to a false conclusion. expect.txt has the right one."""

import html
import re
from pathlib import Path

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

CASES = Path(__file__).parent / "cases"


def text(built, section=None):
    page = built.html.split(f'id="{section}"')[1].split("</section>")[0] if section else built.html
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())


def close(values, within=0.006):
    return pytest.approx(values, abs=within)


def test_every_case_has_its_test():
    assert [each.name for each in CASES.iterdir() if f"test_{each.name.replace('-', '_')}" not in globals()] == []


def test_age_sex_standard_ignored_by_tests(case):
    built = case()
    assert built.row("trend_tests", test="age-stratified score")["z"] == close(0)
    assert built.row("disparities", region="Mine")["estimate"] == close(1)
    assert built.table("indirect")["smr"].tolist() == close([1, 1, 1])
    assert built.table("ypll")["ypll_rate"].nunique() == 1
    assert "no clear trend in the event rate in 2020 from Mine to Town" in text(built)


def test_declared_model_ignores_break(case):
    built = case()
    assert built.row("models", term="year")["ratio"] == close(1, 0.012)
    assert built.row("models", label="Step in 2016")["ratio"] == close(1.5, 0.1)
    tests = built.table("trend_tests").set_index("test")
    assert tests["z"].abs().max() < 1.96
    assert "break" in tests.loc["Cochran-Armitage", "note"]
    assert "break in series in 2016" in built.row(year="2015-2017")["note"]
    assert "The rate for 2015–2017 mixes years from both sides" in text(built)
    assert built.warned("2015-2017 mix")


def test_empty_quintiles(case):
    built = case()
    found = [built.row("inequality", board=board)["sii"] for board in ("Isle", "All", "Main")]
    assert found == close([-1140, -1651.358, -1900])


def test_funnel_8_or_9_groups_cannot_flag(case):
    row = case().row("funnel", state="NT")
    assert (row["position"], row["dispersion"]) == ("far above", 1)


def test_funnel_from_rounded_rates(case):
    rows = case().table("funnel", cause="Rare", region=None).set_index("region")
    assert rows.loc[["R07", "R08", "R11", "R03"], "ratio"].tolist() == close([1.103, 0.970, 0.932, 1.135])
    assert [rows["expected"].min(), rows["expected"].max()] == close([88.3, 90.0])


def test_gap_direction_lost_by_rounding(case):
    findings = " ".join(case().table("findings")["text"])
    assert "rate for males in 2020 was 1.003 times that for females" in findings
    assert not re.search(r"CI ([\d.]+) to \1\)", findings)


def test_gradient_test_ignores_repeats(case):
    row = case().row("trend_tests", test="age-stratified score")
    assert row[["z", "p"]].tolist() == close([1.46, 0.14])


def test_group_appears_midway(case):
    assert case().row("headlines")["direction"] == "no clear change"
    findings = text(case(true_zeros=["region"]), "findings")
    assert "Treat this trend with caution. The events for West start abruptly" in findings


def test_indirect_rate_halved_one_sex(case):
    built = case()
    rows = [{"cause": "Prostate"}, {"sex": "Female"}, {"sex": "Male"}]
    assert [built.row("indirect", **row)["indirect"] for row in rows] == close([29.8, 29.8, 59.6])


def test_last_three_years_are_fifteen(case):
    page = text(case())
    assert "between groups are for 2006 to 2020" in page
    assert "three years" not in page


def test_last_year_spike_becomes_phase(case):
    built = case()
    assert built.row("headlines")[["pattern", "direction"]].tolist() == ["uneven", "no clear change"]
    assert "rate in 2020 was 27% above a straight trend" in text(built, "findings")
    assert "The trend has changed" not in text(built)
    assert case(trend={"screening": "none"}).row("headlines")["pattern"] == "uneven"


def test_merge_with_causes_refused(case):
    assert case().row(cause="Gynae")[["events", "crude"]].tolist() == close([596, 59.6])


def test_provisional_part_year_becomes_trend(case):
    built = case()
    assert built.row("headlines")[["last_year", "direction"]].tolist() == ["2019", "no clear change"]
    assert "leaves out the provisional data for 2020" in text(built, "findings")
    asked = case(trend={"include": "provisional"})
    assert asked.row("trends")["last_year"] == "2020"
    assert "The trend includes 2020 (provisional)" in text(asked, "findings")


def test_sii_rii_from_rounded_rates(case):
    built = case()
    row = built.row("inequality", cause="Rare")
    assert row[["sii", "sii_lower", "sii_upper"]].tolist() == close([0.0612, -0.0197, 0.1421])
    assert row[["rii", "rii_lower", "rii_upper"]].tolist() == close([1.169, 0.951, 1.437])
    rates = built.table("rates", cause="Rare", q=None)["standardised"][1:]
    assert rates.tolist() == close([0.368, 0.382, 0.394, 0.404, 0.418])


def test_smr_model_year_is_1_by_construction(case):
    built = case()
    page = text(built, "models")
    assert built.row("models", model="SMR trend", term="year")["ratio"] == close(1.05)
    models = [{"name": "Plain", "terms": "year"}, {"name": "Scaled", "terms": "year", "scale_errors": True}]
    plain, scaled = (row for _, row in case(models=models).table("models", term="year").iterrows())
    assert scaled["se"] / plain["se"] == pytest.approx(plain["dispersion"] ** 0.5, rel=0.002)
    assert "Male against Female" in page


def test_step_fitted_but_text_says_not(case):
    assert "Trends allow for a step there, to 1.32 times" in text(case())


def test_step_size_changes_slope_limits(case):
    def limits(**settings):
        built = case(small_numbers="none", formats=[], **settings)
        return [
            *built.table("phases")[["apc_lower", "apc_upper"]].to_numpy().ravel(),
            built.row("headlines")["change_upper"],
        ]

    stepped, as_nci = limits(), limits(trend={"step_errors": "nci"})
    events = pd.read_csv(case.folder / "events.csv")
    events["population"] = events["population"] * (1 + 0.4 * (events["year"] >= 2008))
    events.to_csv(case.folder / "events.csv", index=False)
    assert stepped == pytest.approx(limits())
    assert as_nci[:4] == close([-5.51, -0.40, -4.58, 9.23])


def test_trend_without_2020(case):
    built = case(trend={"exclude_years": [2020]})
    assert built.row("headlines")["change"] == close(0.995, 0.001)
    assert built.row(year=2020)["standardised"] == close(361, 0.5)
    assert "Left out of the trend" in (built.report / "figures" / "all--trend.svg").read_text()


def test_two_confidence_levels(case):
    built = case(formats=["html"])
    columns = [f"standardised{level}_{side}" for level in ("", "_second") for side in ("lower", "upper")]
    assert built.row()[columns].tolist() == close([281.544, 502.153, 234.605, 578.905], 0.001)
    assert "234.6 to 578.9" in text(built)
    assert "99.8% confidence intervals" in text(built)


def test_unknown_age_makes_a_trend(case):
    built = case()
    assert "with caution. The share of events of unknown age rose" in text(built, "findings")
    assert "The trend has changed" not in text(built)
    assert built.warned("unknown age")


def test_unknown_area_biases_smr_and_funnel(case):
    built = case()
    assert built.table("indirect")["smr"].tolist() == close([1] * 11)
    assert built.table("funnel")[["ratio", "dispersion"]].to_numpy().ravel().tolist() == close([1] * 20)


def test_v_shape_groups_no_change(case):
    assert "rise or fall in only some of those years for females and males" in case().finding("group-trends-all-sex")


def test_whole_period_sentence(case):
    assert "From 2017 to 2020 the event rate showed no clear change" in case().finding("group-trends-all-sex")


def test_ypll_75_with_ages_0_64(case):
    assert "before age 75 in 2020, from deaths at ages 0–64 only" in text(case())


def test_ypll_ignores_sex_specific_standard(case):
    built = case()
    assert [built.row("ypll", sex=sex)["ypll_rate"] for sex in ("Female", "Male")] == close([335.7, 397.2], 0.05)
