"""From a project to a plan."""

import math
import os
import re
from pathlib import Path

from ratereport.config.project import Project
from ratereport.domain.bundled import TEMPLATES
from ratereport.domain.errors import UserError
from ratereport.domain.wording import OVERRIDES
from ratereport.inputs.grid.limits import unpacked_size
from ratereport.maps.extra import can_draw_maps
from ratereport.pipeline.digests import code_digest, file_digest, folder_digests, value_digest
from ratereport.pipeline.editions.edition import Edition
from ratereport.pipeline.plan import Plan, Starter
from ratereport.pipeline.settings import STAGES

# Less data than this is done before a second process has started.
_BYTES_FOR_TWO_SHARDS = 100_000


def input_files(project: Project, may_be_made: bool = False) -> dict[str, list[Path]]:
    """The user's files that each stage opens. If they `may_be_made` by another rule, one need not exist yet."""

    def matching(name: str) -> list[Path]:
        is_pattern = re.search(r"[*?\[]", name)
        return [project.folder / Path(name).expanduser()] if may_be_made and not is_pattern else project.matches(name)

    config = project.config
    sources = {
        "read": config.data.sources(),
        "collapse": config.standard.file if config.standard else [],
        "compare": config.indirect.reference if config.indirect else [],
    }
    files = {
        stage: [path for source in named for name in source.file for path in matching(name)]
        for stage, named in sources.items()
    }
    files["hide"], files["findings"] = [], []
    lookups = [name for labels in config.data.labels.values() for source in labels.file for name in source.file]
    named = [*(each.file for each in config.maps.values()), *lookups] if config.maps else []
    files["shapes"] = [path for name in named for path in matching(name)]
    files["html"] = [matching(name)[0] for name in (config.logo, *config.commentary.values()) if name]
    if config.previous:
        files["hide"] = Edition.open(project.subfolder(config.previous, "previous")).files
        files["html"] += files["hide"]
    if config.templates:
        own = project.subfolder(config.templates, "templates")
        files["html"] += sorted(path for path in own.rglob("*") if path.is_file())
        files["findings"] = [path for path in (own / OVERRIDES, *sorted(own.glob("wording/*.yaml"))) if path.is_file()]
    return files


def make_plan(project: Project, strict: bool = False, started_by: Starter = "ratereport") -> Plan:
    config, paths = project.config, input_files(project, may_be_made=started_by == "module")
    settings = config.model_dump(mode="json", by_alias=True, exclude={"shards"})
    others = {
        "read": folder_digests(TEMPLATES / "wording"),
        "figures": folder_digests(TEMPLATES / "fonts"),
        "html": folder_digests(TEMPLATES),
        "pdf": _pango_is_found() if "pdf" in config.formats else None,
        "shapes": bool(config.maps) and can_draw_maps(config.maps),
        "publish": settings,
    }
    code, uses = code_digest(), {}
    for name, stage in STAGES.items():
        own = {setting: settings[setting] for setting in stage.settings}
        uses[name] = value_digest([name, code, own, [*map(project.shown, paths.get(name, []))], others.get(name)])
    files = {
        stage: {str(path): file_digest(path) if path.is_file() else "" for path in named}
        for stage, named in paths.items()
    }
    size = sum(unpacked_size(path) for path in paths["read"] if path.is_file())
    count = config.shards or min(os.cpu_count() or 1, 1 + math.isqrt(size // _BYTES_FOR_TWO_SHARDS))
    plan = Plan(
        folder=str(project.folder),
        config_name=project.name,
        content=project.content,
        output=str(project.output),
        uses=uses,
        files=files,
        shards={"trends": count, "hide": count} | dict.fromkeys(["figures", "pdf"], count if config.profiles else 1),
        formats=[*config.formats],
        has_models=bool(config.models),
        has_maps=bool(config.maps),
        has_previous=bool(config.previous),
        megabytes=size / 1e6,
        strict=strict,
        started_by=started_by,
    )
    _check_inputs_are_outside(plan)
    return plan


def _pango_is_found() -> bool:
    """Part of the PDF's digest, so that installing Pango brings the PDF that an earlier build left out."""
    from ctypes.util import find_library

    return find_library("pangoft2-1.0") is not None


def _check_inputs_are_outside(plan: Plan) -> None:
    for path in (Path(name).resolve() for named in plan.files.values() for name in named):
        if path.is_relative_to(plan.work) or path.is_relative_to(plan.report):
            raise UserError(
                f"{plan.config_name}: the input {path.name} is inside a folder that each build replaces.\n"
                "Move or copy it elsewhere, or set `output` to another folder."
            )
