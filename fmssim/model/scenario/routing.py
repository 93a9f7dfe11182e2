"""The routing: every part's operations, and every operation's options."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS, InputError, refuse
from fmssim.model.ticks import Floats, Ints

COLUMNS = ("part", "operation", "machine", "tool", "time")
CHANGEOVER_COLUMNS = ("setup", "family")
NO_TOOL = NO_FAMILY = -1

_NUMBER = re.compile(r"(\d{1,30})")
_DECIMAL = re.compile(r"\d{1,15}(\.\d{1,15})?")


@dataclass(frozen=True, eq=False, repr=False)
class Routing:
    """Operations are numbered part by part, and options operation by operation.

    Part p has operations `part_start[p]:part_start[p + 1]`, and operation i has options
    `option_start[i]:option_start[i + 1]`. Times are in the user's unit. `option_setup` and
    `option_family`, a number in `families` or NO_FAMILY, are None unless some option has one.
    """

    parts: tuple[str, ...]
    operations: tuple[str, ...]
    machines: tuple[str, ...]
    tools: tuple[str, ...]
    part_start: Ints
    option_start: Ints
    option_machine: Ints
    option_tool: Ints
    option_time: Floats
    option_setup: Floats | None = None
    families: tuple[str, ...] = ()
    option_family: Ints | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Routing) and all(
            np.array_equal(getattr(self, field.name), getattr(other, field.name))
            for field in fields(self)
        )

    def __hash__(self) -> int:
        return hash((self.parts, self.operations, self.machines, self.tools))

    def __repr__(self) -> str:
        return f"<Routing: {len(self.parts)} parts, {len(self.operations)} operations>"

    def to_frame(self) -> pd.DataFrame:
        """The routing as a table with a row for each option, which `load` reads back.

        A blank tool means that none is needed. The column `sequence` is added only if the
        operations' labels alone would give another order.
        """
        operation = np.repeat(np.arange(len(self.operations)), np.diff(self.option_start))
        part = np.repeat(np.arange(len(self.parts)), np.diff(self.part_start))[operation]
        frame = pd.DataFrame(
            {
                "part": np.array(self.parts, dtype=object)[part],
                "operation": np.array(self.operations, dtype=object)[operation],
                "machine": np.array(self.machines, dtype=object)[self.option_machine],
                "tool": np.array((*self.tools, ""), dtype=object)[self.option_tool],
                "time": self.option_time,
            }
        )
        if self.option_setup is not None:
            frame["setup"] = self.option_setup
        if self.option_family is not None:
            frame["family"] = np.array((*self.families, ""), dtype=object)[self.option_family]
        owner = np.repeat(np.arange(len(self.parts)), np.diff(self.part_start))
        if _run_order(owner, self.part_start, list(self.operations)) != list(range(len(owner))):
            frame["sequence"] = operation - self.part_start[part] + 1
        return frame


def natural_key(name: str) -> list[str | int]:
    """Sorts m2 before m10."""
    return [int(piece) if i % 2 else piece for i, piece in enumerate(_NUMBER.split(name))]


def build_routing(
    names: Sequence[ArrayLike],
    times: ArrayLike,
    source: str = "",
    rows: ArrayLike | None = None,
    problems: Sequence[tuple[int, str]] = (),
    *,
    setups: ArrayLike | None = None,
    families: ArrayLike | None = None,
) -> Routing:
    """Validate a table given as columns: part, operation, machine and tool as text, and times.

    `rows` are the row numbers that messages give. A repeated option counts once. `problems` are
    those of rows that a reader left out, by row number; they are reported with the rest.
    `setups` are times, and `families` are text with a blank for none.
    """
    time = np.asarray(times, dtype=np.float64)
    if not time.size and not problems:
        remedy = "add rows with the columns part, operation, machine, tool and time"
        refuse(source, [f"the routing has no rows; {remedy}"])
    limits.check_limit(time.size, limits.OPTIONS, "options", source)
    row = np.arange(1, time.size + 1) if rows is None else np.asarray(rows)
    codes, labels = zip(*map(_factorize, names), strict=True)
    table = pd.DataFrame(dict(zip(COLUMNS, (*codes, time), strict=True))).set_index(row)
    text = dict(zip(COLUMNS[:4], (list(map(str, found)) for found in labels), strict=True))
    if setups is not None and np.any(setups):
        table["setup"] = np.asarray(setups, dtype=np.float64)
    if families is not None and any(np.asarray(families, dtype=object)):
        table["family"], found = _factorize(families)
        text["family"] = list(map(str, found))
    repeated = table.duplicated(list(COLUMNS[:4]), keep=False).to_numpy()
    _check_rows(table, table[repeated].drop_duplicates(), text, source, problems)
    table = table.drop_duplicates() if repeated.any() else table

    pair, pairs = pd.factorize(table["part"].to_numpy() * len(labels[1]) + table["operation"])
    limits.check_limit(len(pairs), limits.OPERATIONS, "operations", source)
    limits.check_limit(len(text["machine"]), limits.MACHINES, "machines", source)
    part, label = np.divmod(np.asarray(pairs), len(labels[1]))
    part_start = _starts(part)
    ranked = _run_order(part, part_start, [text["operation"][code] for code in label])
    operation = np.argsort(ranked)[pair]
    by_operation = np.argsort(operation, kind="stable")
    machines, machine = _renumber(text["machine"], table["machine"].to_numpy())
    tools, tool = _renumber(text["tool"], table["tool"].to_numpy())
    setup = table["setup"].to_numpy()[by_operation] if "setup" in table else None
    family_names: tuple[str, ...] = ()
    family = None
    if "family" in table:
        family_names, family = _renumber(text["family"], table["family"].to_numpy()[by_operation])
    return Routing(
        parts=tuple(text["part"]),
        operations=tuple(text["operation"][code] for code in label[ranked]),
        machines=machines,
        tools=tools,
        part_start=part_start,
        option_start=_starts(operation),
        option_machine=machine[by_operation],
        option_tool=tool[by_operation],
        option_time=table["time"].to_numpy()[by_operation],
        option_setup=setup,
        families=family_names,
        option_family=family,
    )


def _factorize(column: ArrayLike) -> tuple[Ints, Any]:
    coded = isinstance(column, pd.Categorical)
    return pd.factorize(column if coded else np.asarray(column, dtype=object))  # type: ignore[arg-type]


def _starts(groups: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(np.bincount(groups))]).astype(np.int64)


def _renumber(names: list[str], codes: Ints) -> tuple[tuple[str, ...], Ints]:
    ordered = tuple(sorted(filter(None, names), key=natural_key))
    index = {name: i for i, name in enumerate(ordered)}
    return ordered, np.array([index.get(name, NO_TOOL) for name in names], dtype=np.int64)[codes]


def _run_order(part: Ints, part_start: Ints, labels: list[str]) -> list[int]:
    """Operations part by part: in numeric order where labels differ only in a number."""
    in_file_order = np.argsort(part, kind="stable").tolist()
    keys = {label: natural_key(label) for label in set(labels)}
    ranked: list[int] = []
    for first, last in pairwise(part_start):
        operations = in_file_order[first:last]
        pieces = [keys[labels[i]] for i in operations]
        # 1.1 beside 1.10 shows that the labels are section numbers, not decimals.
        if len({float(labels[i]) for i in operations if _DECIMAL.fullmatch(labels[i])}) == len(
            operations
        ):
            operations.sort(key=lambda i: float(labels[i]))
        elif len({tuple(piece[::2]) for piece in pieces}) == 1:
            varying = sum(len(set(column)) > 1 for column in zip(*pieces, strict=True))
            if varying == 1:
                operations.sort(key=lambda i: keys[labels[i]])
        ranked += operations
    return ranked


def _check_rows(
    table: pd.DataFrame,
    repeated: pd.DataFrame,
    text: dict[str, list[str]],
    source: str,
    known: Sequence[tuple[int, str]],
) -> None:
    found, total = list(known), len(known)

    def add_problems(bad: "pd.Series[bool]", problem: str, column: str = "time") -> None:
        nonlocal total
        if not bad.any():
            return
        total += int(bad.sum())
        for row, time in table[column][bad].head(MAX_PROBLEMS).items():
            found.append((int(str(row)), problem.format(time=time)))

    if (table[list(text)] < 0).any(axis=None):
        raise InputError("routing names must be text; write a missing tool as ''")
    for column in COLUMNS[:3]:
        if "" in text[column]:
            add_problems(
                table[column] == text[column].index(""), f"the {column} is blank; fill it in"
            )
    time = table["time"]
    add_problems(time.isna(), "the time is blank or not a number; give a number of 0 or more")
    add_problems(time < 0, "the time {time:g} is negative; give a number of 0 or more")
    add_problems(
        time > limits.TIME,
        f"the time {{time:g}} exceeds the limit of {limits.TIME:,}; "
        "leave out an option that cannot be used, or use a larger time unit",
    )
    if "setup" in table:
        setup = table["setup"]
        remedy = "give a number of 0 or more, or leave it blank"
        add_problems(setup.isna(), f"the setup time is not a number; {remedy}", "setup")
        add_problems(setup < 0, f"the setup time {{time:g}} is negative; {remedy}", "setup")
        add_problems(
            setup > limits.TIME,
            f"the setup time {{time:g}} exceeds the limit of {limits.TIME:,}; "
            "use a larger time unit",
            "setup",
        )
    if repeated.empty:
        refuse_rows(source, found, total)
        return
    valid = repeated[repeated["time"] >= 0]
    conflicting = valid[valid.duplicated(list(COLUMNS[:4]), keep=False)]
    groups = conflicting.groupby(list(COLUMNS[:4]), sort=False)
    total += groups.ngroups
    for (codes, group), _ in zip(groups, range(MAX_PROBLEMS), strict=False):
        part, operation, machine, tool = (
            text[column][int(str(code))] for column, code in zip(COLUMNS, codes, strict=False)
        )
        pair = f"{machine} with {tool}" if tool else machine
        found.append(
            (
                group.index[1],
                f"{part} operation {operation} on {pair} {_difference(group, text)} "
                f"in row {group.index[0]}; keep one of the two rows",
            )
        )
    refuse_rows(source, found, total)


def _difference(rows: pd.DataFrame, text: dict[str, list[str]]) -> str:
    """How the second of an option's rows differs from the first."""
    there, here = rows.iloc[0], rows.iloc[1]
    if here["time"] != there["time"]:
        return f"takes {here['time']:g} here but {there['time']:g}"
    if here.get("setup") != there.get("setup"):
        return f"has the setup time {here['setup']:g} here but {there['setup']:g}"
    own, other = (text["family"][int(row["family"])] for row in (here, there))
    return f"has the family '{own}' here but '{other}'"


def refuse_rows(source: str, problems: Sequence[tuple[int, str]], total: int | None = None) -> None:
    """Raise one error that lists the problems of the first rows; do nothing if there are none."""
    first = sorted(problems, key=lambda problem: problem[0])[:MAX_PROBLEMS]
    refuse(source, [f"row {row}: {text}" for row, text in first], total or len(problems))
