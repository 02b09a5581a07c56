"""A map of the US counties with simulated rates, and what maps add to the Scottish report's page."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from measure import PUBLIC, Result, against_empty, ratereport, repeated, run

from ratereport.maps.boundaries import read_boundaries

COUNTIES = PUBLIC / "maps" / "us_counties_10m.topo.json"
# In a new process: read, join, lay out, and draw at both widths.
DRAW = """
import sys
from pathlib import Path
from ratereport.config.project import load_project
from ratereport.domain.notes import Notes
from ratereport.pipeline.stages.shapes import atlases
from ratereport.pipeline.store import load
from ratereport.report.charts.style import NARROW, WIDE, Look
from ratereport.report.charts.svg import bare_svg
from ratereport.report.sections.maps import map_figure
from ratereport.report.view import View

folder = Path(sys.argv[1])
work = folder / "results" / "work"
shapes = atlases(load_project(folder), load(work / "collapse/strata"), Notes())
view = View(load(work / "protect/results"), load(work / "findings/voice"), [], shapes)
chart = map_figure(view, "All", "county").chart
for width in (WIDE, NARROW):
    bare_svg(chart, Look("#12436D", view.voice, width))
"""
SCOTLAND = f"""
data: {{events: {PUBLIC}/scotland/deaths.csv, population: {PUBLIC}/scotland/population.csv}}
by: [sex, health_board]
standard: esp2013
formats: [html]
"""


def measure(folder: Path) -> list[Result]:
    if not COUNTIES.exists():
        return []
    codes = [code for code in read_boundaries(COUNTIES, "")[0].fields["id"] if code < "60"]
    random = np.random.default_rng(1)
    people = random.lognormal(11, 1, len(codes)).round()
    deaths = random.poisson(people * 1e-3 * random.lognormal(0, 0.2, len(codes)))
    pd.DataFrame({"county": codes, "age": "0+", "deaths": deaths, "population": people}).to_csv(
        folder / "counts.csv", index=False
    )
    config = (
        f"data: {{events: counts.csv}}\nby: [county]\nstandard: pooled\nformats: []\nmaps: {{county: {COUNTIES}}}\n"
    )
    (folder / "config.yaml").write_text(config)
    ratereport("run", folder)
    results = against_empty(
        f"A map of {len(codes):,} counties", repeated(lambda _: run(sys.executable, "-c", DRAW, folder)), 5
    )
    sizes = []
    for maps in ("", f"maps: {{health_board: {PUBLIC}/maps/scotland_health_boards_2019.zip}}"):
        (folder / "config.yaml").write_text(SCOTLAND + maps)
        ratereport("run", folder)
        sizes.append((folder / "results/report/report.html").stat().st_size / 1e6)
    return [*results, Result("What maps add to the Scottish page, MB", sizes[1] - sizes[0], 1)]
