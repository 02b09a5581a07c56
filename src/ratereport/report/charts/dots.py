"""Drawing a dot and its interval for each group."""

import numpy as np
from matplotlib.figure import Figure

from ratereport.report.charts.specs import Dots
from ratereport.report.charts.style import (
    GREY,
    INK,
    LINE_HEIGHT,
    WIDTH,
    draw_points,
    set_ticks,
    text_width,
    value_range,
    wrapped,
)

_LABEL_WIDTH = 230


def draw_dots(chart: Dots, colours: list[str]) -> Figure:
    line, colour = chart.line, colours[0]
    labels = [wrapped(label, _LABEL_WIDTH) for label in chart.labels]
    padding = 6 if len(labels) <= 10 else 2.5 if len(labels) <= 30 else -0.6
    heights = np.array([(label.count("\n") + 1) * LINE_HEIGHT + padding for label in labels])
    y = -(heights.cumsum() - heights / 2)
    left, top, bottom = max(map(text_width, labels)) + 10, 16 if chart.reference_label else 4, 32
    total, width = heights.sum() + 4 + top + bottom, WIDTH * 72 - left - 20
    figure = Figure((WIDTH, total / 72))
    axes = figure.add_axes((left / WIDTH / 72, bottom / total, width / WIDTH / 72, 1 - (top + bottom) / total))

    low, high = value_range([*line.values, *line.lower, *line.upper, chart.reference or np.nan], chart.log)
    if chart.log:
        axes.set_xscale("log")
    set_ticks(axes.xaxis, low, high, chart.log, 5)
    axes.set(xlim=(low, high), ylim=(-heights.sum() - 2, 2))
    axes.set_yticks(y, labels)
    axes.grid(axis="x")
    axes.set_xlabel(chart.x_label, color=GREY)
    if chart.reference is not None:
        axes.axvline(chart.reference, color=INK, linewidth=0.8, linestyle=(0, (4, 2)))
        share = float((axes.transScale + axes.transLimits).transform((chart.reference, 0))[0])
        half = text_width(chart.reference_label) / 2
        centre = min(max(left + share * width, half + 2), WIDTH * 72 - half - 2)
        figure.text(centre / WIDTH / 72, 1 - (top - 4) / total, chart.reference_label, ha="center")

    values = np.array(line.values)
    if line.lower:
        axes.hlines(
            y, np.maximum(line.lower, low), np.minimum(line.upper, high), color=colour, alpha=0.3, linewidth=3.5
        )
    draw_points(axes, np.maximum(values, low), y, line.unreliable, colour, marker="o", markersize=4.5)
    for place, value, text in zip(y, values, chart.absent, strict=True):
        if np.isnan(value):
            axes.text(0.01, place, text, transform=axes.get_yaxis_transform(), va="center", color=GREY)
    return figure
