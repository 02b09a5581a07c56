from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ratereport.pipeline.job import Job
from ratereport.report.charts.style import NARROW, Look
from ratereport.report.charts.svg import bare_svg, captioned_svg, with_font
from ratereport.report.document import Report
from ratereport.report.outline import outline
from ratereport.report.profiles import index_of, levels_of, profile
from ratereport.report.view import View


def run(job: Job) -> None:
    """The first shard's first outline is the main report's."""
    config, atlases = job.config, job.load("atlases") if job.plan.has_maps else {}
    view = View(job.load("results"), job.load("voice"), job.load("findings"), atlases)
    makers: list[Callable[[], Report]] = [
        partial(outline, view, config.sections, config.detail, list(config.commentary))
    ]
    if variable := config.profiles:
        levels = levels_of(view, variable)
        makers += [partial(profile, view, variable, level, config.sections, config.detail) for level in levels]
        makers.append(partial(index_of, view, variable))
    for name in ("charts", "figures"):
        job.output(name).mkdir()
    job.save([_drawn(make(), view, job) for make in job.counted(job.share(makers))], "outlines")


def _drawn(report: Report, view: View, job: Job) -> Report:
    look = Look(job.config.colour, view.voice)
    source = view.say("page.source", source=job.config.source) if job.config.source else ""
    for figure in report.figures:
        bare = bare_svg(figure.chart, look)
        versions = {
            ("charts", "svg"): bare,
            ("charts", "narrow.svg"): bare_svg(figure.chart, replace(look, width=NARROW)),
            ("figures", "svg"): captioned_svg(figure, bare, report.subject, source),
        }
        for (folder, ending), svg in versions.items():
            path = job.output(folder) / report.name / f"{figure.name}.{ending}"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(with_font(svg), encoding="utf-8", newline="\n")
    return report
