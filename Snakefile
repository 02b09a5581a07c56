"""Counts and populations in, a surveillance report out.

`snakemake --cores 2` builds config.yaml, and `--configfile FILE` builds another report.
docs/builds.md shows how to use it as a module.
"""

from ratereport.pipeline.snakefile import STAGE, Paths, end_with_message, lift_job_limit, shell_for, start, start_workers

plan = start(workflow, config)
shell = shell_for(workflow, plan, shell)
paths = Paths(plan, ancient)
WORK, REPORT = paths.work, paths.report


rule all:
    localrule: True
    input:
        WORK / "publish/manifest.json",
        [REPORT / f"report.{kind}" for kind in ("html", "xlsx", "docx") if kind in plan.formats],
        REPORT / "manifest.json",


include: "workflow/rules/strata.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/outputs.smk"


onstart:
    lift_job_limit(workflow)
    start_workers(workflow, plan)


onerror:
    end_with_message(plan)
