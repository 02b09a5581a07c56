"""No interval is shown without its definition."""

import re
import shutil

import pytest
from projects import build, refusal, road

from ratereport.domain.bundled import TEMPLATES


def test_each_caption_gives_the_level_method_standard_and_meaning(tmp_path):
    html = build(tmp_path, **road(formats=["html"], confidence=0.9)).html
    figures = [
        each for each in re.findall(r"<figure.*?</figure>", html, re.S) if re.search("shaded|pale bars|% CI", each)
    ]
    assert len(figures) >= 6
    for figure in figures:
        caption = figure[figure.index("<figcaption") :]
        for part in ("90% confidence intervals", " method", "standard population", "about 90% of the time"):
            assert part in caption
    assert "95%" not in html


IN_A_TABLE = "{{ definitions(block) }}{% endfilter %}"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("{{ definitions(block) }}{% endfilter -%}", "{% endfilter -%}"),
        (IN_A_TABLE, "{% endfilter %}"),
        (IN_A_TABLE, "<!-- {{ definitions(block) }} -->{% endfilter %}"),
        (IN_A_TABLE, "<span hidden>{{ definitions(block) }}</span>{% endfilter %}"),
    ],
)
def test_a_template_without_the_definition_fails_the_build(tmp_path, monkeypatch, old, new):
    templates = shutil.copytree(TEMPLATES, tmp_path / "ours")
    macros = (templates / "macros.html").read_text()
    assert old in macros
    (templates / "macros.html").write_text(macros.replace(old, new))
    monkeypatch.setattr("ratereport.report.html.TEMPLATES", templates)
    assert "without its definition" in refusal(tmp_path, **road(formats=["html"]))
    assert not (tmp_path / "results/report").exists()
