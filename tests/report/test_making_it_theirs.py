"""Users' own labels, words, look and templates."""

import csv
import html
import itertools
import re
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest
from projects import build, refusal, road
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

pytestmark = pytest.mark.slow

AWKWARD = ["<b>Ré & Co</b>", "=1+1", "$5 to $10", "_north", "a/b {c}", "../../up", "{{ 7*7 }}", "@sum"]
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><rect width="90" height="30"/></svg>'


def by_area(areas, causes=("X",)):
    table = pd.DataFrame(itertools.product([2019, 2020], areas, causes), columns=["year", "area", "cause"])
    people = {area: 10_000 + 1117 * at for at, area in enumerate(areas)}
    table = table.assign(age="0+", events=30 + table.index * 7 % 23, population=table["area"].map(people))
    return {"events": table, "population": None, "standard": "pooled", "by": ["area"], "formats": ["html"]}


def test_awkward_labels_stay_text(tmp_path):
    settings = by_area(AWKWARD, AWKWARD[:3]) | {"formats": ["html", "pdf", "xlsx"], "title": "</title><i>T</i> {x}"}
    built = build(tmp_path, **settings)
    chart = "".join(ElementTree.parse(built.report / "figures" / "all--by-area.svg").getroot().itertext())
    pdf = " ".join(page.extract_text() for page in PdfReader(built.report / "report.pdf").pages)
    sheet = {
        cell
        for row in CalamineWorkbook.from_path(built.report / "report.xlsx").get_sheet_by_name("rates").to_python()
        for cell in row
    }
    for label in AWKWARD:
        assert html.escape(label) in built.html
        assert label in chart
        assert label in pdf
        assert label in sheet
    assert not re.search("<[bi]>", built.html)
    with zipfile.ZipFile(built.report / "report.xlsx") as book:
        assert not any(b"<f>" in book.read(name) for name in book.namelist())
    for path in (built.report / "tables").iterdir():
        assert not [
            cell for row in csv.reader(path.read_text().splitlines()) for cell in row if cell.startswith(("=", "@"))
        ]
    assert all(re.fullmatch(r"[\w.-]+", path.name, re.ASCII) for path in built.report.rglob("*"))


def test_a_profile_for_each_level_shares_the_hidden_cells(tmp_path):
    settings = by_area(["North", "../South", "East"]) | {
        "small_numbers": {},
        "profiles": "area",
        "formats": ["html", "pdf"],
        "shards": 2,
    }
    settings["events"].loc[[3, 4, 5], "events"] = [3, 41, 137]
    built = build(tmp_path, **settings)
    pages = {path.stem.partition("_")[0]: path.read_text() for path in (built.report / "profiles").glob("*.html")}
    assert pages.pop("index") and sorted(pages) == ["east", "north", "south"]
    assert len(list((built.report / "profiles").glob("*.pdf"))) == 3
    assert "There were 137 events from X in East in 2020" in pages["east"]
    assert all(re.search("The number of events from X in [^<]* is hidden", pages[name]) for name in ("north", "south"))


def test_organisation_logo_colour_and_paper(tmp_path):
    look = {
        "organisation": "Health & Co",
        "published": 2001,
        "logo": "logo.svg",
        "colour": "#7a1f5c",
        "page_size": "Letter",
    }
    built = build(tmp_path, **road(formats=["html", "pdf"], files={"logo.svg": LOGO}, title="Roads", **look))
    assert 'alt="Logo of Health &amp; Co"' in built.html
    assert "Health &amp; Co (2001). Roads." in built.html
    assert "#7a1f5c" in (built.report / "figures" / "all--trend.svg").read_text()
    assert PdfReader(built.report / "report.pdf").pages[0].mediabox[2:] == [612, 792]
    assert "too pale" in refusal(tmp_path, **road(colour="#ffdd00"))


def test_sections_are_chosen_and_ordered(tmp_path):
    built = build(tmp_path, **road(formats=["html"], sections=["methods", "findings", "overview"]))
    assert re.findall(r"<h2>(.*?)</h2>", built.html.split("<footer")[0]) == ["Methods", "Key findings"]


def test_commentary_quotes_values_and_stays_text(tmp_path):
    text = (
        '# View\nIn {{ latest_year }}, **{{ events(sex="male") }}** men died. <script>x</script> ![a](http://a/b.png)'
    )
    built = build(tmp_path, **road(formats=["html"], files={"c.md": text}, commentary={"findings": "c.md"}))
    assert "<h3>View</h3>\n<p>In 2000, <strong>1,192</strong> men died. &lt;script&gt;" in built.html
    assert 'src="http' not in built.html


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{{ rate(sex="Mael") }}', "Did you mean `Male`?"),
        ("{{ rtae() }}", "'rtae' is undefined"),
        ("a\n{{ rate( }}", "c.md, line 2"),
        ("{{ rate.__func__.x }}", "unsafe"),
    ],
)
def test_mistakes_in_commentary(tmp_path, text, expected):
    assert expected in refusal(tmp_path, **road(formats=["html"], files={"c.md": text}, commentary="c.md"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{{ "higher" if rate(sex="Female") > rate(sex="Male") else "lower" }}', "lower"),
        ('{{ events(sex="Female") + events(sex="Male") }}', "1,665"),
        ('{{ (100 * events(sex="Male") / events()) | round }}%', "72%"),
        ('{{ [rate(sex="Female"), rate(sex="Male")] | max }}', "15.9"),
        ('{{ rate(sex="Male") - rate(sex="Female") }} and {{ change() | abs }}', "9.8 and 4.0"),
        ('{{ rate(sex="Male") + " here" }} {{ events() | replace(",", "") | int + 1 }}', "15.9 here 1666"),
        ("| A |\n|---|\n| {{ events() }} |", "<td>1,665</td>"),
    ],
)
def test_commentary_values_are_numbers_and_it_can_hold_tables(tmp_path_factory, text, expected):
    folder = tmp_path_factory.getbasetemp() / "commented"
    built = build(folder, **road(formats=["html"], files={"c.md": text}, commentary="c.md"))
    assert re.search(
        f">{re.escape(expected)}<|^{re.escape(expected)}$",
        built.html.split('id="commentary"')[1].split("</div>")[0],
        re.M,
    )


def test_commentary_cannot_quote_a_hidden_count(tmp_path):
    settings = by_area(["North", "South", "East"]) | {
        "small_numbers": {},
        "commentary": "c.md",
        "files": {"c.md": 'N={{ events(area="North") }}'},
    }
    settings["events"].loc[3, "events"] = 3
    built = build(tmp_path, **settings)
    assert "N=(not shown)" in built.html
    assert built.warned("c.md quotes a value that is hidden")
    settings["files"] = {"c.md": '{{ events(area="North") > 2 }}'}
    assert "cannot be compared" in refusal(tmp_path, **settings)


def test_a_template_overrides_one_block(tmp_path):
    files = {
        "mine/report.html": "{% block cover %}<h1>Ours: {{ front.title }}</h1>{% endblock %}",
        "mine/style.css": "h1 { color: black }",
    }
    built = build(tmp_path, **road(formats=["html"], files=files, templates="mine", title="Roads"))
    for part in ("<h1>Ours: Roads</h1>", "h1 { color: black }", "Key findings"):
        assert part in built.html


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ('{% block figure %}<img src="{{ block | image }}" alt="">{% endblock %}', "without its definition"),
        (
            "{% block table %}<table>{% for cell in block.rows[0] %}<td>{{ cell.text }}</td>{% endfor "
            "%}</table>{% endblock %}",
            "without its definition",
        ),
        ("{% block cover %}\n{{ nothing }}{% endblock %}", "report.html, line 2"),
        (
            '{% block cover %}<img src="file:///no/such/logo.png" alt="">{% endblock %}',
            "refers to something outside itself",
        ),
    ],
)
def test_templates_that_are_refused(tmp_path, template, expected):
    assert expected in refusal(
        tmp_path, **road(formats=["pdf"], files={"mine/report.html": template}, templates="mine")
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("injuries", "There was 1 injury."),
        ("cases of flu", "There was 1 case of flu."),
        (["person killed", "people killed"], "There was 1 person killed."),
    ],
)
def test_any_event_name_is_grammatical(tmp_path, name, expected):
    assert expected in build(tmp_path, "age,events\n50+,1\n", event_name=name, formats=["html"]).html
