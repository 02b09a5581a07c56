"""A story that is planted in simulated data leads the report, and none is told where there is none."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest
from projects import build, needs_public, public

pytestmark = pytest.mark.slow

AGES = {"0-24": 0.4, "25-44": 1.0, "45-64": 1.1, "65+": 2.0}
CAUSES = {"Falls": 14, "Poisoning": 10, "Road crashes": 8, "Drowning": 3, "Other": 6}
AREAS = {"North": 1.0, "South": 1.3, "East": 0.8, "West": 1.1, "Centre": 1.5}


def key_findings(folder, effect=lambda rows: 1, seed=0, **settings):
    """`effect` multiplies the rates, given the rows, whose `t` is the years since 2011."""
    levels = {"year": range(2011, 2023), "area": AREAS, "sex": ["Female", "Male"], "age": AGES}
    people = pd.DataFrame(itertools.product(*levels.values()), columns=list(levels))
    people["population"] = 200_000 * people["area"].map(AREAS)
    rows = people.merge(pd.DataFrame({"cause": list(CAUSES)}), how="cross").assign(t=lambda each: each["year"] - 2011)
    expected = rows["population"] * rows["age"].map(AGES) * rows["cause"].map(CAUSES) * 1e-5 * effect(rows)
    events = rows[[*levels, "cause"]].assign(deaths=np.random.default_rng(seed).poisson(expected))
    built = build(folder, events, people, standard="esp2013", by=["sex", "area"], **settings)
    return leading(built)


def leading(built):
    table = built.table("findings").dropna(subset="key").sort_values("key")
    assert table["key"].tolist() == list(range(1, len(table) + 1))
    assert len(table) <= 6
    return dict(zip(table["id"], table["text"], strict=True))


def number(pattern, text):
    return float(re.search(pattern, text)[1])


def test_one_cause_drives_a_rise(tmp_path):
    found = key_findings(tmp_path, lambda rows: np.where(rows["cause"] == "Poisoning", 1.1 ** rows["t"], 1))
    assert re.search("poisoning accounted for (most|all) of the rise", found["driver-all"])
    # Poisoning is 10 of 41 at first, and grows by 185%.
    assert number(r"(\d+)% higher", found["driver-all"]) == pytest.approx(45, abs=6)
    assert "trend-poisoning" not in found


def test_a_rise_that_all_causes_and_ages_share_has_no_driver(tmp_path):
    found = key_findings(tmp_path, lambda rows: 1.04 ** rows["t"])
    assert not {"driver-all", "ages-of-change-all"} & set(found)
    assert number(r"rose by ([\d.]+)% a year", found["trend-all"]) == pytest.approx(4, abs=0.4)
    assert "in every group by area" in found["shared-change-all-area"]


def test_the_ages_that_account_for_a_rise(tmp_path):
    found = key_findings(tmp_path, lambda rows: np.where(rows["age"] == "25-44", 1.09 ** rows["t"], 1))
    assert "steepest at ages 25 to 44" in found["ages-of-change-all"]


def test_a_record_year(tmp_path):
    found = key_findings(tmp_path, lambda rows: np.where(rows["year"] == 2022, 1.3, 1))
    assert "the highest in these figures" in found["level-all"]
    assert number(r"rose by (\d+)% \(", found["level-all"]) == pytest.approx(30, abs=6)
    assert "rose by" not in found.get("trend-all", "")
    assert not [name for name in found if not re.search("-all(-|$)", name)], "no cause did more than the others"


def test_an_earlier_year_that_stands_out(tmp_path):
    found = key_findings(tmp_path, lambda rows: np.where(rows["year"] == 2016, 1.3, 1))
    assert number(r"in 2016 was (\d+)% above", found["odd-year-all"]) == pytest.approx(30, abs=5)


def test_a_widening_gap(tmp_path):
    found = key_findings(tmp_path, lambda rows: np.where(rows["sex"] == "Male", 1.2 * 1.04 ** rows["t"], 1))
    assert number(r"males in 2022 was ([\d.]+) times", found["gap-change-all-sex"]) == pytest.approx(1.85, abs=0.12)
    assert "has widened" in found["gap-change-all-sex"]
    assert "gap-all-sex" not in found


def test_a_high_area_and_a_small_cause_against_the_tide(tmp_path):
    def effect(rows):
        return np.where(rows["area"] == "East", 1.5, 1) * np.where(rows["cause"] == "Drowning", 0.93, 1.03) ** rows["t"]

    found = key_findings(tmp_path, effect, place="Atlantis")
    assert re.search(r"for East in 2022 was \d\d% above that for Atlantis", found["gap-all-area"])
    assert "drowning in Atlantis fell" in found["trend-drowning"]


@pytest.mark.parametrize("seed", range(3))
def test_no_news_at_all(tmp_path, seed):
    found = key_findings(tmp_path, seed=seed)
    assert "no clear change" in found["trend-all"]
    assert not re.search(
        "rose|fell|higher|lower|above|below|widened|narrowed|in these figures", " ".join(found.values())
    )


def test_a_finding_can_be_pinned_dropped_and_reworded(tmp_path):
    choices = {"pin": "level-drowning", "drop": ["leading-all"], "reword": {"level-all": "{{ count }} died{{ when }}."}}
    found = key_findings(tmp_path, findings=choices)
    assert "deaths from drowning" in found["level-drowning"]
    assert "leading-all" not in (tmp_path / "results/report/tables/findings.csv").read_text()
    assert re.fullmatch(r"[\d,]+ died in 2022\.", found["level-all"])


def test_an_id_that_the_data_do_not_give_is_a_warning(tmp_path):
    assert build(tmp_path, findings={"pin": "levle-all"}).warned("Did you mean `level-all`?")


@needs_public
def test_the_us_findings_are_those_of_the_nchs_brief(tmp_path):
    """NCHS Data Brief 428: 21.6 to 28.3, a rise of 31%, in every group. Our file lacks a few deaths of unknown age."""
    text = " ".join(leading(build(tmp_path, **public("us", standard="us2000", by=["sex", "race_ethnicity"]))).values())
    assert re.search(
        r"drug overdose in 2020\. The age-standardised rate was 28\.[23].* rose by 31% \([^)]*\) from 21\.6 in 2019",
        text,
    )
    assert re.search(r"overdose in 2020 was highest at ages 35 to 39: [^A]*At those ages it rose by 3\d%", text)
    assert "drug overdose rose from 2019 to 2020 in every group by race ethnicity" in text
    assert "combined" not in text


@needs_public
def test_the_scottish_findings(tmp_path):
    settings = {"standard": "esp2013", "by": ["sex", "health_board"], "place": "Scotland"}
    built = build(tmp_path, **public("scotland", **settings, small_numbers={"method": "round", "exempt": "whole"}))
    text = " ".join(leading(built).values())
    for part in (
        "2,759 deaths in Scotland in 2020",
        "no clear change from 51.2 in 2019",
        "54% higher in 2020 than in 2011, and poisoning accounted for most",
        "from 8.6 to 25.5 per 100,000, and in 2020 it made up 50%",
        "steepest at ages 25 to 64",
        "land transport accidents in Scotland fell by 3.0% a year",
        "times that for females",
        "NHS Greater Glasgow and Clyde in 2020 was 26% above that for Scotland (95% CI 18% to 34%)",
        "clearly lower for NHS Lothian and NHS Grampian",
    ):
        assert part in text
