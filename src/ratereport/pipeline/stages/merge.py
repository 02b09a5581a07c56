from ratereport.config.model import Config
from ratereport.domain.notes import Notes
from ratereport.inputs.tally import Dataset, PublishedRates
from ratereport.pipeline.job import Job
from ratereport.strata.denominators import merge_denominators
from ratereport.strata.person_time import match_periods, scale_part_years
from ratereport.strata.selection import select
from ratereport.strata.silent_groups import mark_silent_groups


def run(job: Job) -> None:
    data = job.load("counts")
    merge(data, job.config, job.notes)
    job.save(data, "matched")


def merge(data: Dataset | PublishedRates, config: Config, notes: Notes) -> None:
    if isinstance(data, Dataset):
        match_periods(data, config, notes)
        mark_silent_groups(data, config, notes)
        select(data, config, notes)
        merge_denominators(data, config, notes)
        scale_part_years(data, config, notes)
