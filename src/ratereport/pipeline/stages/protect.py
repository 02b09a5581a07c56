from functools import reduce
from operator import or_

from ratereport.analysis.columns import SERIES
from ratereport.disclosure.release import release
from ratereport.domain.categories import stack
from ratereport.pipeline.job import Job

_ANALYSES = ("standardise", "trends", "compare", "models")


def run(job: Job) -> None:
    parts: dict[str, list] = {}
    for stage in filter(job.plan.after["protect"].__contains__, _ANALYSES):
        shards = job.load_shards(stage, "tables")
        for name in sorted({name for shard in shards for name, table in shard.items() if table is not None}):
            table = stack([shard[name] for shard in shards if name in shard])
            parts.setdefault(name, []).append(table.sort_values(SERIES, kind="stable") if stage == "trends" else table)
    tables = {name: stack(found) for name, found in parts.items()}
    patterns = [pattern for pattern in job.load_shards("hide", "pattern") if pattern]
    hiding = (reduce(or_, patterns), job.load("collapse", "finest")) if patterns else None
    results = release(job.load("collapse", "strata"), tables, hiding, job.earlier_notes(), job.config)
    job.notes.items = results.facts.notes
    job.save(results, "results")
