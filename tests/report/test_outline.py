"""The report's length follows the news and the `detail`, and its pages are filled."""

import re

import pytest
from projects import build, needs_public, public, road
from pypdf import PdfReader

pytestmark = pytest.mark.slow

PUBLIC = {"scotland": ("esp2013", "health_board", 18), "us": ("us2000", "race_ethnicity", 14)}


def pages(built):
    return PdfReader(built.report / "report.pdf").pages


def emptiness(page):
    """The share of the page that lies between its lowest text and its footer."""
    heights = []
    page.extract_text(
        visitor_text=lambda text, outer, own, *_: text.strip() and heights.append(own[5] * outer[3] + outer[5])
    )
    return (min(height for height in heights if height > 45) - 51) / float(page.mediabox[3])


@needs_public
@pytest.mark.parametrize("name", PUBLIC)
def test_a_standard_report_is_short_and_full(tmp_path, name):
    standard, variable, most = PUBLIC[name]
    settings = {"standard": standard, "by": ["sex", variable], "small_numbers": {"method": "round", "exempt": "whole"}}
    built = build(tmp_path, **public(name, **settings, formats=["html", "pdf"]))
    _, first, *body, _ = found = pages(built)
    assert len(found) <= most
    assert max(map(emptiness, body)) < 0.25
    text = " ".join(first.extract_text().split())
    assert "Key findings" in text
    assert "Figure 1." in text
    assert "Key findings" not in body[0].extract_text()
    for sentence in built.table("findings").dropna(subset="key")["text"]:
        assert built.html.count(sentence) == 1
    assert "can be shown" not in built.html


def test_a_brief_report_and_a_full_one(tmp_path):
    built = {
        detail: build(tmp_path / detail, **road(detail=detail, formats=formats))
        for detail, formats in {"brief": ["html", "pdf"], "standard": ["html"], "full": ["html"]}.items()
    }
    figures = {detail: set(re.findall(r'download="(.*?)\.csv"', each.html)) for detail, each in built.items()}
    assert 2 <= len(pages(built["brief"])) <= 4
    assert figures["brief"] < figures["standard"] < figures["full"]
    assert figures["full"] - figures["standard"] == {"all--crude-and-standardised"}
    assert "count model" not in built["standard"].html.split('id="appendix"')[0].split("<main")[1]


def test_a_crude_rate_that_tells_another_story_gets_its_chart(tmp_path):
    rows = "".join(
        f"{2015 + at},0-49,100,100000\n{2015 + at},50+,{200 + 60 * at},{20000 + 6000 * at}\n" for at in range(5)
    )
    built = build(tmp_path, "year,age,events,population\n" + rows, None, formats=["html"])
    assert "all--crude-and-standardised" in built.html
