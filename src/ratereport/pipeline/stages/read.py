from ratereport.config.project import Project
from ratereport.domain.notes import Notes
from ratereport.inputs.counts.dataset import read_counts
from ratereport.inputs.counts.published_rates import read_rates
from ratereport.inputs.tally import Dataset, PublishedRates
from ratereport.pipeline.job import Job


def run(job: Job) -> None:
    job.save(read(job.project, job.notes), "counts")


def read(project: Project, notes: Notes) -> Dataset | PublishedRates:
    return read_rates(project, notes) if project.config.data.rates else read_counts(project, notes)
