"""The default report, from nothing and with nothing to do."""

from pathlib import Path

from measure import Result, against_empty, median, ratereport


def measure(folder: Path) -> list[Result]:
    projects = [folder / str(number) for number in range(3)]
    for project in projects:
        ratereport("init", project)
    first = median([ratereport("run", project) for project in projects])
    again = median([ratereport("run", project) for project in projects])
    return against_empty("Default build", first, 8, 1) + against_empty("Rerun with nothing to do", again, 2)
