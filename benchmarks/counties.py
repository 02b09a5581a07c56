"""Simulated county data: areas by 20 years, 2 sexes, 19 ages and 10 causes, hidden and rounded."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from measure import Cost, Result, against_empty, ratereport, repeated, values_lost

AREAS = 300
TARGETS = {"hide": 35, "round": 15}
AGES = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
CONFIG = """
title: Simulated counties
data: {events: deaths.csv, population: population.csv}
by: [sex, area]
standard: us2000
formats: []
"""


def simulate(folder: Path, areas: int) -> Path:
    """Counties have a median of 60,000 people. The causes' rates run from 150 to 3 per 100,000."""
    random = np.random.default_rng(1)
    folder.mkdir()
    levels = {
        "area": [f"County {at}" for at in range(areas)],
        "year": range(2001, 2021),
        "sex": ["Female", "Male"],
        "age": AGES,
    }
    strata = pd.MultiIndex.from_product(levels.values(), names=list(levels))
    area, year, sex, age = np.indices([len(each) for each in levels.values()]).reshape(4, -1)
    shares = np.r_[0.012, 0.05, np.linspace(0.07, 0.05, 12), np.linspace(0.045, 0.015, 5)]
    mix = random.lognormal(0, 0.12, (areas, len(AGES)))[area, age]
    people = (
        (random.lognormal(11, 1, areas)[area] * shares[age] * mix / 2 * (1 + 0.001 * year * (age - 6))).round().clip(10)
    )
    pd.Series(people.astype(int), strata, name="population").to_csv(folder / "population.csv")
    with (folder / "deaths.csv").open("w") as file:
        for cause, rate in enumerate(np.geomspace(150e-5, 3e-5, 10)):
            by_age = np.exp(random.uniform(0.1, 0.4) * np.arange(len(AGES)))
            effects = random.normal(0, 0.15, areas)[area] + random.normal(0, 0.02) * (year - 10) + 0.3 * (sex - 0.5)
            deaths = random.poisson(people * rate * (by_age / (by_age @ shares))[age] * np.exp(effects))
            pd.DataFrame({"cause": f"Cause {cause}", "deaths": deaths}, strata).to_csv(file, header=not cause)
    return folder


def build(project: Path, method: str) -> Cost:
    shutil.rmtree(project / "results", ignore_errors=True)
    (project / "config.yaml").write_text(f"{CONFIG}small_numbers: {{method: {method}}}")
    return ratereport("run", project)


def measure(folder: Path) -> list[Result]:
    few, many, results = simulate(folder / "few", AREAS), simulate(folder / "many", 10 * AREAS), []
    for method, target in TARGETS.items():
        small = repeated(lambda _: build(few, method))  # noqa: B023
        results += against_empty(f"{AREAS} areas by `{method}`", small, target, 2, values_lost(few))
        large, lost = build(many, method), values_lost(many)
        name = f"{10 * AREAS:,} areas by `{method}`"
        results.append(
            Result(f"{name}, times as long", large.seconds / small.seconds, 12, f"{large.seconds:.0f} s{lost}")
        )
        results.append(Result(f"{name}, peak GB", large.gigabytes, 8))
    return results
