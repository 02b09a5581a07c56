"""A plan for one build: a folder for each stage, and the files that were read to name them.

This module is all that the Snakefile and the stages need to know of a build, so it imports nothing heavy.
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

PLAN_VARIABLE = "RATEREPORT_PLAN"
DONE = "done"


@dataclass(frozen=True)
class Plan:
    folder: str
    config_name: str
    content: dict[str, Any]
    output: str
    keys: dict[str, str]
    after: dict[str, list[str]]
    files: dict[str, dict[str, str]]
    shards: dict[str, int]
    strict: bool

    @property
    def work(self) -> Path:
        return Path(self.output) / "work"

    @property
    def report(self) -> Path:
        return Path(self.output) / "report"

    @property
    def path(self) -> Path:
        return self.work / "plan.json"

    def stage_folder(self, stage: str) -> Path:
        return self.work / stage / self.keys[stage]

    def part(self, stage: str, shard: int | str = 1) -> str:
        """The folder that one job writes, relative to the work folder. No result depends on the number of shards."""
        folder = f"{stage}/{self.keys[stage]}"
        return f"{folder}/{shard}-of-{self.shards[stage]}" if stage in self.shards else folder

    def parts(self, stage: str) -> list[str]:
        return [self.part(stage, shard + 1) for shard in range(self.shards.get(stage, 1))]

    def done(self, stage: str) -> str:
        """The file that marks a finished job, as its rule names it."""
        return f"{self.part(stage, '{shard}')}/{DONE}"

    def is_done(self, stage: str) -> bool:
        return all((self.work / part / DONE).exists() for part in self.parts(stage))

    def inputs(self, stage: str) -> dict[str, list[str]]:
        return {earlier: [f"{part}/{DONE}" for part in self.parts(earlier)] for earlier in self.after[stage]}

    def resources(self, stage: str) -> dict[str, int]:
        """What a cluster should reserve: megabytes and minutes that grow with the data, with room to spare."""
        megabytes = sum(Path(path).stat().st_size for path in self.files["read"]) / 1e6
        heavy = stage not in ("html", "pdf", "publish")
        return {"mem_mb": round(1500 + 12 * megabytes * heavy), "runtime": round(20 + megabytes / 10 * heavy)}

    def error_file(self, stage: str) -> Path:
        return self.work / "logs" / f"{stage}.error"

    def errors(self) -> list[str]:
        """The messages that failed stages left for the user, earliest stage first."""
        files = (self.error_file(stage) for stage in self.keys)
        return [file.read_text(encoding="utf-8") for file in files if file.exists()]

    def save(self) -> None:
        self.path.write_text(json.dumps(asdict(self), indent=1), encoding="utf-8")

    @classmethod
    def load(cls, path: Path) -> "Plan":
        return cls(**json.loads(path.read_text(encoding="utf-8")))
