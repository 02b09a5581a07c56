"""The real commands, through Snakemake."""

import re
from importlib.metadata import version

import pytest
from projects import B_EVENTS, ROOT, command, write_project
from pypdf import PdfReader

pytestmark = pytest.mark.slow


def test_init_check_run_and_rerun_in_an_awkward_folder(tmp_path):
    folder = tmp_path / "my {report} & 'co'"
    assert command("init", folder).returncode == 0
    checked = command("check", cwd=folder)
    assert "20,229 read" in checked.stdout
    assert not (folder / "results").exists()

    built = command("run", cwd=folder)
    assert built.returncode == 0, built.stderr
    assert "Standardising rates" in built.stdout
    assert "results/report/report.pdf" in built.stdout
    text = " ".join(page.extract_text() for page in PdfReader(folder / "results/report/report.pdf").pages)
    assert "−4.50 to −3.48" in text

    assert command("run", cwd=folder).stdout.startswith("Everything is up to date.")
    assert command("init", folder).returncode == 2


@pytest.mark.parametrize("name", ["run", "check"])
def test_bad_data_exit_2_with_one_message(tmp_path, name):
    result = command(name, write_project(tmp_path, B_EVENTS.replace("40", "-40")))
    assert result.returncode == 2
    assert result.stderr.startswith("events.csv, row 3, column `events`: `-40` is negative.")
    assert len(result.stderr.splitlines()) == 2


def test_arguments_after_the_dashes_go_to_snakemake(tmp_path):
    result = command("run", write_project(tmp_path), "--", "--dry-run")
    assert result.returncode == 0
    assert "rule standardise" in result.stdout
    assert not (tmp_path / "results/report").exists()


def test_version_and_where(tmp_path):
    assert command("--version").stdout == f"ratereport {version('ratereport')}\n"
    assert command("where", write_project(tmp_path, output="site")).stdout == f"{tmp_path / 'site' / 'report'}\n"


def test_no_module_of_ours_needs_posix():
    posix_only = re.compile(r"import (fcntl|resource|pwd|grp|termios)|pass_fds|preexec_fn|os\.(fork|killpg|getuid)")
    assert [path.name for path in (ROOT / "src").rglob("*.py") if posix_only.search(path.read_text())] == []


def test_without_pango_the_html_is_still_built(tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError(\"cannot load library 'libpango-1.0-0'\")")
    result = command(
        "run", write_project(tmp_path / "project", formats=["html", "pdf"]), env={"PYTHONPATH": str(tmp_path)}
    )
    assert result.returncode == 0
    assert "apt install libpango" in " ".join(result.stdout.split())
    assert sorted(path.name for path in (tmp_path / "project/results/report").glob("report.*")) == ["report.html"]
