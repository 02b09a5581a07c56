"""Counts and populations in, a surveillance report out.

`snakemake --cores 2` builds config.yaml, and `--configfile FILE` builds another report.
Every path in the rules is relative to <output>/work.
"""

from ratereport.pipeline.snakefile import STAGE, current_plan, on_error, on_success

plan = current_plan(workflow.overwrite_configfiles)


workdir: plan.work


rule all:
    localrule: True
    input:
        plan.done("publish"),


include: "workflow/rules/strata.smk"
include: "workflow/rules/estimates.smk"
include: "workflow/rules/outputs.smk"


onsuccess:
    on_success(plan)


onerror:
    on_error(plan)
