"""Joinpoint searches, and the count model against R's `glm` and `MASS::glm.nb`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from measure import PUBLIC, Result, against_empty, best_of, repeated, run

from ratereport.stats.count_trend import fit_count_trend

STATES = """
import sys, pandas, ratereport
rates = pandas.read_csv(sys.argv[1]).rename(columns={"adj_rate": "rate", "adj_rate_se": "se"})
ratereport.joinpoints(rates, "state", method="permutation", max_joinpoints=3)
"""
FORTY_YEARS = """
import numpy, pandas, ratereport
rates = numpy.exp(numpy.random.default_rng(1).normal(0, 0.03, 40).cumsum().cumsum() / 10)
ratereport.joinpoints(pandas.DataFrame({"year": range(1981, 2021), "rate": rates, "se": rates / 50}), max_joinpoints=7)
"""
GLM = """
series <- split(cells <- read.csv("cells.csv"), cells$series)
model <- events ~ year + factor(age) + offset(log(population))
seconds <- system.time(slopes <- sapply(series, function(rows) {
  glm(model, poisson, rows)
  coef(MASS::glm.nb(model, rows))[["year"]]
}))[["elapsed"]]
cat(seconds, slopes)
"""


def count_models(folder: Path) -> Result:
    random = np.random.default_rng(1)
    series, year, age = np.indices((100, 20, 18))
    people = random.uniform(2e4, 4e4, series.shape).round()
    events = random.poisson(people * 2e-4 * np.exp(0.15 * age - 0.02 * year) * random.gamma(20, 1 / 20, series.shape))
    columns = {"series": series, "year": year, "age": age, "events": events, "population": people}
    pd.DataFrame({name: values.ravel() for name, values in columns.items()}).to_csv(folder / "cells.csv")
    output = subprocess.run(["Rscript", "-e", GLM], cwd=folder, capture_output=True, text=True, check=True).stdout
    theirs, *slopes = map(float, output.split())
    arguments = events.astype(float), people, np.arange(20.0)[:, None] - 9.5
    np.testing.assert_allclose(fit_count_trend(*arguments).fit.slopes[:, 0], slopes, atol=1e-6)
    ours = best_of(3, lambda: fit_count_trend(*arguments))
    return Result("Count models, times as fast as R", theirs / ours, 2, f"{ours:.3f} s against {theirs:.1f} s", True)


def measure(folder: Path) -> list[Result]:
    results = [
        count_models(folder),
        Result("40 years, 7 joinpoints, peak GB", run(sys.executable, "-c", FORTY_YEARS).gigabytes, 2),
    ]
    if (states := PUBLIC / "joinpoint/states/drug_deaths_1999_2019.csv").exists():
        cost = repeated(lambda _: run(sys.executable, "-c", STATES, states))
        results += against_empty("Permutation tests for the US states", cost, 4, 1)
    return results
