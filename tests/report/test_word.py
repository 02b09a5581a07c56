"""The Word file."""

import re
import zipfile

import docx
import pytest
from projects import build, road

pytestmark = pytest.mark.slow

COMMENTARY = (
    "# Our view\nIt **fell** \x07<b>.\n\n- one\n  - two\n\n| Sex | Deaths |\n|---|---|\n| M | {{ "
    "events(sex='Male') }} |\n"
)
SETTINGS = road(
    formats=["html", "docx"], title="Roads <&>", commentary="c.md", files={"c.md": COMMENTARY}, language="en-US"
)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(tmp_path_factory.mktemp("word"), **SETTINGS)


def test_it_has_the_findings_under_real_styles(built):
    document = docx.Document(built.report / "report.docx")
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert styles["Roads <&>"] == "Title"
    assert (styles["Key findings"], styles["By sex"], styles["Our view"]) == ("Heading 1", "Heading 2", "Heading 3")
    assert {styles[text] for text in built.table("findings").dropna(subset="key")["text"]} == {"List Bullet"}
    assert styles["It fell <b>."] == "Normal"
    assert ["M", "1,192"] in [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
    assert document.sections[0].page_width.inches == pytest.approx(8.5, abs=0.01)


def test_it_has_every_figure_and_table_with_alt_text_header_rows_and_captions(built):
    with zipfile.ZipFile(built.report / "report.docx") as file:
        xml, styles = (file.read(f"word/{name}.xml").decode() for name in ("document", "styles"))
    figures, tables = built.html.count('<figure class="chart"'), built.html.count('<figure class="table')
    assert len(re.findall(r'<wp:docPr [^>]*descr="[^"]{30,}"', xml)) == xml.count("SEQ Figure") == figures > 2
    assert xml.count("<w:tblHeader/>") == xml.count("SEQ Table") + 1 == tables + 1
    assert xml.count("confidence intervals (CI) by") == built.html.count("confidence intervals (CI) by")
    assert 'w:lang w:val="en-US"' in styles


def test_two_builds_have_the_same_bytes(built, tmp_path):
    assert (build(tmp_path, **SETTINGS).report / "report.docx").read_bytes() == (
        built.report / "report.docx"
    ).read_bytes()
