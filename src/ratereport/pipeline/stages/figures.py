from ratereport.pipeline.job import Job
from ratereport.report.charts.svg import bare_svg, captioned_svg
from ratereport.report.outline import outline
from ratereport.report.profiles import profiles
from ratereport.report.view import View


def run(job: Job) -> None:
    config = job.config
    view = View(job.load("results"), config.event_name)
    reports = [
        outline(view, config.sections),
        *(profiles(view, config.profiles, config.sections) if config.profiles else []),
    ]
    for name in ("charts", "figures"):
        job.output(name).mkdir()
    for report in reports:
        for figure in report.figures:
            bare = bare_svg(figure.chart, config.colour)
            versions = {"charts": bare, "figures": captioned_svg(figure, bare, report.subject, config.source)}
            for folder, svg in versions.items():
                path = job.output(folder) / report.name / f"{figure.name}.svg"
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(svg, encoding="utf-8", newline="\n")
    job.save(reports, "outlines")
