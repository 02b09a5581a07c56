"""From a project to a plan, and a work folder that is ready for it."""

import math
import os
import re
import shutil
from pathlib import Path

from ratereport.config.bundled import TEMPLATES
from ratereport.config.project import Project
from ratereport.domain.errors import UserError
from ratereport.pipeline.digests import code_digest, file_digest, folder_digests, value_digest
from ratereport.pipeline.editions.edition import Edition
from ratereport.pipeline.plan import DONE, Plan
from ratereport.pipeline.publish import is_whole, recover
from ratereport.pipeline.settings import STAGES

KEY_LENGTH = 16
# Less data than this is done before a second process has started.
_BYTES_FOR_TWO_SHARDS = 100_000


def input_files(project: Project) -> dict[str, list[Path]]:
    """The user's files that each stage opens."""
    config = project.config
    sources = {
        "read": config.data.sources(),
        "collapse": config.standard.file if config.standard else [],
        "compare": config.indirect.reference if config.indirect else [],
    }
    files = {stage: [path for source in named for path in project.files(source)] for stage, named in sources.items()}
    files["html"] = [project.file(name) for name in (config.logo, *config.commentary.values()) if name]
    if config.previous:
        files["html"] += Edition.open(project.subfolder(config.previous, "previous")).files
    if config.templates:
        files["html"] += sorted(
            path for path in project.subfolder(config.templates, "templates").rglob("*") if path.is_file()
        )
    return files


def make_plan(project: Project, strict: bool = False) -> Plan:
    config = project.config
    settings = config.model_dump(mode="json", by_alias=True)
    files = {stage: {str(path): file_digest(path) for path in paths} for stage, paths in input_files(project).items()}
    pages = ["figures"] if {"html", "pdf"} & set(config.formats) else []
    after = {name: list(stage.after) for name, stage in STAGES.items()}
    after["protect"] += ["models"] if config.models else []
    after["html"] += ["tables"] if config.previous else []
    after["publish"] += [*pages, *sorted(set(config.formats))]
    others = {
        "figures": folder_digests(TEMPLATES / "fonts"),
        "html": folder_digests(TEMPLATES),
        "pdf": _pango_is_found() if "pdf" in config.formats else None,
        "publish": {name: value for name, value in settings.items() if name != "shards"},
    }
    code = code_digest()
    keys: dict[str, str] = {}
    for name, stage in STAGES.items():
        depends_on = [
            name,
            code,
            {setting: settings[setting] for setting in stage.settings},
            [(project.shown(Path(path)), digest) for path, digest in files.get(name, {}).items()],
            [keys[earlier] for earlier in after[name]],
            others.get(name),
        ]
        keys[name] = value_digest(depends_on)[:KEY_LENGTH]
    size = sum(Path(path).stat().st_size for path in files["read"])
    count = config.shards or min(os.cpu_count() or 1, 1 + math.isqrt(size // _BYTES_FOR_TWO_SHARDS))
    shards = {name: count for name, stage in STAGES.items() if stage.sharded} | ({} if config.profiles else {"pdf": 1})
    plan = Plan(
        str(project.folder), project.name, project.content, str(project.output), keys, after, files, shards, strict
    )
    _check_inputs_are_outside(plan)
    return plan


def _pango_is_found() -> bool:
    """Part of the PDF's key, so that installing Pango brings the PDF that an earlier build left out."""
    from ctypes.util import find_library

    return find_library("pangoft2-1.0") is not None


def _check_inputs_are_outside(plan: Plan) -> None:
    for path in (Path(name).resolve() for named in plan.files.values() for name in named):
        if path.is_relative_to(plan.work) or path.is_relative_to(plan.report):
            raise UserError(
                f"{plan.config_name}: the input {path.name} is inside a folder that each build replaces.\n"
                "Move or copy it elsewhere, or set `output` to another folder."
            )


def prepare(plan: Plan) -> None:
    """Mend what an interrupted run left, and save the plan for the stages. The caller holds the lock."""
    (plan.work / "logs").mkdir(exist_ok=True)
    for stage in plan.keys:
        plan.error_file(stage).unlink(missing_ok=True)
    recover(plan)
    if not is_whole(plan):
        (plan.stage_folder("publish") / DONE).unlink(missing_ok=True)
    plan.save()


def remove_outdated(plan: Plan) -> None:
    """Delete the stage folders of earlier builds."""
    for stage, current in plan.keys.items():
        for folder in (plan.work / stage).glob("*"):
            if folder.name != current and re.fullmatch(f"[0-9a-f]{{{KEY_LENGTH}}}", folder.name):
                shutil.rmtree(folder)
