"""The manual's configs and its tutorial, followed as they are written, on simulated files.

The Scottish recipe is in inputs/test_public_files.py.
"""

import json
import re
import runpy
import shutil

import numpy as np
import pandas as pd
import pytest
from projects import ROOT, build_config
from simulated import table, total, yearly

from ratereport.config.project import load_project
from ratereport.pipeline.check import check_project
from ratereport.pipeline.starter import start_from_files, start_project

pytestmark = pytest.mark.slow


def blocks_in(text):
    return re.findall(r"```yaml\n(.*?)```", text, re.S)


PARTS = (ROOT / "docs" / "recipes.md").read_text().split("\n## ")[1:]
RECIPES = {part.partition("\n")[0]: blocks_in(part)[0] for part in PARTS}
EVENTS, PEOPLE = table(size=40, years=range(2019, 2025))


def follow(folder, name, files, more="formats: []"):
    for file, content in files.items():
        (folder / file).write_text(content if isinstance(content, str) else content.to_csv(index=False))
    (folder / "config.yaml").write_text(RECIPES[name] + more)
    return build_config(folder / "config.yaml")


def records(**choices):
    """A row for each of the events, with one of these values in each further column."""
    rows, random = EVENTS.loc[EVENTS.index.repeat(EVENTS["events"]), ["year", "sex", "age"]], np.random.default_rng(0)
    return rows.assign(**{name: random.choice(values, len(rows)) for name, values in choices.items()})


def test_wonder(tmp_path):
    rows = EVENTS.merge(PEOPLE)
    lines = ['"Notes"\t"Year"\t"Year Code"\t"Sex"\t"Sex Code"\t"Ten-Year Age Groups"\tDeaths\tPopulation\tCrude Rate']
    for (year, sex), own in rows.groupby(["year", "sex"]):
        labels = f'"{year}"\t"{year}"\t"{sex}"\t"{sex[0]}"'
        lines += [
            f'\t{labels}\t"{row.age} years"\t{row.events}\t{row.population}\tUnreliable' for row in own.itertuples()
        ]
        lines.append(f'"Total"\t{labels}\t\t{own["events"].sum()}\t{own["population"].sum()}\t1.0')
    text = "\n".join([*lines, '"---"', '"Dataset: simulated"'])
    assert total(follow(tmp_path, "A CDC WONDER export", {"wonder.txt": text})) == yearly(EVENTS)


def test_contributing_causes(tmp_path):
    rows = records(ucod=["X42", "X64", "I219"], record_1=["T401", "T404", "F112"], record_2=["T405", ""])
    built = follow(tmp_path, "Death records with contributing causes", {"deaths.csv": rows, "population.csv": PEOPLE})
    overdoses = rows.query("ucod != 'I219' and year == 2024")
    assert total(built)[-1] == len(overdoses)
    assert built.row(cause="Opioids", year=2024)["events"] == (overdoses["record_1"] != "F112").sum()


def test_discharges(tmp_path):
    rows = records(dx1=["S72001A", "S72001D", "S060X0A", "A419"], dx2=["I10", "E119"], ecode1=["W19XXXA", "V4352XA"])
    built = follow(tmp_path, "Hospital discharges", {"discharges.csv": rows, "population.csv": PEOPLE})
    injuries = rows.query("dx1 in ['S72001A', 'S060X0A'] and year == 2024")
    assert total(built)[-1] == len(injuries)
    assert built.row(cause="Fall", year=2024)["events"] == (injuries["ecode1"] == "W19XXXA").sum()


def test_financial_years(tmp_path):
    rows = records(day=range(365))
    dates = pd.to_datetime(rows.pop("year").astype(str) + "-04-01") + pd.to_timedelta(rows.pop("day"), "D")
    built = follow(tmp_path, "Financial years", {"admissions.csv": rows.assign(date=dates), "population.csv": PEOPLE})
    assert total(built) == yearly(EVENTS) and total(built, "year")[0] == "2019/20"


def test_counties(tmp_path):
    names = {"42001": "Adams", "42003": "Blair", "42005": "Clay", "39001": "Adams"}
    features = [
        {
            "type": "Feature",
            "id": code,
            "properties": {"name": name},
            "geometry": {"type": "Polygon", "coordinates": [[[at, 0], [at + 1, 0], [at + 1, 1], [at, 1], [at, 0]]]},
        }
        for at, (code, name) in enumerate(names.items())
    ]
    events, people = table(county=["Adams", "Blair", "Clay"])
    files = {"deaths.csv": events, "population.csv": people}
    files["counties.json"] = json.dumps({"type": "FeatureCollection", "features": features})
    built = follow(tmp_path, "Counties, with a map", files, "formats: [html]\ndetail: brief")
    assert total(built) == [events["events"].sum()] and list(built.report.glob("figures/*map*.svg"))


def test_next_edition(tmp_path):
    files = {f"deaths_{year}.csv": rows for year, rows in EVENTS.groupby("year")} | {"population.csv": PEOPLE}
    for name, rows in files.items():
        if name < "deaths_2023" or name == "population.csv":
            rows.to_csv(tmp_path / name, index=False)
    (tmp_path / "config.yaml").write_text(
        RECIPES["Next year's edition"].replace("previous: edition-2022", "formats: []")
    )
    shutil.copytree(build_config(tmp_path / "config.yaml").report, tmp_path / "edition-2022")
    built = follow(tmp_path, "Next year's edition", files, "formats: [html]\ndetail: brief")
    assert "New: year 2023-2024" in built.html


def test_the_tutorial(tmp_path):
    text = (ROOT / "docs" / "tutorial.md").read_text()
    answers, next_year = blocks_in(text)
    download, config = tmp_path / "download", tmp_path / "my-report" / "config.yaml"
    start_project(download, "download")
    for name, content in runpy.run_path(str(download / "simulate.py"))["simulate"]().items():
        assert (download / name).read_text() == content
    start_from_files(config.parent, [tmp_path / name for name in re.search("--from (.*)", text)[1].split()])
    config.write_text(config.read_text() + answers + "formats: []\n")
    said = check_project(load_project(config))
    assert f"{re.search('ends with ([0-9,]+) deaths', text)[1]} in the report" in said and "warning" not in said
    built = build_config(config)
    assert re.search(r"poisoning \S+ accounted for (most|all) of the rise", built.finding("driver-all"))
    shutil.copytree(built.report, config.parent / "edition-2023")
    shutil.copy(download / "deaths_next_year.csv", download / "deaths.csv")
    config.write_text(config.read_text() + next_year)
    assert "in 2024" in build_config(config).finding("level-all")
