"""The catalogue of sentences: American English, a department's own words, and a further language."""

import html
import re

import pytest
import yaml
from projects import ROOT, build, refusal, road
from pypdf import PdfReader

from ratereport.domain.wording import base_catalogue
from ratereport.report.references import REFERENCES

pytestmark = pytest.mark.slow

SENTENCES = base_catalogue().sentences


def words_of(built):
    return html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", built.html, flags=re.S))


def test_american_english_on_letter_paper(tmp_path):
    built = build(tmp_path, **road(language="en-US", formats=["html", "pdf"], detail="full", title="Standardised"))
    charts = " ".join(
        re.findall(">([^<]*)</text>", "".join(path.read_text() for path in built.report.glob("figures/*")))
    )
    assert "age-adjusted rate" in built.html
    assert set(re.findall(r"(?i)\w+(?:ised|ising|isation|ours?)\b", words_of(built) + charts)) == {"Standardised"}
    assert '<html lang="en-US">' in built.html
    assert PdfReader(built.report / "report.pdf").pages[0].mediabox[2:] == [612, 792]
    assert "size: A4" in build(tmp_path, **road(language="en-US", page_size="A4", formats=["html"])).html


def test_place_and_names(tmp_path):
    names = {"sex": "registered sex", "Male": "men and boys", "Mael": "x"}
    built = build(tmp_path, **road(place="Australia", names=names, formats=["html"]))
    for part in ("1,665 deaths at ages 15 and over in Australia in 2000", "By registered sex", "rate for men and boys"):
        assert part in built.html
    assert not re.search("[Ee]veryone|whole population", built.html)
    assert built.warned("`names` has `Mael`")


def test_a_department_changes_one_sentence(tmp_path):
    files = {"mine/wording.yaml": 'level: {some: "{{ count }} lives were lost{{ when }} <b>."}\nsection.findings: Top'}
    built = build(tmp_path, **road(templates="mine", files=files, formats=["html"]))
    assert "1,665 lives were lost in 2000 &lt;b&gt;." in built.html
    assert "<h2>Top</h2>" in built.html
    assert built.table("findings")["text"][0].startswith("1,665 lives")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("level.smoe: x", "Did you mean `level.some`?"),
        ('level.some: "{{ cuont }}"', "`level.some`: 'cuont' is undefined"),
        ('level.some: "{{ count.__class__.__mro__ }}"', "unsafe"),
        ("level.some: {{ count }}", "put each sentence in quotes"),
        ("level.some: [a]", "is not a sentence"),
    ],
)
def test_mistakes_in_wording(tmp_path, text, expected):
    assert expected in refusal(tmp_path, templates="mine", files={"mine/wording.yaml": text})


def test_a_language_without_a_catalogue_is_refused(tmp_path):
    assert "wording/cy.yaml" in refusal(tmp_path, language="cy")


def test_a_further_language_needs_only_a_catalogue(tmp_path):
    """In this language every letter is x, so any English that is left came from the code."""

    def translated(text):
        parts = re.split(r"({[{%].*?[}%]})", text)
        parts[::2] = [re.sub(r"[^\W\d]", "x", part) for part in parts[::2]]
        return "".join(parts)

    catalogue = {key: translated(text) for key, text in SENTENCES.items()}
    catalogue |= {"number.thousands": " ", "number.decimal": ",", "workbook.cover": "a", "workbook.notes": "b"}
    files = {"mine/wording/xx.yaml": yaml.safe_dump(catalogue)}
    extras = {
        "ypll": 60,
        "indirect": "pooled",
        "breaks": {"year": 1995, "label": "xx"},
        "years": "1991-",
        "small_numbers": {},
    }
    settings = {"language": "xx", "templates": "mine", "files": files, "title": "Xx", "event_name": ["x", "xx"]}
    built = build(tmp_path, **road(**settings, **extras, detail="full", formats=["html"]))
    charts = " ".join(
        re.findall(">([^<]*)</text>", "".join(path.read_text() for path in built.report.glob("figures/*")))
    )
    citations = set(re.findall(r"\w+", " ".join([*REFERENCES, *REFERENCES.values()])))
    assert set(re.findall(r"[^\W\dxX]\w+", words_of(built) + charts)) <= citations
    assert "1 665" in built.html
    assert "10,9" in built.html
    assert built.warnings == []


def test_every_sentence_is_used_and_every_used_one_exists():
    source = "".join(
        path.read_text()
        for folder, ending in (("src", "py"), ("templates", "html"))
        for path in (ROOT / folder).rglob(f"*.{ending}")
    )
    named = set(re.findall(r"""(?:say|claim)\(\s*["']([\w. ]+)["']""", source)) - {
        "remark",
        "build",
        "files",
        "coverage",
    }
    named |= {f"remarks.{key}" for key in re.findall(r'(?<!_)said\(\s*"([\w.]+)"', source)}
    assert {
        key for key in named if key not in SENTENCES and not any(each.startswith(key) for each in SENTENCES)
    } == set()
    by_label = ("month.", "standard.", "cause.", "cell.", "chart.")
    last_words = {
        key: re.split("[._]", key.removesuffix("_next"))[-1] for key in SENTENCES if not key.startswith(by_label)
    }
    assert [key for key, word in last_words.items() if word not in source] == []
