"""Each setting reaches the tables that docs/reach.md says, and no others."""

import numpy as np
import pandas as pd
import pytest
import simulated
from projects import ROOT, build

pytestmark = pytest.mark.slow

LINES = [line for line in (ROOT / "docs" / "reach.md").read_text().splitlines() if line.startswith("| ")]
HEADER, *ROWS = ([cell.strip(" `") for cell in line.strip("|").split("|")] for line in LINES)
SIZES = dict(zip(simulated.AGES, [16, 39, 26, 19], strict=True))
BY_SEX = pd.DataFrame(
    [(sex, age, size * share) for age, size in SIZES.items() for sex, share in (("F", 0.7), ("M", 0.3))]
)
CHANGES = {
    "breaks": {"breaks": [2018]},
    "trend.exclude_years": {"trend": {"exclude_years": [2013], "screening": "connecticut"}},
    "Standard by age and sex": {"standard": "by_sex.csv"},
    "Repeat events": {"data": {"records": "records.csv", "population": "population.csv"}},
    "confidence": {"confidence": 0.9},
    "second_confidence": {"confidence": [0.95, 0.998]},
    "interval: tiwari": {"interval": "tiwari"},
}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    events, people = simulated.table(size=4, years=range(2011, 2020), area=list("ABCDEFGH"), zone=["1", "2", "3"])
    odd = (events["year"] == 2016) | ((events["age"] == "15-44") & (events["sex"] == "Male"))
    events["events"] *= np.where(odd, 2, 1)
    records = events.loc[events.index.repeat(events.pop("events"))].rename_axis("stratum").reset_index()
    records["person"] = records.pop("stratum") * 1000 + np.random.default_rng(0).integers(0, 5, len(records))
    files = {
        "records.csv": records,
        "standard.csv": pd.DataFrame(SIZES.items(), columns=["age", "population"]),
        "by_sex.csv": BY_SEX.set_axis(["sex", "age", "population"], axis="columns"),
    }
    settings = {
        "data": {"records": {"file": "records.csv", "ignore": "person"}},
        "by": ["area", "zone"],
        "ordered": ["zone"],
        "pool_years": 3,
        "indirect": "pooled",
        "ypll": 65,
        "other_standards": ["who2000"],
        "models": [{"name": "Counts", "terms": ["year", "age"]}],
        "trend": {"screening": "connecticut"},
    }
    return lambda **changes: build(tmp_path_factory.mktemp("reach"), None, people, files, **settings | changes)


@pytest.fixture(scope="module")
def plain(report):
    return report()


def effect(before, after):
    numbers = [table.drop(columns="note").select_dtypes("number") for table in (before, after)]
    if numbers[0].shape != numbers[1].shape or not np.allclose(*numbers, rtol=1e-7, equal_nan=True):
        return "yes"
    return "" if before["note"].equals(after["note"]) else "note"


@pytest.mark.parametrize("setting", HEADER[1:])
def test_reach(report, plain, setting):
    changed = report(**CHANGES[setting])
    found = {table: effect(plain.read(table), changed.read(table)) for table, *_ in ROWS}
    assert found == {row[0]: row[HEADER.index(setting)] for row in ROWS}
