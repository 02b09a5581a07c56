from functools import reduce
from operator import or_

from ratereport.analysis.columns import SERIES
from ratereport.disclosure.release import release
from ratereport.domain.categories import stack
from ratereport.pipeline.job import Job
from ratereport.pipeline.store import load


def run(job: Job) -> None:
    """Two stages can add rows to one table. The rows of the trends' shards go back into the order of the series."""
    parts: dict[str, list] = {}
    for stage in ("standardise", "trends", "compare", "models"):
        paths = [path for path in job.inputs if job.stage_of(path) == stage]
        for name in sorted({path.stem for path in paths}):
            if shards := [table for path in paths if path.stem == name and (table := load(path)) is not None]:
                table = stack(shards)
                parts.setdefault(name, []).append(
                    table.sort_values(SERIES, kind="stable") if stage == "trends" else table
                )
    tables = {name: stack(found) for name, found in parts.items()}
    patterns = [pattern for path in job.inputs if path.stem == "pattern" and (pattern := load(path))]
    hiding = (reduce(or_, patterns), job.load("finest")) if patterns else None
    results = release(job.load("strata"), tables, hiding, job.notes.items, job.config)
    job.notes.items = results.facts.notes
    job.save(results, "results")
