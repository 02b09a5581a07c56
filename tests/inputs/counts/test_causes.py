"""Causes that are a partition, a selection, nested or overlapping."""

import numpy as np
import pandas as pd
import pytest
from projects import account, build, count, refusal
from simulated import PLAIN, part_of, summed, table, total, with_sum, yearly

pytestmark = pytest.mark.slow

CAUSES = ["Burns", "Bites", "Cuts", "Falls", "Stings"]


@pytest.fixture
def data():
    return table(cause=CAUSES)


def causes(built):
    return sorted(set(built.table("rates")["cause"]) - {"All"})


def test_a_partition_gets_no_warning(tmp_path, data):
    built = count(tmp_path, *data, **PLAIN)
    assert (total(built), built.warnings) == (yearly(data[0]), [])
    assert "cause: yes, because no label or number suggests" in account(tmp_path, *data, **PLAIN)


@pytest.mark.parametrize("label", ["All Diagnoses", "All Sites", "Todesursachen insgesamt", "Any injury", "Kaikki"])
def test_a_selection_under_a_label_that_reads_as_a_total(tmp_path, data, label):
    events = with_sum(data[0], "cause", label).query("cause not in ['Cuts', 'Falls', 'Stings']")
    built = count(tmp_path, events, data[1], **PLAIN)
    assert (total(built), causes(built)) == (yearly(data[0]), ["Bites", "Burns"])
    assert "cause: no, they are a selection" in account(tmp_path, events, data[1], **PLAIN)


def test_a_total_with_no_telling_label_that_the_causes_slightly_exceed(tmp_path, data):
    """An admission can have two causes."""
    events = with_sum(data[0], "cause", "Zed")
    twice = np.random.default_rng(3).binomial(events["events"], 0.01) * (events["cause"] != "Zed")
    built = count(tmp_path, events.assign(events=events["events"] + twice), data[1], **PLAIN)
    assert total(built) == yearly(data[0])
    assert built.warned("Zed is very nearly the sum of the others")


@pytest.mark.parametrize("label", ["All other causes", "All-terrain vehicles", "Allergy"])
def test_a_real_cause_that_outnumbers_the_rest_is_added_with_a_warning(tmp_path, data, label):
    events = data[0].assign(cause=data[0]["cause"].replace("Falls", label))
    events.loc[events["cause"] == label, "events"] *= 30
    built = build(tmp_path, events, data[1], formats=["html"], **PLAIN)
    assert total(built) == yearly(events)
    assert built.warned(f"{label} is about as large as all the others")
    assert "in doubt" in built.row(year=2021)["note"]
    assert pd.isna(built.row(year=2021, cause="Burns")["note"])
    assert "may count some events twice" in built.html.split('id="findings"')[1].split("</li>")[0]

    summing = build(tmp_path, events, data[1], all_causes="sum", **PLAIN)
    assert (total(summing), summing.warnings) == (yearly(events), [])
    own = build(tmp_path, events, data[1], all_causes="file", **PLAIN)
    assert (total(own), own.warnings) == (yearly(events[events["cause"] == label]), [])


def test_all_causes_file_needs_a_total(tmp_path, data):
    assert "no cause is a total" in refusal(tmp_path, *data, all_causes="file", **PLAIN)


def test_a_total_that_is_less_than_one_cause_stops_the_run(tmp_path, data):
    events = pd.concat([data[0], part_of(data[0], "cause", "Falls", "All causes")])
    assert "but its parts add up to" in refusal(tmp_path, events, data[1], **PLAIN)


def test_subtotals_within_subtotals_under_unfamiliar_labels(tmp_path, data):
    events = with_sum(with_sum(data[0], "cause", "Fauna", ["Bites", "Stings"]), "cause", "Outdoor", ["Fauna", "Cuts"])
    built = count(tmp_path, events.sample(frac=1, random_state=0), data[1], **PLAIN)
    assert total(built) == yearly(data[0])
    assert built.table("rates", cause="Outdoor")["events"].tolist() == yearly(events.query("cause == 'Outdoor'"))
    assert built.warned("Fauna is the sum of")


@pytest.mark.parametrize(
    ("outer", "inner"),
    [
        ("Falls (W00-W19)", "On stairs (W10)"),
        ("W00-W19 Falls", "W10.0-W10.9 On stairs"),
        ("Accidents [V01–X59, Y85–Y86]", "Sequelae [Y85]"),
        ("Falls", "    On stairs"),
        ("Falls", "of which on stairs"),
    ],
)
def test_a_cause_within_another(tmp_path, data, outer, inner):
    events = pd.concat([data[0].query("cause == 'Falls'"), part_of(data[0], "cause", "Falls", inner)])
    events = pd.concat([events.replace({"cause": {"Falls": outer}}), data[0].query("cause != 'Falls'")])
    built = build(tmp_path, events, data[1], formats=["html"], **PLAIN)
    assert total(built) == yearly(data[0])
    assert f"{outer} includes {inner.strip()}." in built.html


@pytest.mark.parametrize("rest", ["Other accidents (V01-X59)", "Accidents (V01-X59 excluding W00-W19)"])
def test_a_residual_cause_holds_nothing(tmp_path, data, rest):
    events = data[0].replace({"cause": {"Falls": "Falls (W00-W19)", "Cuts": rest}})
    built = count(tmp_path, events, data[1], **PLAIN)
    assert (total(built), built.warnings) == (yearly(events), [])


def test_codes_that_cross_leave_no_total(tmp_path, data):
    events = data[0].replace({"cause": {"Falls": "Suicide (X60-X84)", "Cuts": "Poisoning (X40-X49, X60-X69)"}})
    built = build(tmp_path, events, data[1], formats=["html"], **PLAIN)
    assert total(built) == []
    assert "There is no total over the causes" in built.html
    assert total(build(tmp_path, events, data[1], all_causes="sum", **PLAIN)) == yearly(events)


def test_a_report_with_no_total(tmp_path):
    events, people = table(size=3, cause=CAUSES[:3], area=list("ABCDEFGH"))
    extras = {"indirect": "pooled", "ypll": 65, "other_standards": ["who2000"], "profiles": "sex", "small_numbers": {}}
    settings = PLAIN | extras | {"by": ["sex", "area"], "all_causes": "none", "formats": ["html", "xlsx"]}
    built = build(tmp_path, with_sum(events, "cause", "All causes"), people, **settings)
    for path in (built.report / "tables").iterdir():
        assert "All" not in set(pd.read_csv(path)["cause"]), path.name
    assert built.table("findings").dropna(subset="key")["cause"].nunique() == 3
    assert "All causes combined" not in built.html
    assert "of the total" not in built.html


def test_a_leading_cause_is_not_claimed_of_a_selection(tmp_path, data):
    events = with_sum(data[0], "cause", "All causes").query("cause not in ['Cuts', 'Falls', 'Stings']")
    assert ", of those in this report, was" in build(tmp_path, events, data[1], formats=["html"], **PLAIN).html


def test_merging_respects_the_structure(tmp_path, data):
    nested = with_sum(data[0], "cause", "Fauna", ["Bites", "Stings"])
    merged = count(tmp_path, nested, data[1], merge={"cause": {"Nature": ["Fauna", "Bites"]}}, **PLAIN)
    assert merged.table("rates", cause="Nature")["events"].tolist() == yearly(nested.query("cause == 'Fauna'"))
    assert total(merged) == yearly(data[0])

    overlapping = with_sum(data[0], "cause", "All")
    overlapping.loc[overlapping["cause"] != "All", "events"] += 1
    message = refusal(tmp_path, overlapping, data[1], merge={"cause": {"Skin": ["Burns", "Cuts"]}}, **PLAIN)
    assert "may overlap" in message


def test_a_suppressed_part_leaves_its_holder_and_the_total_known(tmp_path, data):
    events = data[0].replace({"cause": {"Falls": "Falls (W00-W19)"}})
    stairs = part_of(events, "cause", "Falls (W00-W19)", "Stairs (W10)").astype({"events": str})
    stairs.iloc[0, -1] = "Suppressed"
    built = build(tmp_path, pd.concat([events, stairs]), data[1], **PLAIN)
    assert total(built) == yearly(events)
    assert built.row(cause="Stairs (W10)", year=2019)["status"] == "missing"


def test_counts_by_code_beside_the_files_total(tmp_path, data):
    codes = dict(zip(CAUSES, ["X00", "W54", "W26", "W19", "X23"], strict=True))
    events = with_sum(data[0].replace({"cause": codes}), "cause", "All external causes").query("cause != 'X23'")
    built = count(tmp_path, events, data[1], causes={"Falls": "W00-W19"}, **PLAIN)
    assert total(built) == yearly(data[0])
    assert built.table("rates", cause="Falls")["events"].tolist() == yearly(data[0].query("cause == 'Falls'"))


def test_own_ages_give_what_a_report_of_those_ages_gives(tmp_path, data):
    settings = PLAIN | {"by": ["sex"], "indirect": "pooled", "ypll": 65, "other_standards": ["who2000"]}
    own = build(tmp_path / "own", *data, causes={"Falls": {"ages": "45+"}}, formats=["html"], **settings)
    narrow = build(tmp_path / "narrow", *data, ages="45+", **settings)
    for name in ("rates", "age_specific", "comparisons", "trends", "indirect", "ypll", "other_standards", "headlines"):
        ours, theirs = (built.table(name).query("cause == 'Falls'").reset_index(drop=True) for built in (own, narrow))
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False)
    assert total(own) == yearly(data[0])
    assert "Falls (ages 45 and over)" in own.html
    assert "would have to be split" in refusal(tmp_path, *data, causes={"Falls": {"ages": "50+"}}, **PLAIN)


def test_a_cause_that_skips_a_year_is_a_doubt(tmp_path, data):
    built = count(tmp_path, data[0].query("cause != 'Cuts' or year != 2020"), data[1], **PLAIN)
    assert built.warned("no rows for Cuts in 2020")


def test_a_total_that_the_file_lacks_for_a_year_is_unknown(tmp_path, data):
    whole = summed(data[0], "cause", "All causes").query("year < 2021")
    built = count(tmp_path, pd.concat([whole, data[0].query("cause == 'Cuts'")]), data[1], **PLAIN)
    assert total(built) == pytest.approx([*yearly(whole), np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "labels",
    [
        ["C00 to C97 Cancer", "C33 to C34 Lung", "I00 to I99 Circulatory", "I20 to I25 Ischaemic"],
        ["C", "C33_C34", "I", "I20-I25"],
        ["Neoplasms (140-239)", "Lung (162)", "Circulatory (390-459)", "Ischaemic (410-414)"],
    ],
)
def test_other_ways_to_write_ranges(tmp_path, labels):
    events = pd.DataFrame(
        {"cause": labels * 2, "age": ["0-49"] * 4 + ["50+"] * 4, "events": [31, 7, 23, 11, 211, 53, 307, 97]}
    )
    assert count(tmp_path, events).row()["events"] == 31 + 23 + 211 + 307


@pytest.mark.parametrize(
    "labels",
    [
        ["All cancers (C00-C97)", "Heart disease (I20-I25)", "Stroke (I60-I69)"],
        ["All cancers", "Heart disease", "Stroke"],
        ["Leukaemia, ALL", "Lymphoma", "Myeloma"],
        ["Non-drug suicide (X60-X84)", "Drug suicide (X60-X64)", "Falls (W00-W19)"],
    ],
)
def test_labels_that_only_look_like_holders_are_still_added(tmp_path, labels):
    events = pd.DataFrame(
        {"cause": labels * 2, "age": ["0-49"] * 3 + ["50+"] * 3, "events": [53, 41, 29, 503, 411, 207]}
    )
    assert count(tmp_path, events).row()["events"] == events["events"].sum()


@pytest.mark.parametrize("lost", [1, 8])
def test_a_total_that_is_missing_from_some_strata_is_not_added_in_silence(tmp_path, lost):
    rows = ["year,age,cause,events"]
    for year in range(2010, 2020):
        for age, falls in (("0-49", year % 7 + 10), ("50+", year % 5 + 40)):
            counts = {"All injuries": falls + 20 + year % 9, "Falls": falls, "Poisoning": 12 + year % 4}
            rows += [f"{year},{age},{cause},{number}" for cause, number in counts.items()]
    del rows[1 : 3 * lost : 3]
    assert "All injuries reads as a total" in account(tmp_path, "\n".join(rows))
