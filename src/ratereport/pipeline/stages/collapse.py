from ratereport.config.project import Project
from ratereport.domain.notes import Notes
from ratereport.inputs.tally import Dataset, PublishedRates
from ratereport.pipeline.job import Job
from ratereport.strata.collapse import collapse
from ratereport.strata.cube import Strata
from ratereport.strata.finest import finest_table
from ratereport.strata.own_standard import pooled_standard
from ratereport.strata.published import published_strata
from ratereport.strata.standard import named_standard, standard_from


def run(job: Job) -> None:
    data = job.load("matched")
    strata = make_strata(data, job.project, job.notes)
    job.save(strata, "strata")
    job.save(finest_table(data, strata) if isinstance(data, Dataset) else None, "finest")


def make_strata(data: Dataset | PublishedRates, project: Project, notes: Notes) -> Strata:
    choice = project.config.standard
    if isinstance(data, PublishedRates):
        return published_strata(data, project.config, notes)
    assert choice is not None
    if choice.name:
        standard = pooled_standard(data.population, choice) if choice.name == "pooled" else named_standard(choice.name)
    else:
        from ratereport.inputs.counts.standard_file import read_standard

        standard = standard_from(read_standard(project, choice.file, notes))
    return collapse(data, standard, project.config, notes)
