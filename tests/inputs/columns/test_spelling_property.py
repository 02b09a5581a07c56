"""Row order, splitting into files and spelling never change a result."""

import itertools
import random

import pytest
from projects import build

AGES = {
    "0": ["<1", "Under 1 year", "Y_LT1"],
    "1-4": ["01-04", "1 to 4", "1–4 years"],
    "5-84": ["5-84", "Y5-84"],
    "85+": ["85 and over", "Y_GE85", "Age85plus"],
}
SEXES = {"Female": ["F", "females", " WOMEN", "2"], "Male": ["m", "Males ", "Men", "1"]}
HEADERS = {
    "year": ["Year", " YEAR"],
    "area": ["Area", "AREA "],
    "sex": ["Gender", "Sex"],
    "age": ["Age Group", "age_band"],
    "events": ["Deaths", "Cases", "Count"],
    "population": ["Person-years", "Pop"],
}


def disguised(rows, value, chance):
    """The rows shuffled, respelt and cut into files, each saved in its own way."""
    rows = chance.sample(rows, len(rows))
    cuts = sorted(chance.sample(range(2, len(rows) - 1, 2), chance.randint(0, 3)))
    files = {}
    for number, (start, end) in enumerate(itertools.pairwise([0, *cuts, len(rows)])):
        mark, order = chance.choice(",;\t|"), chance.sample(range(5), 5)
        lines = [[chance.choice(HEADERS[name]) for name in ("year", "area", "sex", "age", value)]]
        for year, area, sex, age, count in rows[start:end]:
            spelt = [
                chance.choice([area, area, area.upper(), f" {area} "]),
                chance.choice(SEXES[sex]),
                chance.choice(AGES[age]),
            ]
            lines.append(
                [
                    chance.choice([f"{year}", f"{year} "]),
                    *spelt,
                    chance.choice([f"{count}", f"{count:,}".replace(",", " ")]),
                ]
            )
        body = [mark.join(line[at] for at in order) for line in lines]
        text = chance.choice(["\n", "\r\n"]).join(
            [*chance.choice([[], ["A title", ""]]), *body, *chance.choice([[], ["", "Source: simulated"]])]
        )
        files[f"{value}/{number}.txt"] = text.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return files


@pytest.mark.parametrize("seed", range(12))
def test_disguise_changes_nothing(tmp_path, seed):
    chance = random.Random(seed)
    strata = list(itertools.product([2018, 2019, 2020], ["Côte", "North"], SEXES, AGES))
    tables = {
        "events": [(*stratum, chance.randint(0, 60)) for stratum in strata],
        "population": [(*stratum, chance.randint(900, 90_000)) for stratum in strata],
    }
    settings = {"standard": "esp2013", "by": ["sex", "area"]}
    clean = [
        f"year,area,sex,age,{value}\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
        for value, rows in tables.items()
    ]
    plain = build(tmp_path / "plain", *clean, **settings)
    with_rows = [row for row in tables["events"] if row[-1] or chance.random() < 0.5]
    files = disguised(with_rows, "events", chance) | disguised(tables["population"], "population", chance)
    messy = build(tmp_path / "messy", None, None, files, {value: f"{value}/*.txt" for value in tables}, **settings)
    for table in (plain.report / "tables").iterdir():
        assert (messy.report / "tables" / table.name).read_text() == table.read_text()
