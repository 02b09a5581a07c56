"""After a fault the last good report is whole, and the next run recovers by itself."""

import os
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest
from projects import B_EVENTS, build, command, write_project

from ratereport.config.project import load_project
from ratereport.pipeline import publish
from ratereport.pipeline.digests import folder_digests
from ratereport.pipeline.planner import make_plan
from ratereport.pipeline.records import prepare

pytestmark = pytest.mark.slow

NEW_EVENTS = B_EVENTS.replace("40", "90")


def start(config, **options):
    arguments = [sys.executable, "-m", "ratereport", "run", str(config)]
    return subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True, **options
    )


def wait_for(process, words):
    assert any(line.startswith(words) for line in process.stdout), process.stderr.read()


def test_kills_at_several_stages_and_a_second_run_at_the_same_time(tmp_path):
    report = build(tmp_path, formats=["html"]).report
    good = folder_digests(report)
    config = write_project(tmp_path, NEW_EVENTS, formats=["html"])
    new = folder_digests(build(tmp_path / "elsewhere", NEW_EVENTS, formats=["html"]).report)
    for stage in ("Reading", "Standardising", "Drawing", "Publishing"):
        with start(config) as process:
            wait_for(process, stage)
            os.killpg(process.pid, signal.SIGSTOP)
            if stage == "Reading":
                second = command("run", config)
                assert (second.returncode, "another run" in second.stderr) == (2, True)
            os.killpg(process.pid, signal.SIGKILL)
        time.sleep(0.3)
        assert folder_digests(report) in ([good, new] if stage == "Publishing" else [good])
    assert command("run", config).returncode == 0
    assert folder_digests(report) == new


def test_asked_to_end_it_ends_its_jobs_and_publishes_nothing(tmp_path):
    with start(write_project(tmp_path)) as process:
        wait_for(process, "Reading")
        family = psutil.Process(process.pid).children(recursive=True)
        process.terminate()
        assert process.wait() == 128 + signal.SIGTERM
    assert len(family) > 1
    assert [each for each in psutil.wait_procs(family, 2)[1] if each.status() != psutil.STATUS_ZOMBIE] == []
    assert not (tmp_path / "results/report").exists()


def test_a_disk_that_takes_no_more(tmp_path):
    """A limit on file size makes real writes fail part of the way through, as a full disk does."""
    report = build(tmp_path, formats=["html"]).report
    good = folder_digests(report)
    config = write_project(tmp_path, NEW_EVENTS, formats=["html"])
    with start(config, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))) as process:
        _, errors = process.communicate()
    assert process.returncode == 1
    assert "no room to write" in errors
    assert folder_digests(report) == good
    assert command("run", config).returncode == 0
    assert folder_digests(report) != good


def test_a_failed_stage_and_a_warning_under_strict(tmp_path):
    report = build(tmp_path).report
    good = folder_digests(report)
    assert command("run", write_project(tmp_path, B_EVENTS + "x,1\n")).returncode == 2
    config = write_project(tmp_path, NEW_EVENTS, interval="factors")
    strict = command("run", config, "--strict")
    assert (strict.returncode, "Poisson factors" in strict.stderr) == (3, True)
    assert folder_digests(report) == good
    lenient = command("run", config)
    assert (lenient.returncode, "\x1b" in lenient.stdout) == (0, False)
    assert command("run", config, "--strict").returncode == 3


def test_recovery_where_folders_cannot_be_exchanged_in_one_step(tmp_path, monkeypatch):
    report = build(tmp_path).report
    good = folder_digests(report)
    rename = type(report).rename

    def interrupted(path, target):
        if path.name.endswith("-new"):
            raise KeyboardInterrupt
        return rename(path, target)

    monkeypatch.setattr(publish, "_exchange", lambda *_: False)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(type(report), "rename", interrupted)
        # A kill leaves no time to clean up.
        patch.setattr(publish, "recover", lambda report: None)
        build(tmp_path, NEW_EVENTS)
    assert not report.exists()
    prepare(make_plan(load_project(tmp_path)))
    assert folder_digests(report) == good
    assert build(tmp_path, NEW_EVENTS).row()["events"] == 100
