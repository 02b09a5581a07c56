from concurrent.futures import ThreadPoolExecutor

from ratereport.analysis.columns import SERIES
from ratereport.disclosure.for_author import hidden_list
from ratereport.disclosure.pattern import Pattern
from ratereport.disclosure.release import release
from ratereport.domain.categories import stack
from ratereport.pipeline.job import Job
from ratereport.pipeline.stages.hide import pattern_of, seen_strata
from ratereport.pipeline.store import load
from ratereport.report.csv_tables import write_csv
from ratereport.strata.cube import Strata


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
    strata, pattern = seen_strata(job), pattern_of(job)
    with ThreadPoolExecutor(1) as pool:
        listing = pool.submit(_list_hidden, strata, pattern or Pattern.empty(strata.exact), job)
        results, job.notes.items = release(
            strata, tables, (pattern, job.load("finest")) if pattern else None, job.notes.items, job.config
        )
        job.save(results, "results")
        listing.result()


def _list_hidden(strata: Strata, pattern: Pattern, job: Job) -> None:
    """Nothing else runs at this point, so a second core is free for it."""
    write_csv(hidden_list(strata, pattern, job.config), job.output("hidden"))
