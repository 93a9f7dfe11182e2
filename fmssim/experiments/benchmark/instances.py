"""The instances that a folder's bounds.csv lists."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from fmssim.formats import load, read_rows
from fmssim.formats.scenario.routing_source import instance_names
from fmssim.model.errors import InputError, refuse, suggest
from fmssim.model.scenario import Scenario

BOUNDS_FILE = "bounds.csv"
BOUNDS = ("lower", "upper")


class Instance(NamedTuple):
    """`lower` is a proved bound and `upper` the best known value; either may be unknown."""

    name: str
    scenario: Scenario
    lower: float | None
    upper: float | None


def read_instances(
    folder: Path,
    only: Sequence[str] = (),
    format: str | None = None,
    warn: Callable[[str], None] = lambda text: None,
) -> list[Instance]:
    """The instances whose names match a pattern in `only`, or all. Their files are read now.

    `warn` gets the warnings of bounds.csv and of those files.
    """
    path = folder / BOUNDS_FILE
    if not path.is_file():
        raise InputError(
            f"{folder}: there is no {BOUNDS_FILE} here; name a folder that has one, "
            "with the columns instance,file,lower,upper"
        )
    rows = read_rows(path, ("instance", "file", *BOUNDS), warn)
    refuse(str(path), _problems(rows))
    instances = [
        Instance(
            row["instance"],
            _scenario(folder, row, format),
            *(_bound(row[column]) for column in BOUNDS),
        )
        for row in _matching(rows, only, str(path))
    ]
    for warning in dict.fromkeys(w for each in instances for w in each.scenario.warnings):
        warn(warning)
    return instances


def _scenario(folder: Path, row: dict[str, str], format: str | None) -> Scenario:
    """Of a file with several instances, the row's `number`, or else the one with its name."""
    path = folder / row["file"]
    options = {"read.form": row["form"]} if row.get("form") else {}
    format = row.get("format") or format
    if row.get("number"):
        return load(path, options | {"read.instance": row["number"]}, format=format)
    try:
        return load(path, options, format=format)
    except InputError:
        names = instance_names(path)
        if len(names) < 2:
            raise
        if row["instance"].casefold() not in map(str.casefold, names):
            raise InputError(
                f"{folder / BOUNDS_FILE}: {row['file']} holds {len(names):,} instances, "
                f"and none is named '{row['instance']}'; give its number in a column `number`"
            ) from None
    return load(path, options | {"read.instance": row["instance"]}, format=format)


def _bound(text: str) -> float | None:
    """None for a blank, and NaN for anything else that is not a number."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return math.nan if text else None
    return int(number) if number.is_integer() else number


def _problems(rows: list[dict[str, str]]) -> list[str]:
    if not rows:
        return ["it lists no instance; add a row for each"]
    counts = Counter(row["instance"] for row in rows)
    problems = [f"'{name}' is listed {n} times; keep one" for name, n in counts.items() if n > 1]
    for row in rows:
        name, (lower, upper) = row["instance"], (_bound(row[column]) for column in BOUNDS)
        if not (name and row["file"]):
            problems.append(f"the row of '{name or row['file']}' needs both an instance and a file")
        problems += [
            f"{name}: the {column} '{row[column]}' is not a number; correct it"
            for column, bound in zip(BOUNDS, (lower, upper), strict=True)
            if bound is not None and not math.isfinite(bound)
        ]
        if lower is not None and upper is not None and lower > upper:
            problems.append(f"{name}: lower {lower} is above upper {upper}; correct one of them")
    return problems


def _matching(rows: list[dict[str, str]], only: Sequence[str], source: str) -> list[dict[str, str]]:
    def matches(name: str, pattern: str) -> bool:
        return name == pattern or fnmatchcase(name.casefold(), pattern.casefold())

    names = [row["instance"] for row in rows]
    unmatched = [pattern for pattern in only if not any(matches(name, pattern) for name in names)]
    refuse(source, [f"no instance matches '{p}'; {suggest(p, names)}" for p in unmatched])
    return [row for row in rows if not only or any(matches(row["instance"], p) for p in only)]
