"""The package works when installed away from the checkout, and its CI files are valid."""

import os
import shutil
import subprocess
import sys

import pytest
import yaml
from places import places
from projects import ROOT, command, write_project

pytestmark = pytest.mark.slow


def run(*arguments, cwd=None, code=0):
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
    result = subprocess.run(
        [*map(str, arguments)], cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert result.returncode == code, result.stdout + result.stderr
    return result.stderr if code else result.stdout


def test_from_a_wheel_and_from_a_git_url(tmp_path, monkeypatch):
    # uv installs no bytecode. Unless Python may keep its own, each stage compiles every dependency again.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    source = tmp_path / "the source"
    for name in ("src", "workflow", "templates", "data"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("results", "__pycache__"))
    for name in ("pyproject.toml", "Snakefile", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    run("git", "init", "-q", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "Test", cwd=source)
    uv, clean = [sys.executable, "-m", "uv"], tmp_path / "clean env"
    run(*uv, "build", "--wheel", "--python", sys.executable, "--out-dir", tmp_path / "wheels", source)
    run(*uv, "venv", "--python", os.environ.get("RATEREPORT_TEST_PYTHON", sys.executable), clean, cwd=tmp_path)
    program = clean / "bin" / "ratereport"

    def install(target):
        """Returns the files of the installed package."""
        # uv splits the path of a constraints file at its spaces, so the path is relative.
        run(*uv, "pip", "install", "--python", clean, "--constraint", "requirements.lock", target, cwd=ROOT)
        (package,) = clean.glob("lib/*/site-packages/ratereport")
        return {path: path.read_bytes() for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc"}

    from_wheel = install(next((tmp_path / "wheels").glob("*.whl")))
    project = tmp_path / "my report"
    run(program, "init", project, "--example", "ontario-cancer", cwd=tmp_path)
    run(program, "run", cwd=project)
    assert (project / "results/report/report.pdf").read_bytes().startswith(b"%PDF")
    mapped = write_project(tmp_path / "my map", **places(formats=["html"], detail="brief"))
    assert 'pip install "ratereport[maps]"' in run(program, "check", mapped, code=2)
    run(*uv, "pip", "uninstall", "--python", clean, "ratereport")
    assert not program.exists()

    # The files are the same, so what one install builds the other would.
    assert install(f"ratereport[maps] @ git+{source.as_uri()}") == from_wheel
    run(program, "run", mapped)
    assert list(mapped.parent.glob("results/report/figures/*map*.svg"))


def test_the_github_workflows_are_valid_and_publish_only_the_report(tmp_path):
    assert command("init", tmp_path).returncode == 0
    theirs = tmp_path / ".github/workflows/report.yml"
    run(
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema",
        "github-workflows",
        theirs,
        ROOT / ".github/workflows/test.yml",
    )
    *_, build, upload = yaml.safe_load(theirs.read_text())["jobs"]["build"]["steps"]
    assert "report=$(ratereport where config.yaml)" in build["run"]
    assert upload["with"]["path"] == f"${{{{ steps.{build['id']}.outputs.report }}}}"
    run("git", "init", "-q", cwd=tmp_path)
    assert run("git", "check-ignore", "results/work/read/x", "elsewhere/work/x", cwd=tmp_path).count("work") == 2
