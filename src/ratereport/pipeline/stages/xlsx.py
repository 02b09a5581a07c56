from ratereport.pipeline.job import Job
from ratereport.report.front_matter import FrontMatter
from ratereport.report.view import View
from ratereport.report.workbook import write_workbook


def run(job: Job) -> None:
    config = job.config
    view = View(job.load("results"), config.event_name)
    front = FrontMatter(config.title, config.organisation, config.source, config.published)
    cover = [*filter(None, [front.organisation, front.source and f"Source: {front.source}"])]
    cover.append(f"Cite as: {front.citation()}")
    write_workbook(view, config.title, cover, job.output("report"))
