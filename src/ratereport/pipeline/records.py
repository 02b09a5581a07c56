"""What each finished job used, and from that, which results are out of date.

Snakemake goes by dates, and misses a changed module or a file with an older date. So a job ends by recording a key:
a digest of its settings, the program, the user's files and the keys of the jobs that it read from. Before a build,
results whose key would now differ are deleted, and their stage's `settings` file is renewed so that its rule runs.
"""

import json
import os
import shutil
import time
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ratereport.pipeline.digests import value_digest
from ratereport.pipeline.plan import Plan
from ratereport.pipeline.publish import is_whole, recover

RECORD = "record.json"


@dataclass(frozen=True)
class Record:
    """`after` are the stages that the job read from. `files` and `notes` include all of theirs."""

    key: str
    after: list[str]
    files: dict[str, str]
    notes: list[dict[str, Any]]

    def save(self, folder: Path) -> None:
        (folder / RECORD).write_text(json.dumps(asdict(self)), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Record | None":
        try:
            return cls(**json.loads((folder / RECORD).read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return None


def key_of(uses: str, files: dict[str, str], earlier: list[str]) -> str:
    return value_digest([uses, list(files.values()), earlier])


def job_folders(plan: Plan, stage: str) -> list[Path]:
    folder = plan.work / stage
    return sorted(folder.glob("*")) if stage in plan.shards else [folder]


def current_folders(plan: Plan) -> dict[str, list[Path]]:
    """For each stage, the folders of its jobs whose results still hold."""

    @cache
    def current(stage: str) -> dict[Path, str]:
        found = {}
        for folder in job_folders(plan, stage):
            if record := Record.load(folder):
                earlier = [min(current(name).values(), default="") for name in record.after if name in plan.uses]
                if record.key == key_of(plan.uses[stage], plan.files.get(stage, {}), earlier):
                    found[folder] = record.key
        return found if stage != "publish" or (found and is_whole(plan)) else {}

    return {stage: list(current(stage)) for stage in plan.uses}


def prepare(plan: Plan, dry_run: bool = False) -> None:
    """Mend what an interrupted run left, and make Snakemake see what is out of date. The caller holds the lock."""
    recover(plan.report)
    (plan.work / "settings").mkdir(exist_ok=True)
    for stage, current in current_folders(plan).items():
        for folder in [] if dry_run else set(job_folders(plan, stage)) - set(current):
            if folder.is_dir():
                shutil.rmtree(folder)
        # Snakemake runs a rule for an input that is both newer than its outputs and different from last time.
        stamp = plan.work / "settings" / f"{stage}.json"
        finished = [(folder / RECORD).stat().st_mtime for folder in current]
        if finished and stamp.exists() and stamp.stat().st_mtime <= min(finished):
            continue
        stamp.unlink(missing_ok=True)
        stamp.write_text(json.dumps({"uses": plan.uses[stage], "written": time.time_ns()}), encoding="utf-8")
        if current:
            os.utime(stamp, (1, 1))
