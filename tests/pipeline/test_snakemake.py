"""The workflow as a Snakemake user meets it."""

import os
import re
import shutil

import pandas as pd
import pytest
from projects import B_EVENTS, ROOT, build, command, jobs_of, write_project

from ratereport.config.project import load_project
from ratereport.pipeline.digests import folder_digests
from ratereport.pipeline.planner import make_plan

pytestmark = pytest.mark.slow

PAGE = "results/report/report.html"


def snakemake(*arguments, cwd):
    return command("-s", ROOT / "Snakefile", "--cores", "2", *arguments, module="snakemake", cwd=cwd)


def rules_in(output):
    return set(re.findall(r"(?m)^(?:local)?rule (\w+):", output))


def test_the_default_config_step_by_step(tmp_path):
    """In a copy of the checkout, from another folder."""
    for name in ("Snakefile", "config.yaml", "workflow", "data"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, tmp_path / name)
    config = tmp_path / "config.yaml"
    config.write_text(config.read_text().replace("[html, pdf, xlsx]", "[]"))

    def run(*arguments):
        result = command(
            "-s", tmp_path / "Snakefile", "-d", tmp_path, "-c2", *arguments, module="snakemake", cwd=tmp_path.parent
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    assert "ready" not in run("--until", "merge")
    assert (tmp_path / "results/work/merge/matched").is_dir()
    assert not (tmp_path / "results/work/collapse").exists()
    said = run()
    assert ("Reading" in said, "The report is ready" in said) == (False, True)
    assert "negative binomial" in (tmp_path / "results/report/tables/trends.csv").read_text()
    run("--report", tmp_path / "provenance.html")
    assert "standardise" in (tmp_path / "provenance.html").read_text()


def test_a_dry_run_for_the_page_shows_just_what_is_out_of_date_and_changes_nothing(tmp_path):
    report = build(tmp_path, formats=["html"]).report
    before = folder_digests(report)
    write_project(tmp_path, formats=["html"], title="New")
    said = snakemake("-n", PAGE, cwd=tmp_path).stdout
    assert rules_in(said) == {"html", "publish", "report_file"}
    assert "ready" not in said
    assert (tmp_path / "results/work/html/pages").is_dir()

    write_project(tmp_path, B_EVENTS.replace("40", "90"), formats=["html"])
    os.utime(tmp_path / "events.csv", (0, 0))
    said = snakemake("-n", PAGE, cwd=tmp_path).stdout
    assert {"read", "protect", "html", "publish"} <= rules_in(said)
    assert "events.csv" in said
    assert folder_digests(report) == before


def test_the_picture_in_the_docs_is_that_of_the_rules(tmp_path):
    settings = {"formats": ["html", "pdf", "xlsx", "docx"], "models": [{"name": "M", "terms": ["age"]}]}
    settings |= {"by": ["area"], "maps": {"area": "standard.csv"}}
    config = write_project(tmp_path, **settings)
    graph = snakemake("--dag", "dot", cwd=tmp_path).stdout
    names = dict(re.findall(r'(\d+)\[label = "(\w+)', graph))
    edges = {(names[one], names[other]) for one, other in re.findall(r"(\d+) -> (\d+)", graph)}
    drawn = set(re.findall(r"(\w+) --> (\w+)", (ROOT / "docs" / "architecture.md").read_text()))
    assert drawn == edges, "run `make docs`"
    # The tests' own runner follows the same rules.
    assert {stage for stage, _, _ in jobs_of(make_plan(load_project(config))).values()} < set(names.values())


@pytest.mark.parametrize("arguments", [["--config", "per=1000"], ["--configfile", "config.yaml", "other.yaml"]])
def test_settings_from_elsewhere_are_refused(tmp_path, arguments):
    shutil.copy(write_project(tmp_path), tmp_path / "other.yaml")
    result = snakemake(*arguments, cwd=tmp_path)
    assert (result.returncode, "are refused" in result.stderr) == (2, True)


def test_ratereport_run_refuses_them_too(tmp_path):
    result = command("run", write_project(tmp_path), "--", "--config", "per=1000")
    assert (result.returncode, "Remove --config" in result.stderr) == (2, True)


def test_bad_data_end_with_the_message(tmp_path):
    config = write_project(tmp_path / "project", B_EVENTS.replace("40", "-40"))
    result = snakemake("--configfile", config, cwd=tmp_path)
    assert result.returncode == 2
    assert "`-40` is negative" in result.stderr.splitlines()[-2]


def test_the_documented_module(tmp_path):
    (tmp_path / "Snakefile").write_text(
        re.search(r"```python\n(.*?)```", (ROOT / "docs/builds.md").read_text(), re.S)[1]
    )
    files = {"extract.txt": B_EVENTS.replace(",", ";")}
    write_project(tmp_path, None, files=files, data={"events": "deaths.csv"}).rename(tmp_path / "report.yaml")

    def rate():
        result = command("-c2", module="snakemake", cwd=tmp_path)
        assert result.returncode == 0, result.stderr
        return pd.read_csv(tmp_path / "portal.csv")["standardised"].item()

    assert rate() == pytest.approx(380)
    (tmp_path / "extract.txt").write_text(B_EVENTS.replace("40", "90"))
    assert rate() == pytest.approx(780)
    assert rules_in(command("-n", module="snakemake", cwd=tmp_path).stdout) == set()
