import io

import pytest
from pypdf import PdfReader

from ratereport.report.pdf import render_pdf

PAGE = """<html lang="en"><title>Gaps</title>
<style>@page {{ size: 400pt 1000pt; margin: 0 }} body, h2, figure {{ margin: 0 }} h2, figure {{ height: 100pt }}</style>
<section id="{name}"><h2>First</h2><section><h2>Second</h2><figure style="height: {filled}pt">Third</figure></section>
</section><section><figure style="height: 900pt; break-inside: avoid">Tall</figure></section>"""


def tops(name, filled):
    """How far below the first heading the second is, as text and as a bookmark."""
    pdf, heights = PdfReader(io.BytesIO(render_pdf(PAGE.format(name=name, filled=filled)))), {}
    pdf.pages[0].extract_text(
        visitor_text=lambda text, cm, tm, *_: heights.update({text.strip(): cm[3] * tm[5] + cm[5]})
    )
    assert [page.extract_text().split()[-1] for page in pdf.pages] == ["Third", "Tall"]
    return [heights["First"] - heights["Second"], pdf.outline[0].top - pdf.outline[1].top]


def test_the_gap_before_a_tall_figure_is_shared_out():
    # Of a gap of 700 points, 130 stay, and the heading and the figure each get half of the rest.
    assert tops("causes", 100) == pytest.approx([100 + 285] * 2)


@pytest.mark.parametrize(("name", "filled"), [("causes", 650), ("findings", 100)])
def test_a_small_gap_and_the_end_of_the_findings_are_left(name, filled):
    assert tops(name, filled) == pytest.approx([100] * 2)
