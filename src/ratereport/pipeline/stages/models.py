from ratereport.analysis.models import model_table
from ratereport.analysis.rates import Method
from ratereport.domain.categories import stack
from ratereport.pipeline.job import Job


def run(job: Job) -> None:
    strata, config = job.load("strata"), job.config
    indirect = job.load("indirect")
    expected = None if indirect is None else indirect["expected"].to_numpy()
    method = Method(config.per, config.confidence)
    tables = [model_table(strata, model, method, expected, job.notes) for model in config.models]
    job.save(stack(tables), "models")
