"""Row order, splitting into files, spelling and layout never change a result."""

import itertools
import random

import pytest
from projects import count

pytestmark = pytest.mark.slow

AGES = {
    "0": ["<1", "Under 1 year", "Y_LT1"],
    "1-4": ["01-04", "1 to 4", "1–4 years"],
    "5-84": ["5-84", "Y5-84"],
    "85+": ["85 and over", "Y_GE85", "Age85plus"],
}
SEXES = {"Female": ["F", "females", " WOMEN", "2"], "Male": ["m", "Males ", "Men", "1"]}
HEADERS = {
    "year": ["Year", " YEAR", "Vuosi", "TIME_REF", ""],
    "area": ["Area", "AREA "],
    "sex": ["Gender", "Sex"],
    "age": ["Age Group", "age_band", "Ikä", "V3", ""],
    "events": ["Deaths", "Cases", "Count", "Lukumäärä"],
    "population": ["Person-years", "Pop", "Lukumäärä"],
}
VARIABLES = ["year", "area", "sex", "age"]
TITLES = [
    [],
    ["A title", ""],
    ["Deaths, by age, sex, year, area"],
    ["Table 4; age; sex | 2018, 2019, 2020\tsimulated", "Rows: 48", ""],
]


def spelt(row, chance):
    year, area, sex, age = row
    area = chance.choice([area, area, area.upper(), f" {area} "])
    return [chance.choice([f"{year}", f"{year} "]), area, chance.choice(SEXES[sex]), chance.choice(AGES[age])]


def number(amount, chance):
    return chance.choice([f"{amount}", f"{amount:,}".replace(",", " ")])


def long_table(rows, value, chance):
    order = chance.sample(range(5), 5)
    lines = [[chance.choice(HEADERS[name]) for name in (*VARIABLES, value)]]
    lines += [[*spelt(row[:4], chance), number(row[4], chance)] for row in rows]
    return [[line[at] for at in order] for line in lines]


def crossed_table(rows, chance):
    """With two or three of year, sex and age as headings, stacked or parted within one row."""
    across = chance.sample([0, 2, 3], chance.randint(2, 3))
    down = [at for at in range(4) if at not in across]
    # In headings, a bare 1 or 2 is not taken for a sex.
    names = {
        label: chance.choice([each for each in spellings if not each.isdigit()])
        for label, spellings in (SEXES | AGES).items()
    }
    counts = {(tuple(row[at] for at in down), tuple(row[at] for at in across)): row[4] for row in rows}
    stubs, columns = (sorted({cell[side] for cell in counts}) for side in (0, 1))
    headings = [[str(names.get(label, label)).strip() for label in column] for column in columns]
    style = chance.choice(["repeated", "spanning", "parted"])
    if style == "parted":
        lines = [[" / ".join(["Number", *heading]) for heading in headings]]
    else:
        lines = [[heading[depth] for heading in headings] for depth in range(len(across))]
    for depth in range(len(across) - 1) if style == "spanning" else []:
        for at in range(1, len(columns)):
            if columns[at][: depth + 1] == columns[at - 1][: depth + 1]:
                lines[depth][at] = ""
    lines = [[""] * len(down) + line for line in lines]
    lines[chance.choice([0, -1])][: len(down)] = [chance.choice(HEADERS[VARIABLES[at]]) for at in down]
    for stub in chance.sample(stubs, len(stubs)):
        labels = [str(names.get(label, label)) for label in stub]
        lines.append(labels + [number(counts.get((stub, column), 0), chance) for column in columns])
    return lines


def disguised(rows, value, chance):
    """The rows shuffled and respelt, as one crossed table or cut into long ones, each saved in its own way."""
    rows = chance.sample(rows, len(rows))
    cuts = sorted(chance.sample(range(6, len(rows) - 5, 6), chance.randint(0, 3)))
    tables = [long_table(rows[start:end], value, chance) for start, end in itertools.pairwise([0, *cuts, len(rows)])]
    files = {}
    for at, lines in enumerate(chance.choice([tables, [crossed_table(rows, chance)]])):
        mark = chance.choice(",;\t|")
        body = [mark.join(line) for line in lines]
        text = chance.choice(["\n", "\r\n"]).join(
            [*chance.choice(TITLES), *body, *chance.choice([[], ["", "Source: simulated"]])]
        )
        files[f"{value}/{at}.txt"] = text.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return files


@pytest.mark.parametrize("seed", range(30))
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
    plain = count(tmp_path / "plain", *clean, **settings)
    with_rows = [row for row in tables["events"] if row[-1] or chance.random() < 0.5]
    files = disguised(with_rows, "events", chance) | disguised(tables["population"], "population", chance)
    messy = count(tmp_path / "messy", None, None, files, {value: f"{value}/*.txt" for value in tables}, **settings)
    for table in ("rates", "age_specific"):
        assert messy.table(table).to_csv() == plain.table(table).to_csv()
