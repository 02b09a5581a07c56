"""A caption describes only what its chart draws."""

from math import nan

import pandas as pd
import pytest

from ratereport.report.charts.specs import Dots, Line, Lines, Panel
from ratereport.report.figures import figure

BANDED = Line("A", [1.0, 2.0], [0.5, 1.0], [2.0, 3.0])
BARE = Line("B", [1.0, 2.0])
BAND, BANDS = "The shaded band is the confidence interval.", "The shaded bands are confidence intervals."
BARS, GAPS = "The pale bars are confidence intervals.", "Gaps are values that are hidden, withheld or not available."


def lines(*panels, bars=False):
    return Lines([0, 1], ["2019", "2020"], "", "Rate", [Panel("", list(panel)) for panel in panels], bars=bars)


def dots(values, unreliable):
    return Dots(["A", "B"], Line("", values, values, values, unreliable), ["", ""], "Rate")


@pytest.mark.parametrize(
    ("chart", "notes"),
    [
        (lines([BARE]), []),
        (lines([BANDED, BARE]), [BAND]),
        (lines([BANDED], bars=True), [BARS]),
        (lines([BANDED], [BANDED]), ["All panels have the same scale.", BANDS]),
        (lines([Line("", [1.0, nan])]), [GAPS]),
        (lines([BARE, Line("", [1.0, nan], role="fitted")]), []),
        (dots([1.0, 2.0], [False, True]), [BARS, "Hollow dots are unreliable."]),
        (dots([1.0, nan], [False, True]), [BARS]),
    ],
)
def test_the_notes_follow_the_chart(chart, notes):
    assert figure("name", "Headline", "subtitle", chart, pd.DataFrame({"rate": [1.0]}), None).notes == notes
