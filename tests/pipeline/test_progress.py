"""What a build shows while it runs, and what it leaves running."""

import os
import pty
import re
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest
from projects import write_project

from ratereport.config.project import load_project
from ratereport.pipeline.planner import make_plan
from ratereport.pipeline.progress import Progress, counted
from ratereport.pipeline.work_folder import open_work_folder


@pytest.mark.slow
def test_a_build_on_a_terminal_shares_its_processes_and_opens_the_report(tmp_path):
    browser = tmp_path / "browser"
    browser.write_text('#!/bin/sh\necho "$1" > "$0.txt"\n')
    browser.chmod(0o700)
    config = write_project(tmp_path / "project", formats=["html"])
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100", "BROWSER": str(browser)}
    arguments = [sys.executable, "-m", "ratereport", "run", config, "--open", "--", "--cores", "1"]
    shown, workers = b"", set()
    with subprocess.Popen(arguments, stdout=theirs, env=environment) as process:
        os.close(theirs)
        # Reading fails once every process of the build has let go of the terminal.
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
                with suppress(psutil.Error):
                    family = psutil.Process(process.pid).children(recursive=True)
                    workers |= {each for each in family if each.cmdline()[-1:] == ["stages"]}
    os.close(ours)
    assert process.returncode == 0
    progress = shown.decode().partition("\n")[0]
    left = [int(count) for count in re.findall(r"\r0:\d\d  [A-Z][^\r]+, then (\d+) more", progress)]
    assert len(set(left)) > 1 and left == sorted(left, reverse=True)
    assert len(workers) == 1 and not workers.pop().is_running()
    assert (tmp_path / "browser.txt").read_text() == f"{(config.parent / 'results/report/report.html').as_uri()}\n"


def test_a_long_stage_has_a_bar_over_all_its_shards(tmp_path, monkeypatch, capsys):
    plan = make_plan(load_project(write_project(tmp_path, small_numbers={"hide_below": 5}, shards=2)))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    with open_work_folder(plan):
        (plan.work / "logs/snakemake.log").write_text("job count\nhide 2\nprotect 1\npublish 1\nall 1\ntotal 5\n")
        (plan.work / "logs/hide-1-of-2.log").touch()
        for shard, done in (("1-of-2", 4), ("2-of-2", 1)):
            (plan.work / "hide" / shard).mkdir(parents=True)
            assert done in counted(range(10), plan.work / "hide" / shard)
        Progress(plan).update()
    assert capsys.readouterr().out == "\r0:00  Choosing what to hide [#####...............], then 2 more"
