"""The command line. Each command imports what it needs when it runs, so that start-up stays quick."""

import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from ratereport.domain.errors import NO_ROOM, UserError, WarningsUnderStrict

app = typer.Typer(
    help="Surveillance reports with standardised rates, from raw counts and one config file.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
ConfigPath = Annotated[Path, typer.Argument(help="The config file.")]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ratereport {version('ratereport')}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    pass


@app.command()
def run(
    context: typer.Context,
    config: ConfigPath = Path("config.yaml"),
    strict: Annotated[bool, typer.Option("--strict", help="Fail, and publish nothing, on any warning.")] = False,
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the jobs to Slurm.")] = False,
    show: Annotated[bool, typer.Option("--open", help="Open the report when it is built.")] = False,
) -> None:
    """Build the report. Arguments after -- go to Snakemake."""
    from ratereport.config.project import load_project
    from ratereport.pipeline import runner

    project = load_project(config)
    code = runner.run(project, context.obj, strict, slurm)
    if show and not code:
        runner.open_report(project.output / "report")
    raise typer.Exit(code)


@app.command()
def check(config: ConfigPath = Path("config.yaml")) -> None:
    """Read the config and data and say what was understood. Nothing is built."""
    from ratereport.config.project import load_project
    from ratereport.pipeline.check import check_project

    print(check_project(load_project(config)))


@app.command()
def where(config: ConfigPath = Path("config.yaml")) -> None:
    """Print the folder that the report is published to."""
    from ratereport.config.project import load_project

    print(load_project(config).output / "report")


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(help="The folder for the new project.")],
    example: Annotated[str | None, typer.Option(help="The example to start from. By default, road-deaths.")] = None,
    files: Annotated[
        list[Path] | None,
        typer.Option("--from", metavar="FILE...", help="Your files, or folders of them, to draft a config from."),
    ] = None,
    more_files: Annotated[list[Path] | None, typer.Argument(hidden=True, metavar="FILE")] = None,
) -> None:
    """Start a project from a bundled example, or from your own files."""
    from ratereport.pipeline.starter import start_from_files, start_project

    if (files and example) or (more_files and not files):
        raise UserError(
            "Write either `ratereport init FOLDER --example NAME` or `ratereport init FOLDER --from FILE...`."
        )
    if files:
        print(start_from_files(folder, [*files, *(more_files or [])]))
    else:
        print(start_project(folder, example or "road-deaths"))


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(help="The earlier report's folder.")],
    new: Annotated[Path, typer.Argument(help="The later report's folder.")],
) -> None:
    """Say what changed between two published reports."""
    from ratereport.pipeline.editions.changes import changes
    from ratereport.pipeline.editions.edition import Edition
    from ratereport.pipeline.editions.summary import describe

    print(describe(changes(Edition.open(old), Edition.open(new))))


@app.command(hidden=True)
def stage(context: typer.Context, name: str) -> None:
    """Run one job of the workflow: `stage NAME -- INPUT... --to OUTPUT...`."""
    _run_job(name, context.obj)
    # Unloading the libraries would take longer than many a job.
    os._exit(0)


@app.command(hidden=True)
def stages(ready_for: str = "") -> None:
    """Run the jobs that Snakemake sends, one after another."""
    from ratereport.pipeline.workers import work

    if ready_for:
        import_module(f"ratereport.pipeline.stages.{ready_for}")
    work(_run_job)
    os._exit(0)


def _run_job(name: str, paths: list[str]) -> None:
    # Imports and page layout make many objects and little garbage.
    gc.set_threshold(100_000)
    from ratereport.pipeline.job import run_stage

    at = paths.index("--to")
    run_stage(name, [*map(Path, paths[:at])], [*map(Path, paths[at + 1 :])])
    sys.stdout.flush()
    sys.stderr.flush()


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:]
    split = arguments.index("--") if "--" in arguments else len(arguments)
    try:
        app(arguments[:split], prog_name="ratereport", obj=arguments[split + 1 :])
    except UserError as error:
        print(error, file=sys.stderr)
        sys.exit(3 if isinstance(error, WarningsUnderStrict) else 2)
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        print(f"There is no room to write ({error.strerror}). Free some space, and run again.", file=sys.stderr)
        sys.exit(1)
