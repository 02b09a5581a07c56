"""Which of a file's spare columns matter: those that both files have, and those that tell rows apart."""

import re

import pandas as pd

from ratereport.config.document import as_written
from ratereport.domain.categories import group_ids, present, recode, stack
from ratereport.domain.errors import UserError, listed
from ratereport.domain.labels import ALL, key
from ratereport.domain.notes import Notes
from ratereport.inputs.columns.tidy import CODE_SUFFIX, TidyFile
from ratereport.inputs.tally import dimensions

# Columns whose levels are different quantities, not parts of one.
_NOT_PARTS = re.compile(r"units?|measures?(name)?|metrics?(name)?|indicators?|statistics?|variants?|freq|release")
_IDENTIFIER = re.compile(r"(series|vector|coordinate|row|record|obs|table)(code|key|no|number|name)?")


def align_names(files: list[TidyFile]) -> None:
    """Give each spare column one name across the files."""
    names: dict[str, str] = {}
    for file in files:
        renamed = {name: names.setdefault(key(name), name) for name in file.spare}
        if len(set(renamed.values())) == len(renamed):
            file.frame, file.spare = file.frame.rename(columns=renamed), list(renamed.values())


def in_both(events: list[TidyFile], population: list[TidyFile]) -> list[str]:
    """Spare columns of both the events and the population. They are joined on, though not reported."""
    files = [*events, *population]
    common = [name for name in files[0].spare if all(name in file.spare for file in files)]
    return [name for name in common if not _NOT_PARTS.fullmatch(key(name))] if population else []


def combine(files: list[TidyFile], keep: list[str]) -> pd.DataFrame:
    """The files as one frame, with the spare columns in `keep` and any that are needed to tell rows apart."""
    kept = {key(name) for name in keep}
    needed: set[str] = set()
    for file in files:
        # An identifier is no dimension: it gives way to the columns that say what the rows are.
        identifiers = [name for name in file.spare if _is_identifier(file.frame, name)]
        needed |= {name for name in file.spare if key(name) in kept and name not in identifiers}
        needed |= _telling_apart(file.frame, [name for name in file.spare if name not in needed], identifiers)
    frames = [file.frame.drop(columns=[name for name in file.spare if name not in needed]) for file in files]
    for name in dict.fromkeys(name for frame in frames for name in frame):
        for file, frame in zip(files, frames, strict=True):
            if name not in frame and name.endswith(CODE_SUFFIX):
                frame[name] = recode(frame[name.removesuffix(CODE_SUFFIX)], str)
            elif name not in frame:
                other = next(other.name for other in files if name in other.frame)
                raise UserError(
                    f"{file.name}: there is no `{name}` column, but {other} has one.\n"
                    "Give the files the same columns, using `columns`, `add` or `ignore`."
                )
    frame = stack(frames)
    # A column that says All in every row divides nothing.
    return frame.drop(columns=[name for name in dimensions(frame) if present(frame[name]) == [ALL]])


def _is_identifier(frame: pd.DataFrame, name: str) -> bool:
    """Whether a column numbers the rows or the series. Each of its many levels then has a single age."""
    if _IDENTIFIER.fullmatch(key(name)):
        return True
    levels = len(present(frame[name]))
    if "age" not in frame or levels < 2 * (ages := len(present(frame["age"]))) or ages < 2:
        return False
    return group_ids(frame, [name, "age"])[1] == levels


def _telling_apart(frame: pd.DataFrame, spare: list[str], identifiers: list[str]) -> set[str]:
    """Columns of different quantities are tried first, so that none can be hidden, and then the finest."""

    def order(name: str) -> tuple[bool, bool, int]:
        return name in identifiers, not _NOT_PARTS.fullmatch(key(name)), -len(frame[name].cat.categories)

    chosen = [name for name in dimensions(frame) if name not in spare]
    distinct = group_ids(frame, chosen)[1] if spare else len(frame)
    for name in sorted(spare, key=order):
        if distinct < len(frame) and (more := group_ids(frame, [*chosen, name])[1]) > distinct:
            chosen, distinct = [*chosen, name], more
    return set(chosen) & set(spare)


def check_sums(frame: pd.DataFrame, spare: list[str], sure: list[str], name: str, notes: Notes) -> None:
    """Say which spare columns are added up. Unless they are `sure` to be parts of a whole, warn or stop."""
    for column in spare:
        levels = sorted(set(present(frame[column])) - {ALL})
        if len(levels) < 2 or column.endswith(CODE_SUFFIX):
            continue
        text = f"{name}: the rows were added up over {column} ({listed(levels, most=4)})."
        mend = f"choose one with the file's `where: {{{as_written(column)}: {as_written(levels[0])}}}`"
        if key(column) in map(key, sure):
            notes.tell("files", text)
        elif _NOT_PARTS.fullmatch(key(column)) or any(re.match(r"(?i)tot(al)?[\W_]", level) for level in levels):
            raise UserError(
                f"{name}: the rows differ in `{column}` ({listed(levels)}), and these do not look like parts of "
                f"one whole.\nEither {mend}, or add them up with `data.sum_over: [{as_written(column)}]`."
            )
        else:
            notes.warn(
                "files", text, mend=f"If that is right, set `data.sum_over: [{as_written(column)}]`. If not, {mend}."
            )
