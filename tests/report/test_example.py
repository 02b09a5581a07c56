"""The simulated example's pages: in a browser, as a PDF, as a workbook."""

import html
import json
import os
import re
import runpy
import shutil

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright
from projects import ROOT, build_config
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

pytestmark = pytest.mark.slow


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", page, flags=re.S)).split())


def section(built, anchor):
    return text_of(built.html.split(f'<section id="{anchor}"')[1].split("<section")[0])


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        assert not os.environ.get("RATEREPORT_NEED_BROWSER"), "Chromium is needed"
        pytest.skip("BROWSER TESTS SKIPPED: install Chromium, for example with `sudo apt install chromium`")
    quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.mark.parametrize("width", [375, 1280])
def test_in_a_browser(simulated, browser, width):
    page = browser.new_page(viewport={"width": width, "height": 800})
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    address = (simulated.report / "report.html").as_uri()
    page.goto(address)
    assert [url for url in requested if not url.startswith("data:")] == [address]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.scripts.length") == 0
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.textContent") == "Skip to the report"
    checked = Axe().run(page, options={"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}).response
    assert len(checked["passes"]) > 10
    assert [violation["id"] for violation in checked["violations"]] == []


def test_a_charts_data_can_be_downloaded(simulated, browser):
    page = browser.new_page(java_script_enabled=False)
    page.goto((simulated.report / "report.html").as_uri())
    with page.expect_download() as download:
        page.click('a[download="all--trend.csv"]')
    assert (
        pd.read_csv(download.value.path())["standardised"].tolist()
        == simulated.table("rates", cause="All")["standardised"].tolist()
    )


def test_the_report_finds_what_was_planted(simulated):
    assert re.search(r"rose by 1[012]\.\d% a year from 2016 to 2023", simulated.finding("trend-overdose"))
    assert re.search(r"2019 was \d+% above", simulated.finding("odd-year-fire"))
    assert "at ages 0 to 24" in simulated.finding("age-trend-road-crashes")
    assert "for Southern Port" in simulated.finding("gap-all-area")
    overdose = simulated.row(cause="Overdose", year=2024)["events"]
    assert f"In 2024 there were {overdose:,.0f} overdose deaths" in section(simulated, "commentary")


def test_the_pdf_is_tagged_and_can_be_navigated(simulated):
    pdf = PdfReader(simulated.report / "report.pdf")
    assert "/StructTreeRoot" in pdf.trailer["/Root"]
    assert {"Key findings", "Overdose", "Methods"} <= {
        item.title for item in pdf.outline[1] if not isinstance(item, list)
    }
    fonts = {font.get_object()["/BaseFont"] for page in pdf.pages for font in page["/Resources"]["/Font"].values()}
    assert all("Liberation-Sans" in font for font in fonts)
    text = pdf.pages[4].extract_text()
    assert f"Page 5 of {len(pdf.pages)}" in text
    assert "Injury deaths in a simulated region" in text


def test_the_workbook_has_every_table_with_numbers_as_numbers(simulated):
    book = CalamineWorkbook.from_path(simulated.report / "report.xlsx")
    assert book.sheet_names[:3] == ["Cover", "Contents", "Notes"]
    assert set(book.sheet_names[3:]) == {path.stem for path in (simulated.report / "tables").iterdir()}
    rows = book.get_sheet_by_name("rates").to_python()
    assert "Fay–Feuer" in rows[2][0]
    assert dict(zip(rows[3], rows[4], strict=True))["standardised"] == simulated.row(year=2010)["standardised"]


def test_every_released_table_keeps_its_columns(simulated):
    interface = json.loads((ROOT / "tests/released/39d0f92/interface.json").read_text())
    for name, columns in interface["tables"].items():
        assert [column for column in simulated.table(name) if column in columns] == columns, name


def test_a_saved_figure_carries_its_definition_and_source(simulated):
    text = text_of((simulated.report / "figures" / "all--trend.svg").read_text())
    for part in ("95% confidence intervals", "2013 European Standard Population", "Simulated data"):
        assert part in text


def test_the_script_makes_the_examples_data():
    for name, table in runpy.run_path(str(ROOT / "data/simulated/simulate.py"))["simulate"]().items():
        assert table.to_csv() == (ROOT / "data/simulated" / name).read_text()
    shapes = runpy.run_path(str(ROOT / "data/simulated/draw.py"))["draw"]()
    assert shapes == (ROOT / "data/simulated/simulated_areas.geojson").read_text()


def test_ontario_is_a_report_for_one_period(tmp_path):
    shutil.copytree(ROOT / "data/ontario-cancer", tmp_path / "o", ignore=shutil.ignore_patterns("results"))
    config = tmp_path / "o" / "config.yaml"
    config.write_text(config.read_text() + "formats: [html]\n")
    built = build_config(config)
    assert "There were 22,189 cancer deaths in Ontario. " in text_of(built.html)
    assert not re.search(r"in All\b|[Tt]rend", section(built, "findings") + section(built, "cause-all"))
