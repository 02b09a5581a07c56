"""`ratereport run`: start Snakemake, and turn how it ended into one message and an exit code."""

import os
import subprocess
import sys
from importlib.util import find_spec

from ratereport.config.bundled import SNAKEFILE, WORKFLOW
from ratereport.config.project import Project
from ratereport.domain.errors import UserError, WarningsUnderStrict
from ratereport.pipeline.lock import take_lock
from ratereport.pipeline.plan import PLAN_VARIABLE, Plan
from ratereport.pipeline.planner import make_plan, prepare, remove_outdated
from ratereport.pipeline.summary import STRICT, refuse_warnings, summary, warnings_of

FAILED = 1


def run(project: Project, extra: list[str], strict: bool) -> int:
    plan = make_plan(project, strict)
    lock = take_lock(plan.work)
    try:
        prepare(plan)
        finished = plan.work / plan.done("publish")
        was_current = finished.exists()
        if _snakemake(plan, extra, lock):
            if errors := plan.errors():
                raise (WarningsUnderStrict if errors[0].startswith(STRICT) else UserError)(errors[0])
            print(_failure(plan), file=sys.stderr)
            return FAILED
        if finished.exists():
            remove_outdated(plan)
            refuse_warnings(warnings_of(plan) if strict else [])
            print(("Everything is up to date.\n" if was_current and not extra else "") + summary(plan))
        return 0
    finally:
        os.close(lock)


def slurm_arguments() -> list[str]:
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise UserError("--slurm needs Snakemake's Slurm plugin.\nInstall ratereport with its `slurm` extra.")
    return ["--profile", str(WORKFLOW / "profiles" / "slurm")]


def _snakemake(plan: Plan, extra: list[str], lock: int) -> int:
    """Our own lock stands in for Snakemake's, which a kill would leave behind."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(SNAKEFILE), "--directory", str(plan.work)]
    command += ["--cores", "all", "--scheduler", "greedy", "--nolock", "--rerun-incomplete", *extra]
    environment = os.environ | {PLAN_VARIABLE: str(plan.path)}
    with (plan.work / "logs" / "snakemake.log").open("wb") as log:
        return subprocess.run(command, env=environment, stderr=log, pass_fds=[lock], check=False).returncode


def _failure(plan: Plan) -> str:
    """The end of the log that says most about a failure that is not the user's mistake."""
    logs = plan.work / "logs"
    started = plan.path.stat().st_mtime_ns
    unfinished = [log for stage in plan.keys if not plan.is_done(stage) for log in sorted(logs.glob(f"{stage}*.log"))]
    fresh = [log for log in unfinished if log.exists() and log.stat().st_size and log.stat().st_mtime_ns >= started]
    log = [*fresh, logs / "snakemake.log"][0]
    ending = log.read_text(encoding="utf-8", errors="replace").splitlines()[-12:]
    return "\n".join([*ending, "", f"The build failed, and the last report is untouched. The full log is {log}"])
