"""A change reruns just the stages that it affects, and never leaves a stale result."""

import json
import os
import shutil

import pandas as pd
import pytest
from projects import B_EVENTS, ROOT, build, build_config, command, refusal, road, write_project

from ratereport.config.project import load_project
from ratereport.pipeline import digests
from ratereport.pipeline.planner import make_plan
from ratereport.pipeline.records import current_folders
from ratereport.pipeline.settings import STAGES

pytestmark = pytest.mark.slow

PAGES = {"html", "pdf", "docx", "publish"}
OUTPUTS = {"findings", "tables", "figures", "xlsx", *PAGES}


EVERYTHING = {"formats": ["html", "pdf", "xlsx", "docx"], "templates": "mine", "files": {"mine/style.css": ""}}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A folder with every stage built. Tests change its settings, and ask what is then out of date."""
    folder = tmp_path_factory.mktemp("built")
    build(folder, **EVERYTHING)
    return folder


def out_of_date(folder, **changes):
    plan = make_plan(load_project(write_project(folder, **EVERYTHING | changes)))
    return {stage for stage, current in current_folders(plan).items() if not current} - {"models", "shapes"}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, set()),
        ({"shards": 3}, set()),
        ({"title": "New"}, {"xlsx", *PAGES}),
        ({"colour": "#500000"}, {"figures", *PAGES}),
        ({"files": {"mine/style.css": "p {}"}}, PAGES),
        ({"small_numbers": "ons"}, {"hide", "standardise", "compare", "trends", "protect", *OUTPUTS}),
        ({"interval": "tiwari"}, {"standardise", "compare", "protect", *OUTPUTS}),
        ({"breaks": [2001]}, {"trends", "protect", *OUTPUTS}),
        (
            {"files": {"standard.csv": "age,population\n0-49,1\n50+,1\n"}},
            {"collapse", "standardise", "compare", "trends", "hide", "protect", *OUTPUTS},
        ),
    ],
)
def test_the_stages_that_a_change_affects(built, change, expected):
    assert out_of_date(built, **change) == expected


def test_two_settings_that_swap_values(tmp_path):
    one, other = (
        make_plan(load_project(write_project(tmp_path, small_numbers={"withhold_below": a, "flag_below": b})))
        for a, b in ((10, 20), (20, 10))
    )
    assert one.uses["protect"] != other.uses["protect"]


def test_a_change_to_a_module_or_to_the_version_reruns_everything(built, tmp_path, monkeypatch):
    every_stage = set(STAGES) - {"models", "shapes"}
    package = shutil.copytree(digests.PACKAGE, tmp_path / "package")
    monkeypatch.setattr(digests, "PACKAGE", package)
    assert out_of_date(built) == set()
    with monkeypatch.context() as patch:
        patch.setattr(digests, "version", lambda name: "99")
        assert out_of_date(built) == every_stage
    (package / "stats" / "direct.py").write_text("# changed")
    assert out_of_date(built) == every_stage


def test_our_own_templates_are_inputs(built, tmp_path, monkeypatch):
    templates = shutil.copytree(ROOT / "templates", tmp_path / "ours")
    monkeypatch.setattr("ratereport.pipeline.planner.TEMPLATES", templates)
    (templates / "macros.html").write_text("")
    assert out_of_date(built) == PAGES


def test_stage_tables_can_be_read_where_they_always_are(built):
    rates = pd.read_parquet(built / "results/work/standardise/rates.parquet")
    assert rates[["cause", "events"]].to_numpy().tolist() == [["All", 50]]


def test_snakemake_is_not_fooled_by_old_dates_or_a_lost_cache(tmp_path):
    def standardised():
        result = command("run", tmp_path)
        assert result.returncode == 0, result.stderr
        return pd.read_csv(tmp_path / "results/report/tables/rates.csv")["standardised"].item(), result.stdout

    write_project(tmp_path)
    assert standardised()[0] == pytest.approx(380)
    (tmp_path / "events.csv").write_text(B_EVENTS.replace("40", "90"))
    os.utime(tmp_path / "events.csv", (0, 0))
    assert standardised()[0] == pytest.approx(780)
    shutil.rmtree(tmp_path / "results/work/.snakemake")
    write_project(tmp_path, B_EVENTS.replace("40", "90"), per=1000)
    rate, said = standardised()
    assert rate == pytest.approx(7.8)
    assert "Standardising" in said
    assert "Reading" not in said
    assert "Collapsing" not in said
    (tmp_path / "results/report/tables/rates.csv").write_text("spoilt")
    assert standardised()[0] == pytest.approx(7.8)


def test_a_new_file_adds_a_year_and_a_dropped_cause_leaves_nothing_behind(tmp_path):
    def year(number, causes):
        return {
            f"in/{number}.csv": "year,cause,age,events,population\n"
            + "".join(f"{number},{cause},0+,{50 + number % 7},1000\n" for cause in causes)
        }

    settings = {
        "events": None,
        "population": None,
        "data": {"events": "in/*.csv"},
        "standard": "pooled",
        "formats": ["html"],
    }
    built = build(tmp_path, files=year(2019, "AB") | year(2020, "AB"), **settings)
    assert (built.report / "figures" / "b--trend.svg").exists()
    (built.report / "figures" / "mine.txt").write_text("keep me")
    built = build(tmp_path, files=year(2019, "AC") | year(2020, "AC") | year(2021, "AC"), **settings)
    assert built.table("rates", cause="All")["year"].tolist() == ["2019", "2020", "2021"]
    assert not list(built.report.rglob("b--*"))
    assert (built.report / "figures" / "mine.txt").read_text() == "keep me"


def test_a_file_that_is_not_ours_is_never_replaced(tmp_path):
    files = {"results/report/tables/rates.csv": "mine"}
    assert "did not make this file" in refusal(tmp_path, files=files)
    assert (tmp_path / "results/report/tables/rates.csv").read_text() == "mine"


def test_two_builds_are_identical_and_name_no_local_path(tmp_path):
    settings = road(formats=["html", "pdf", "xlsx"], small_numbers={"hide_below": 120})
    here = build_config(write_project(tmp_path / "one", **settings)).report
    elsewhere = write_project(tmp_path / "another place", **settings, shards=2)
    assert (
        command("run", elsewhere, "--", "--cores", 2, env={"TZ": "Asia/Tokyo", "PYTHONHASHSEED": "5"}).returncode == 0
    )
    there = elsewhere.parent / "results" / "report"
    assert digests.folder_digests(here) == digests.folder_digests(there)
    text = (here / "manifest.json").read_text()
    assert str(ROOT) not in text + (here / "report.html").read_text()
    assert str(tmp_path) not in text
    manifest = json.loads(text)
    assert manifest["format_version"] == 1
    assert manifest["outputs"] | {"manifest.json": ""} == digests.folder_digests(here) | {"manifest.json": ""}
    assert manifest["inputs"][0] == {
        "file": "deaths.csv",
        "sha256": digests.file_digest(ROOT / "data/road-deaths/deaths.csv"),
    }
