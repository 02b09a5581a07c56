"""manifest.json: what went into a report and what came out, with no path of the machine that built it."""

from pathlib import Path, PurePath
from typing import Any

from ratereport.config.model import Config
from ratereport.config.project import Folder
from ratereport.pipeline.digests import package_versions
from ratereport.pipeline.plan import Plan

FORMAT_VERSION = 1
_PATH_SETTINGS = ("file", "logo", "templates", "commentary", "previous")


def public_settings(plan: Plan) -> dict[str, Any]:
    """The config with its defaults filled in, less what depends on the machine."""
    settings = Config.model_validate(plan.content).model_dump(mode="json", by_alias=True, exclude={"output", "shards"})
    return dict(_without_local_paths(settings, Folder(Path(plan.folder), plan.config_name)))


def manifest(plan: Plan, files: dict[str, str], outputs: dict[str, str]) -> dict[str, Any]:
    project = Folder(Path(plan.folder), plan.config_name)
    inputs = [{"file": project.shown(Path(path)), "sha256": digest} for path, digest in files.items()]
    return {
        "format_version": FORMAT_VERSION,
        "config": public_settings(plan),
        "inputs": inputs,
        "outputs": outputs,
        "packages": package_versions(),
    }


def _without_local_paths(value: Any, project: Folder, is_path: bool = False) -> Any:
    if isinstance(value, dict):
        is_commentary = is_path and all(isinstance(item, str) for item in value.values())
        return {
            key: _without_local_paths(item, project, key in _PATH_SETTINGS or is_commentary)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [_without_local_paths(item, project, is_path) for item in value]
    if is_path and isinstance(value, str):
        return PurePath(value).name if value.startswith("~") else project.shown(project.folder / value)
    return value
