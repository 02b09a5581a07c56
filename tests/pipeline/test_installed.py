"""The package works when installed away from the checkout, and its CI files are valid."""

import os
import shutil
import subprocess
import sys

import yaml
from projects import ROOT, command


def run(*arguments, cwd=None):
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
    result = subprocess.run(
        [*map(str, arguments)], cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_from_a_wheel_and_from_a_git_url(tmp_path):
    source = tmp_path / "the source"
    for name in ("src", "workflow", "templates", "data"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("results", "__pycache__"))
    for name in ("pyproject.toml", "Snakefile", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    run("git", "init", "-q", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "Test", cwd=source)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path / "wheels", source)
    run(os.environ.get("RATEREPORT_TEST_PYTHON", sys.executable), "-m", "venv", tmp_path / "clean env")
    pip = [tmp_path / "clean env" / "bin" / "python", "-m", "pip"]
    program = tmp_path / "clean env" / "bin" / "ratereport"
    targets = {"road-deaths": next((tmp_path / "wheels").glob("*.whl")), "ontario-cancer": f"git+{source.as_uri()}"}
    for example, target in targets.items():
        run(*pip, "install", "--constraint", ROOT / "requirements.lock", target)
        project = tmp_path / f"my {example}"
        run(program, "init", project, "--example", example, cwd=tmp_path)
        run(program, "run", cwd=project)
        assert (project / "results/report/report.pdf").read_bytes().startswith(b"%PDF")
        run(*pip, "uninstall", "--yes", "ratereport")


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
