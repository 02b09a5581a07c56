"""The default report, from nothing and with nothing to do."""

from pathlib import Path

from measure import Result, against_empty, ratereport, repeated


def measure(folder: Path) -> list[Result]:
    projects = [folder / str(number) for number in range(3)]
    for project in projects:
        ratereport("init", project)
    first, again = (repeated(lambda at: ratereport("run", projects[at])) for _ in range(2))
    return against_empty("Default build", first, 8, 1) + against_empty("Rerun with nothing to do", again, 2)
