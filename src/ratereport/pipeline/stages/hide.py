import numpy as np

from ratereport.pipeline.job import Job


def run(job: Job) -> None:
    """The pattern is None where no count, published or implied, could be small."""
    finest, rules, pattern = job.load("finest"), job.config.small_numbers, None
    strata = job.load("strata")
    if finest is not None and rules.hiding:
        counts = finest.events, strata.reported.total.events, strata.reported.by_age.events
        periods = job.share(range(len(strata.reported.periods)))
        if periods and any(np.any((each > 0) & (each < rules.hide_below)) for each in counts):
            from ratereport.disclosure.confidentiality import find_pattern

            tables = {name: job.load(name) for name in ("rates", "ypll", "other_standards", "indirect")}
            pattern = find_pattern(strata, finest, tables, periods, job.config)
    job.save(pattern, "pattern")
