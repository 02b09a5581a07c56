"""No label is clipped or overlaps another, however many groups and years there are."""

import itertools

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from projects import build

from ratereport.config.project import load_project
from ratereport.pipeline.store import load
from ratereport.report.charts.style import NARROW, WIDE, Look, settings
from ratereport.report.charts.svg import draw
from ratereport.report.outline import outline
from ratereport.report.view import View

pytestmark = pytest.mark.slow


def drawn_texts(figure):
    canvas = FigureCanvasAgg(figure)
    boxes = []
    original = Text.draw

    def record(text, renderer):
        original(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes.append((text.get_text(), Text.get_window_extent(text, renderer)))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        canvas.draw()
    return boxes


@pytest.mark.parametrize(
    ("groups", "years", "pool"), [(1, 50, 1), (2, 1, 1), (4, 12, 3), (9, 50, 1), (20, 6, 2), (60, 2, 1)]
)
@pytest.mark.parametrize("name", ["A{}", "The Very Long Partnership for Health and Social Care Number {}"])
def test_labels(tmp_path, groups, years, pool, name):
    random = np.random.default_rng(groups)
    ages = [*(f"{age}-{age + 4}" for age in range(0, 90, 5)), "90+"]
    table = pd.DataFrame(
        itertools.product(range(1975, 1975 + years), map(name.format, range(groups)), ages),
        columns=["year", "area", "age"],
    )
    table["population"] = random.integers(20_000, 90_000, len(table))
    band = table["age"].map(ages.index)
    table["events"] = random.poisson(
        table["population"] * 1e-4 * np.exp(0.25 * band + 0.01 * (table["year"] - 1975) * (band == 16))
    )
    built = build(
        tmp_path,
        table,
        None,
        standard="esp2013",
        by=["area"],
        pool_years=pool,
        trend={"max_joinpoints": 2},
    )
    work = built.report.parent / "work"
    view = View(*(load(work / name) for name in ("protect/results", "findings/voice", "findings/findings")))
    report = outline(view, load_project(tmp_path).config.sections, "full", [])
    assert report.figures
    with matplotlib.rc_context(settings() | {"figure.dpi": 200, "text.hinting": "none"}):
        for each, width in itertools.product(report.figures, (WIDE, NARROW)):
            figure = draw(each.chart, Look("#12436D", view.voice, width))
            boxes = drawn_texts(figure)
            page = figure.bbox.padded(1)
            assert [text for text, box in boxes if not (page.contains(*box.p0) and page.contains(*box.p1))] == [], (
                each.name
            )
            pairs = itertools.combinations(boxes, 2)
            assert [(one, two) for (one, a), (two, b) in pairs if a.padded(-1).overlaps(b.padded(-1))] == [], each.name
            assert len(each.alt) > 30
