"""The analyses that a config can ask for, against published values and ones worked out by hand."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from projects import build, by_area, refusal, road

pytestmark = pytest.mark.slow

# Berry and Harrison (2005), Table 2.1.
TOWNS = """area,age,events,population
Alton,0-24,3,1542\nAlton,25-59,351,43522\nAlton,60+,532,30265
Newton,0-24,6,1831\nNewton,25-59,468,48902\nNewton,60+,52,2889
"""
STATE = "age,events,population\n0-24,1142,176131\n25-59,25799,3021675\n60+,11519,641842\n"


def areas(**events):
    table = pd.DataFrame({"area": list(events), "age": "0+", "events": list(events.values()), "population": 100_000})
    return by_area(table, "pooled")


def limits(row, name):
    return row[[name, f"{name}_lower", f"{name}_upper"]].tolist()


@pytest.mark.parametrize(("interval", "expected"), [("tiwari", [281.544, 500.887]), ("dobson", [281.480, 501.662])])
def test_other_intervals_reach_the_table_and_its_caption(tmp_path, interval, expected):
    built = build(tmp_path, interval=interval, formats=["html"])
    assert limits(built.row(), "standardised")[1:] == pytest.approx(expected, abs=5e-4)
    assert f"(CI) by {interval.title()}’s" in built.html
    assert "Feuer" not in built.html


def test_a_normal_interval_on_few_events_is_cautioned(tmp_path):
    assert build(tmp_path, interval="normal").warned("needs about 100 events")


def test_a_ratio_against_a_reference(tmp_path):
    built = build(tmp_path, **areas(A=20, B=10, C=0), compare={"area": "b"})
    assert limits(built.row("comparisons", area="A"), "ratio") == pytest.approx([2, 0.894, 4.785], abs=5e-4)
    assert limits(built.row("comparisons", area="C"), "ratio") == pytest.approx([0, 0, 0.446], abs=5e-4)
    assert limits(built.row("comparisons", area="A"), "difference") == pytest.approx([10, -0.735, 20.735], abs=5e-4)
    # The exact binomial test of 0 out of 10, doubled for two tests.
    assert built.row("comparisons", area="C")[["p", "p_adjusted"]].tolist() == pytest.approx([2 / 2**10, 4 / 2**10])


def test_a_group_is_compared_with_the_rest_and_not_with_the_total(tmp_path):
    row = build(tmp_path, **areas(A=90, B=10, C=20, D=15)).row("comparisons", area="A")
    assert (row["reference"], row["ratio"]) == ("Rest", pytest.approx(6))


def test_smrs_from_an_external_reference(tmp_path):
    files = {"state.csv": STATE}
    built = build(
        tmp_path,
        TOWNS,
        None,
        files,
        by=["area"],
        standard="state.csv",
        indirect={"reference": "state.csv", "interval": "lognormal"},
    )
    row = built.row("indirect", area="Alton")
    assert [row["smr_lower"], row["indirect_lower"] / 100] == pytest.approx([0.90, 9.0], abs=0.02)
    assert row["expected"] == pytest.approx(1542 * 1142 / 176131 + 43522 * 25799 / 3021675 + 30265 * 11519 / 641842)


def test_an_smr_needs_only_the_total_observed(tmp_path):
    files = {"ref.csv": "age,events,population\n0-49,2,10000\n50+,12,10000\n"}
    built = build(tmp_path, "area,events\nA,12\n", files=files, indirect="ref.csv", formats=["html"])
    assert limits(built.row("indirect"), "smr") == pytest.approx([1.5, 0.775, 2.620], abs=5e-4)
    assert built.table("age_specific")["events"].isna().all()
    assert "0.78 to 2.62" in built.html


def test_reference_rates_by_sex_and_period(tmp_path):
    table = "year,sex,age,events,population\n2001,F,0+,3,1000\n2001,M,0+,4,2000\n2002,F,0+,5,1000\n2002,M,0+,6,2000\n"
    reference = "period,sex,age,rate\n1995-2001,F,0+,1\n1995-2001,M,0+,2\n2002-2005,F,0+,3\n2002-2005,M,0+,4\n"
    built = build(
        tmp_path,
        table,
        None,
        {"r.csv": reference},
        standard="pooled",
        pool_years=2,
        indirect={"reference": "r.csv", "per": 1000},
    )
    assert built.row("indirect")[["observed", "expected"]].tolist() == pytest.approx([18, 1 + 4 + 3 + 8])


def test_the_pooled_reference_and_its_disagreement_with_the_cmf(tmp_path):
    table = "area,age,events,population\nA,0-49,900,90000\nA,50+,100,1000\nB,0-49,100,1000\nB,50+,900,90000\n"
    built = build(tmp_path, table, None, by=["area"], indirect="pooled", formats=["html"])
    assert built.table("indirect")["smr"].tolist() == pytest.approx([1, 1, 1])
    assert "(CMF) differ by over 10% in 2 of 3" in built.html


def test_repeat_events_widen_the_interval(tmp_path):
    people = [*range(10), *[*range(10, 15)] * 2, *[15, 16] * 4]
    records = pd.DataFrame({"patient id": people, "age": 40})
    built = build(
        tmp_path,
        None,
        "age,population\n0+,100000\n",
        {"r.csv": records},
        {"records": "r.csv"},
        standard="pooled",
        interval="dobson",
    )
    for name in ("crude", "standardised"):
        assert limits(built.row(), name) == pytest.approx([28, 14.01, 46.55], abs=5e-3)


def test_years_of_life_lost(tmp_path):
    table = "age,events,population\n0-14,0,9\n15-24,10,900\n25-54,0,9\n55-64,20,900\n65-74,0,9\n75+,99,900\n"
    built = build(tmp_path, table, None, standard="esp2013", ypll=75, formats=["html"])
    assert limits(built.row("ypll"), "ypll") == pytest.approx([850, 517.7, 1286.6], abs=0.05)
    assert "falls inside a band" in refusal(tmp_path, table, None, standard="esp2013", ypll=70)


def test_a_base_year_or_group_as_the_standard(tmp_path):
    built = build(tmp_path, TOWNS, None, by=["area"], standard={"of": {"area": "Newton"}})
    assert built.row(area="Newton")["standardised"] == pytest.approx(1e5 * 526 / 53_622)


def test_sex_specific_standards_are_not_compared(tmp_path):
    built = build(tmp_path, **road(standard={"by_sex": True, "sex_specific": True, "of": {"year": 1990}}))
    assert built.row(year=1990, sex="Male")["standardised"] == pytest.approx(built.row(year=1990, sex="Male")["crude"])
    assert built.warned("Do not compare the rates of females and males")
    assert not (built.report / "tables" / "comparisons.csv").exists()


def test_the_sexes_are_compared_on_one_standard_by_age_and_sex(tmp_path):
    tables = [
        build(tmp_path / str(by_sex), **road(standard={"name": "pooled", "by_sex": by_sex})).table("comparisons")
        for by_sex in (True, False)
    ]
    pd.testing.assert_frame_equal(*tables)


def test_other_standards(tmp_path):
    both = build(tmp_path / "both", **road(other_standards=["segi1960"], formats=["html"])).table("other_standards")
    assert both["standardised"].tolist() == pytest.approx(
        build(tmp_path, **road(standard="segi1960")).table("rates")["standardised"].tolist()
    )


def test_an_ordered_variable_gets_trend_tests_and_indices(tmp_path):
    built = build(
        tmp_path, **areas(Low=100, Middle=200, High=300), ordered={"area": ["low", "middle", "high"]}, formats=["html"]
    )
    assert built.table("rates")["area"].tolist() == ["All", "Low", "Middle", "High"]
    # The ranks are 1/6, 1/2 and 5/6, so the line runs from 50 to 350.
    assert built.row("inequality")[["sii", "rii"]].tolist() == pytest.approx([300, 7])
    # The score is 300 - 100, and its variance is 600 * 2/3.
    assert built.row("trend_tests", test="person-time score")["statistic"] == pytest.approx(100)
    assert "rate rose from Low to High" in built.html


def test_the_funnel_finds_the_one_area_that_differs(tmp_path):
    counts = {f"Area {at}": count for at, count in enumerate([100, 104, 96, 108, 93, 101, 99, 110, 90, 103, 97, 170])}
    positions = build(tmp_path, **areas(**counts), formats=["html"]).table("funnel").set_index("area")["position"]
    assert positions[positions != "within"].to_dict() == {"Area 11": "far above"}


def test_a_declared_model_gives_the_published_final_model(tmp_path):
    model = {"name": "Final", "family": "negative_binomial", "terms": ["year", "age*sex"], "reference": {"sex": "Male"}}
    built = build(tmp_path, **road(models=[model], formats=["html"]))
    ratios = built.table("models").set_index("term")["ratio"]
    assert ratios.iloc[1:5].tolist() == pytest.approx([0.9601, 0.47, 0.76, 0.32], abs=0.005)
    assert "0.955 to 0.965" in built.html


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ({"terms": ["__import__('os').getcwd()"]}, "not a column"),
        ({"family": "linear", "terms": ["year", "age"]}, "would not adjust it"),
        ({"terms": ["year"], "offset": "expected"}, "Add `indirect`"),
    ],
)
def test_models_that_are_refused(tmp_path, model, expected):
    assert expected in refusal(tmp_path, **road(models=[{"name": "M"} | model]))


def test_published_rates_get_a_variance_weighted_trend(tmp_path):
    rates = pd.DataFrame(
        {"year": range(2001, 2007), "rate": [10, 11, 10.5, 12, 13, 12.5], "se": [0.5, 0.4, 0.6, 0.5, 0.3, 0.5]}
    )
    model = {"name": "Line", "family": "weighted", "terms": "year"}
    built = build(
        tmp_path,
        None,
        None,
        {"r.csv": rates},
        {"rates": "r.csv"},
        standard=None,
        formats=["html", "xlsx"],
        models=model,
        small_numbers={},
    )
    fit = sm.WLS(np.log(rates["rate"]), sm.add_constant(rates["year"]), (rates["rate"] / rates["se"]) ** 2).fit(
        cov_type="fixed scale"
    )
    expected = 100 * np.expm1([fit.params["year"], *fit.conf_int().loc["year"]])
    assert limits(built.row("trends"), "apc") == pytest.approx(expected)
    assert built.row(year=2006)["status"] == "ok"


def test_two_groups_make_one_test_and_none_against_many_is_a_difference(tmp_path):
    rows = build(tmp_path, **areas(A=20, B=10)).table("comparisons")
    assert rows["p_adjusted"].tolist() == rows["p"].tolist()
    assert (
        "rate for area A was 0.00 times that for area B (95% CI 0.00 to 0.04)"
        in build(tmp_path, **areas(A=0, B=100), formats=["html"]).html
    )


@pytest.mark.parametrize(
    ("causes", "reference", "expected"),
    [
        ({"Falls": "W19", "Other": "X00-X99"}, "Falls,0+,1,1000\nOther,0+,2,1000\n", [45, 15, 30]),
        ({"Falls": "W19", "Other": "W00-X99"}, "Falls,0+,1,1000\nOther,0+,2,1000\n", [np.nan, 15, 30]),
        ({"Falls": "W19"}, "Falls,0+,1,1000\n", [np.nan, 15]),
        ({"Falls": "W19"}, "All,0+,1,1000\n", [15, np.nan]),
    ],
)
def test_a_reference_applies_only_to_the_events_that_it_describes(tmp_path, causes, reference, expected):
    files = {"r.csv": "cause,age,events,population\n" + reference}
    built = build(tmp_path, "cause,age,events\nW19,50+,40\nX70,50+,20\n", files=files, causes=causes, indirect="r.csv")
    assert built.table("indirect")["expected"].tolist() == pytest.approx(expected, nan_ok=True)


def test_a_one_sex_cause_in_the_totals_reference(tmp_path):
    table = "cause,sex,age,events,population\nCervix,F,0+,5,1000\nFalls,F,0+,10,1000\nFalls,M,0+,30,2000\n"
    built = build(tmp_path, table, None, standard="pooled", causes={"Cervix": {"sex": "F"}}, indirect="events.csv")
    assert built.table("indirect")["smr"].tolist() == pytest.approx([1, 1, 1])


def test_published_rates_without_a_total_still_have_findings(tmp_path):
    rates = pd.DataFrame(
        {"year": [*range(2001, 2007)] * 2, "sex": [*"FFFFFFMMMMMM"], "rate": [*range(10, 16), *[9] * 6], "se": 0.1}
    )
    built = build(
        tmp_path, None, None, {"r.csv": rates}, {"rates": "r.csv"}, standard=None, by=["sex"], formats=["html"]
    )
    assert "rate rose for females. It showed no clear change for males" in built.html
    assert "gap has widened" in built.html.split('id="findings"')[1].split("</section>")[0]
