"""What the Snakefile calls, under `ratereport run` and under plain `snakemake` alike."""

import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from ratereport.domain.errors import UserError
from ratereport.pipeline.plan import PLAN_VARIABLE, Plan

STARTED_BY_RATEREPORT = PLAN_VARIABLE in os.environ
STAGE = f"{shlex.quote(sys.executable)} -P -m ratereport stage"


def current_plan(config_files: Sequence[str | Path]) -> Plan:
    """The plan that `ratereport run` made, or a new one for `--configfile` or config.yaml.

    Snakemake's own `config` is not used: it would read `NO` as false, and mix two files' settings.
    """
    if PLAN_VARIABLE in os.environ:
        return Plan.load(Path(os.environ[PLAN_VARIABLE]))

    from ratereport.config.project import load_project
    from ratereport.pipeline.lock import take_lock
    from ratereport.pipeline.planner import make_plan, prepare

    try:
        plan = make_plan(load_project(Path(config_files[-1] if config_files else "config.yaml")))
        take_lock(plan.work)
        prepare(plan)
    except UserError as error:
        _stop(str(error))
    os.environ[PLAN_VARIABLE] = str(plan.path)
    return plan


def on_success(plan: Plan) -> None:
    if not STARTED_BY_RATEREPORT and (plan.work / plan.done("publish")).exists():
        from ratereport.pipeline.planner import remove_outdated
        from ratereport.pipeline.summary import summary

        remove_outdated(plan)
        os.chdir(plan.folder)
        print(summary(plan))
        os.chdir(plan.work)


def on_error(plan: Plan) -> None:
    if not STARTED_BY_RATEREPORT and (errors := plan.errors()):
        _stop(errors[0])


def _stop(message: str) -> None:
    """End at once, so that the message is the last thing on the screen."""
    print(f"\n{message}", file=sys.stderr, flush=True)
    os._exit(2)
