"""Comparing two editions, and the signs of a bad load."""

import json

import pandas as pd
import pytest
from projects import build, command, refusal

pytestmark = pytest.mark.slow


def series(counts, people=1e5, **labels):
    table = pd.DataFrame({"year": range(2011, 2011 + len(counts)), "age": "0+", "events": counts, "population": people})
    return table.assign(**labels)


def edition(folder, females, males, people=1e5, **settings):
    table = pd.concat([series(females, people, sex="F"), series(males, sex="M")])
    return build(folder, table, None, standard="pooled", by=["sex"], **settings)


@pytest.fixture
def old(tmp_path):
    return edition(tmp_path / "old", [100, 103, 99, 104], [100, 98, 103, 101]).report


def test_diff(tmp_path, old):
    new = edition(
        tmp_path,
        [100, 103, 99, 105, 104, 103],
        [100, 98, 103, 160, 190, 230],
        people=[1e5, 101e3, *[1e5] * 4],
        confidence=0.9,
    )
    said = " ".join(command("diff", old, new.report.parent).stdout.split())
    for part in (
        "New: year 2015 and 2016.",
        "Male, 2014: 101 -> 160",
        "Female, 2012: 100,000 -> 101,000",
        "2014: 102.5 -> 132.5",
        "Male: the trend was “no clear change”, and is now “rose”",
        "Male: against its reference the rate was not clearly different in 2014, and is now higher in 2014",
        "confidence: 0.95 -> 0.9",
    ):
        assert part in said
    assert command("diff", old, old).stdout.startswith("No differences")
    assert command("diff", old, tmp_path / "nowhere").returncode == 2


def test_the_report_lists_its_revisions(tmp_path, old):
    html = edition(tmp_path, [100, 103, 99, 104, 99], [100, 98, 103, 111, 99], previous=str(old), formats=["html"]).html
    revisions = html.split('id="revisions"')[1].split("</section>")[0]
    for part in ("counts (2) and standardised rates (2)", "New: year 2015", "<td>101</td><td>111</td>"):
        assert part in revisions
    assert "methods differ" not in revisions


def test_an_edition_from_a_later_version_is_refused(tmp_path, old):
    (old / "manifest.json").write_text(
        json.dumps(json.loads((old / "manifest.json").read_text()) | {"format_version": 2})
    )
    assert "later version" in refusal(tmp_path, previous=str(old))


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (series([500, 510, 490, 505, 250]), "2015 is far below the recent trend"),
        (series([500, 510, 490, 505], [1e5, 1e5, 1.4e5, 1.4e5]), "changes by over 15% in 2013"),
        (pd.concat([series([500] * 4, cause="Falls"), series([40, 45, 42], cause="Fire")]), "Fire vanish"),
        (pd.concat([series([500] * 4, cause="Falls"), series([0, 0, 42, 44], cause="Fire")]), "Fire appear"),
    ],
)
def test_signs_of_a_bad_load(tmp_path, table, expected):
    assert build(tmp_path, table, None, standard="pooled").warned(expected)


@pytest.mark.parametrize("counts", [[900, 700, 520, 380, 270], [12, 9, 14, 11, 5], [500, 510, 490, 800, 520]])
def test_a_real_fall_or_chance_is_no_sign(tmp_path, counts):
    assert build(tmp_path, series(counts), None, standard="pooled").warnings == []
