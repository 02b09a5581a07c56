"""Running one stage of a plan: what it may see, where it writes, and how its failure is reported."""

import json
import os
import shutil
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ratereport.domain.errors import UserError
from ratereport.domain.notes import Note, Notes
from ratereport.pipeline.plan import DONE, PLAN_VARIABLE, Plan
from ratereport.pipeline.settings import STAGES

if TYPE_CHECKING:
    from ratereport.config.model import Config
    from ratereport.config.project import Project

_NOTES = "notes.json"
T = TypeVar("T")


@dataclass
class Job:
    plan: Plan
    stage: str
    shard: int = 1
    notes: Notes = field(default_factory=Notes)

    @property
    def folder(self) -> Path:
        return self.plan.work / self.plan.part(self.stage, self.shard)

    @cached_property
    def project(self) -> "Project":
        """The project, less the settings that are not in this stage's digest: using one is an AttributeError."""
        from ratereport.config.model import Config
        from ratereport.config.project import Project

        config = Config.model_validate(self.plan.content)
        for name in vars(config).keys() - STAGES[self.stage].settings:
            del vars(config)[name]
        return Project(Path(self.plan.folder), self.plan.config_name, config, {})

    @property
    def config(self) -> "Config":
        return self.project.config

    def share(self, items: Sequence[T]) -> Sequence[T]:
        """This shard's part of the work."""
        return items[self.shard - 1 :: self.plan.shards[self.stage]]

    def earlier(self, stage: str) -> list[Path]:
        """The folders of an earlier stage's jobs."""
        if stage not in self.plan.after[self.stage]:
            raise RuntimeError(f"{self.stage} is not declared to come after {stage}")
        return [self.plan.work / part for part in self.plan.parts(stage)]

    def load(self, stage: str, name: str) -> Any:
        (found,) = self.load_shards(stage, name)
        return found

    def load_shards(self, stage: str, name: str) -> list[Any]:
        from ratereport.pipeline.store import load

        return [load(folder, name) for folder in self.earlier(stage)]

    def save(self, value: object, name: str) -> None:
        from ratereport.pipeline.store import save

        save(value, self.folder, name)

    def earlier_notes(self) -> list[Note]:
        files = (folder / _NOTES for stage in self.plan.after[self.stage] for folder in self.earlier(stage))
        found = [Note(**note) for file in files for note in json.loads(file.read_text(encoding="utf-8"))]
        return list(dict.fromkeys(found))


def run_stage(stage: str, shard: int = 1) -> None:
    job = Job(Plan.load(Path(os.environ[PLAN_VARIABLE])), stage, shard)
    if shard == 1:
        print(f"{STAGES[stage].doing}\n", end="", flush=True)
    shutil.rmtree(job.folder, ignore_errors=True)
    job.folder.mkdir(parents=True)
    try:
        import_module(f"ratereport.pipeline.stages.{stage}").run(job)
        _check_inputs_are_unchanged(job)
    except UserError as error:
        job.plan.error_file(stage).write_text(located(error, job.plan.config_name), encoding="utf-8")
        raise
    (job.folder / _NOTES).write_text(json.dumps([asdict(note) for note in job.notes.items]), encoding="utf-8")
    (job.folder / DONE).touch()


def located(error: UserError, config_name: str) -> str:
    """The message, with the config file named if it starts with a setting."""
    return f"{config_name}, {error}" if str(error).startswith("`") else str(error)


def _check_inputs_are_unchanged(job: Job) -> None:
    """Otherwise the result would be kept under the digest of other content."""
    from ratereport.pipeline.digests import file_digest

    for path, digest in job.plan.files.get(job.stage, {}).items():
        if file_digest(Path(path)) != digest:
            raise UserError(f"{Path(path).name} changed while the report was being built.\nRun again.")
