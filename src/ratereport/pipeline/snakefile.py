"""What the Snakefile calls: under `ratereport run`, under plain `snakemake`, and as another workflow's module."""

import os
import shlex
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from snakemake.utils import format as format_command

from ratereport.domain.errors import UserError
from ratereport.pipeline.plan import PLAN_VARIABLE, Plan
from ratereport.pipeline.records import prepare
from ratereport.pipeline.work_folder import open_work_folder, take_lock
from ratereport.pipeline.workers import run_in_worker, start_two_workers

# The start of each rule's command, with any brace in Python's path kept from Snakemake.
STAGE = format_command("{0:q} -P -m ratereport stage", sys.executable).replace("{", "{{").replace("}", "}}")
# Locks last as long as the process.
_LOCKS: list[object] = []


def start(workflow: Any, config: dict[str, Any]) -> Plan:
    """The plan, with the work folder ready for it. A job on a cluster only reads the plan that is there."""
    plan = Plan.load(Path(os.environ[PLAN_VARIABLE])) if PLAN_VARIABLE in os.environ else None
    try:
        if plan is None:
            plan = _own_plan(workflow, config)
        elif config:
            raise UserError(
                "`ratereport run` takes its settings from its config file alone.\nRemove --config and --configfile."
            )
        if not workflow.remote_exec:
            _LOCKS.append(take_lock(plan, "workflow.lock"))
            prepare(plan, workflow.output_settings.dryrun)
    except UserError as error:
        if plan:
            plan.error_file("workflow").write_text(str(error), encoding="utf-8")
        _stop(str(error))
    return plan


def shell_for(workflow: Any, plan: Plan, shell: Callable[..., object]) -> Callable[..., object]:
    """What runs a rule's command. On a cluster, or in a workflow that may give a rule its own software, a shell
    does."""

    def in_worker(command: str, **_: object) -> None:
        run_in_worker(format_command(command.removeprefix(STAGE), stepout=2, quote_func=shlex.quote), workflow.cores)

    return shell if workflow.remote_exec or plan.started_by == "module" else in_worker


def lift_job_limit(workflow: Any) -> None:
    """Snakemake limits the jobs that it starts in a second, and would wait that second out before it ends. Only a
    cluster needs the limit."""
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


def start_workers(workflow: Any, plan: Plan) -> None:
    if workflow.local_exec and plan.started_by != "module" and min(workflow.cores, plan.shards["hide"]) > 1:
        start_two_workers(workflow.cores)


def _own_plan(workflow: Any, config: dict[str, Any]) -> Plan:
    from ratereport.config.project import load_project
    from ratereport.pipeline.planner import make_plan

    is_module = not workflow.modifier.is_main_snakefile()
    project = load_project(Path(_config_file(workflow, config, is_module)))
    if workflow.remote_exec:
        return Plan.load(project.output / "work")
    if "{" in _relative(project.output):
        raise UserError(
            f"{project.output}: Snakemake takes a brace for a wildcard.\nUse `ratereport run`, or rename the folder."
        )
    plan = make_plan(project, started_by="module" if is_module else "snakemake")
    _LOCKS.append(open_work_folder(plan))
    return plan


def _config_file(workflow: Any, config: dict[str, Any], is_module: bool) -> str:
    """We read the file ourselves. Snakemake would read `NO` as false, and mix the paths of two files."""
    if is_module:
        if "data" in config and "report_config" not in config:
            raise UserError('The module reads its settings from a file.\nGive it `config: {"report_config": "FILE"}`.')
        return str(config.get("report_config", "config.yaml"))
    files = list(workflow.overwrite_configfiles or [])
    if workflow.config_settings.config or len(files) > 1:
        raise UserError(
            "A report takes its settings from one file, so --config and a second --configfile are refused.\n"
            "Put the settings in one file."
        )
    return str(files[0]) if files else "config.yaml"


@dataclass(frozen=True)
class Paths:
    """Paths from Snakemake's working folder, so that a target can be typed as `results/report/report.html`."""

    plan: Plan
    ancient: Callable[[str], str]

    @property
    def work(self) -> Path:
        return Path(_relative(self.plan.work))

    @property
    def report(self) -> Path:
        return Path(_relative(self.plan.report))

    def of_user(self, stage: str) -> list[str]:
        """The user's files that a stage opens. Their content decides a rerun, and their dates count only where another
        rule may make them. A name with a brace cannot be shown to Snakemake, but its content counts all the same."""
        names = [name for name in map(_relative, map(Path, self.plan.files[stage])) if "{" not in name]
        return names if self.plan.started_by == "module" else [*map(self.ancient, names)]


def _relative(path: Path) -> str:
    same_drive = path.anchor == Path.cwd().anchor
    return Path(os.path.relpath(path)).as_posix() if same_drive else path.as_posix()


def end_with_message(plan: Plan) -> None:
    if plan.started_by == "snakemake" and (errors := plan.errors()):
        _stop(errors[0])


def _stop(message: str) -> NoReturn:
    """End at once, so that the message is the last thing on the screen."""
    print(f"\n{message}", file=sys.stderr, flush=True)
    os._exit(2)
