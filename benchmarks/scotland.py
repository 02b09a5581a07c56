"""The Scottish report by sex and health board: from nothing, after a small edit, and with a profile for each board."""

from pathlib import Path

from measure import PUBLIC, Cost, Result, against_empty, ratereport, repeated, values_lost

CONFIG = f"""
data: {{events: {PUBLIC}/scotland/deaths.csv, population: {PUBLIC}/scotland/population.csv}}
by: [sex, health_board]
standard: esp2013
"""


def build(folder: Path, settings: str = "") -> Cost:
    folder.mkdir(exist_ok=True)
    (folder / "config.yaml").write_text(CONFIG + settings)
    return ratereport("run", folder)


def after_edits(folder: Path) -> list[Result]:
    settings = "formats: [html]\ncommentary: {summary: summary.md}\n"
    folder.mkdir()
    (folder / "summary.md").write_text("A first draft.")
    build(folder, settings)

    def comment(at: int) -> Cost:
        (folder / "summary.md").write_text(f"Draft {at}.")
        return ratereport("run", folder)

    titles, comments = repeated(lambda at: build(folder, f"{settings}title: Draft {at}")), repeated(comment)
    return [
        *against_empty("The same as HTML, after a new title", titles, 3),
        *against_empty("The same as HTML, after new commentary", comments, 3),
    ]


def measure(folder: Path) -> list[Result]:
    if not PUBLIC.is_dir():
        return []
    whole = repeated(lambda at: build(folder / f"whole {at}"))
    results = against_empty("Scottish report", whole, 12, 1.5, values_lost(folder / "whole 0"))
    results += after_edits(folder / "edited")
    profiles = repeated(lambda at: build(folder / f"profiles {at}", "profiles: health_board\nformats: [html, pdf]"))
    return results + against_empty("14 Scottish profiles as HTML and PDF", profiles, 40)
