"""A chart with its words. What the caption says of bands, bars and gaps is read from the chart itself."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ratereport.report.charts.specs import Chart, Dots, Funnel, Lines
from ratereport.report.csv_tables import csv_text
from ratereport.report.document import Figure, Interval
from ratereport.report.words import capital, known


def figure(
    name: str,
    headline: str,
    subtitle: str,
    chart: Chart,
    rows: pd.DataFrame,
    interval: Interval | None,
    notes: Sequence[str] = (),
    detail: str = "",
) -> Figure:
    """`rows` are the published rows behind the chart. `detail` is for a reader who cannot see it."""
    kind = {Lines: "Line chart", Dots: "Dot chart", Funnel: "Funnel plot"}[type(chart)]
    if isinstance(chart, Lines) and len(chart.panels) > 1:
        kind = f"{len(chart.panels)} small line charts on one scale"
    alt, intervals = f"{kind}. {capital(subtitle)}. {detail or headline}.", [interval] if interval else []
    return Figure(name, headline, capital(subtitle), alt, chart, intervals, [*_key(chart), *notes], csv_text(rows))


def _key(chart: Chart) -> Iterator[str]:
    if isinstance(chart, Dots):
        yield "The pale bars are confidence intervals."
        if chart.line.shows_unreliable:
            yield "Hollow dots are unreliable."
    elif isinstance(chart, Lines):
        lines = [line for panel in chart.panels for line in panel.lines if line.role == "data"]
        if len(chart.panels) > 1:
            yield "All panels have the same scale."
        if banded := [line for line in lines if line.lower]:
            bands = "bands are confidence intervals" if len(banded) > 1 else "band is the confidence interval"
            yield "The pale bars are confidence intervals." if chart.bars else f"The shaded {bands}."
        if not all(known(value) for line in lines for value in line.values):
            yield "Gaps are values that are hidden, withheld or not available."
