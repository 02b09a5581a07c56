"""The user's folders stay theirs."""

import errno
import gzip
import os
import shutil
import stat
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from projects import B_EVENTS, build, build_config, refusal, write_project

from ratereport.config.project import load_project
from ratereport.pipeline import publish
from ratereport.pipeline.digests import folder_digests
from ratereport.pipeline.planner import make_plan

NEW_EVENTS = B_EVENTS.replace("40", "90")


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_work_folder_that_is_not_ours_is_left_alone(tmp_path):
    files = {"work/read/notes.txt": "mine", "work/plan.json": "mine"}
    assert "did not make this folder" in refusal(tmp_path, files=files, output=".")
    assert {path.read_text() for path in (tmp_path / "work").rglob("*") if path.is_file()} == {"mine"}


def test_the_work_folder_of_the_first_release_is_taken_up_and_closed(tmp_path):
    files = dict.fromkeys(["lock", "plan.json", "logs/read.log", "read/0123456789abcdef/done"], "")
    assert build(tmp_path, files={f"results/work/{name}": text for name, text in files.items()}).row()["events"] == 50
    assert mode(tmp_path / "results/work") & stat.S_IRWXO == 0
    assert not (tmp_path / "results/work/read/0123456789abcdef").exists()


@pytest.mark.parametrize(
    ("umask", "data", "expected"), [(0o022, 0o644, 0o750), (0o002, 0o660, 0o770), (0o002, 0o600, 0o700)]
)
def test_work_is_open_to_the_group_at_most(tmp_path, umask, data, expected):
    config = write_project(tmp_path)
    (tmp_path / "events.csv").chmod(data)
    before = os.umask(umask)
    try:
        build_config(config)
    finally:
        os.umask(before)
    assert mode(tmp_path / "results/work") == expected
    assert mode(tmp_path / "results/work/run.lock") == 0o666 & ~umask


def test_publishing_keeps_modes_links_and_empty_folders(tmp_path):
    report = build(tmp_path).report
    (report / ".git/refs/tags").mkdir(parents=True)
    (report / "latest.csv").symlink_to("tables/rates.csv")
    modes = {".": 0o2750, "tables": 0o700, "tables/rates.csv": 0o640, ".git": 0o711}
    for name, wanted in modes.items():
        (report / name).chmod(wanted)
    assert build(tmp_path, NEW_EVENTS).row()["events"] == 100
    assert {name: mode(report / name) for name in modes} == modes
    assert (report / ".git/refs/tags").is_dir()
    assert (report / "latest.csv").readlink() == Path("tables/rates.csv")
    assert sorted(path.name for path in report.parent.iterdir()) == ["report", "work"]


def test_a_report_that_links_to_another_file_system(tmp_path):
    elsewhere = Path(tempfile.mkdtemp(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None))
    try:
        (elsewhere / "site").mkdir()
        (tmp_path / "results").mkdir()
        (tmp_path / "results/report").symlink_to(elsewhere / "site")
        assert [build(tmp_path, events).row()["events"] for events in (B_EVENTS, NEW_EVENTS)] == [50, 100]
        assert (tmp_path / "results/report").is_symlink()
        assert [path.name for path in elsewhere.iterdir()] == ["site"]
    finally:
        shutil.rmtree(elsewhere)


def test_a_report_that_cannot_be_renamed(tmp_path, monkeypatch):
    """As on Windows while one of its files is open."""
    report = build(tmp_path).report
    good = folder_digests(report)

    def denied(path, target):
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(publish, "_exchange", lambda *_: False)
        patch.setattr(type(report), "rename", denied)
        assert "Close any of its files" in refusal(tmp_path, NEW_EVENTS)
    assert folder_digests(report) == good
    assert build(tmp_path, NEW_EVENTS).row()["events"] == 100


@pytest.mark.parametrize("pack", [lambda table: gzip.compress(table.to_csv().encode()), pd.DataFrame.to_parquet])
def test_memory_on_a_cluster_follows_the_unpacked_size(tmp_path, pack):
    packed = pack(pd.DataFrame({"age": "0-49", "events": [1] * 500_000}))
    assert len(packed) < 2e6
    assert make_plan(load_project(write_project(tmp_path, packed))).megabytes > 6
