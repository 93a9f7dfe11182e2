"""A table whose columns come in pairs: `Machine 1, Time 1, Machine 2, Time 2`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from fmssim.formats.routing.form_choice import PAIR_ORDERS, FormChoice
from fmssim.formats.routing.form_words import (
    common_kind,
    is_zero,
    kind_of,
    label_kind,
    machine_number,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.long_grid import Option, Rewritten, long_grid
from fmssim.formats.routing.forms.part_rows import PartRows
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import folded, heading_of, is_unrelated
from fmssim.formats.text.names import quoted_list
from fmssim.model.errors import InputError

Columns = dict[str, list[int]]

_FIELDS = ("setup", "time", "tool", "machine")  # "Machine 1 time" is a time
_NUMBER = re.compile(r"\d+")
_ORDINAL = re.compile(
    r"\d+(st|nd|rd|th)?|\b(first|second|third|fourth|fifth|sixth)\b|(?-i:[ _][A-Z]$)", re.IGNORECASE
)
_PADDING = ("0", "-1")


def pairs_form(table: PartRows, form: FormChoice) -> Rewritten | None:
    """The pairs are a part's steps; beside a column of operations, they are its choices."""
    operation = operation_column(table)
    columns = _by_heading(table, operation is not None)
    warnings: list[str] = []
    is_numbered = common_kind(table.headings[at] for at in columns["time"]) == "time"
    if len(columns["machine"]) < 2 or (len(columns["time"]) < 2 and not is_numbered):
        if operation is not None or not (found := _by_content(table, form)):
            return None
        columns, warnings = found
    machines, times = columns["machine"], columns["time"]
    if len(machines) != len(times):
        raise InputError(
            f"{table.grid.source}: {len(machines)} columns name machines, but {len(times)} "
            "contain times; give each machine column a time column"
        )
    columns = {field: found for field, found in columns.items() if len(found) == len(times)}
    if common_kind(table.upper[at] for at in machines) == "part":
        return _part_columns(table, columns, form)
    if operation is None and table.repeats_parts():
        raise InputError(
            f"{table.grid.source}: a part has no name or has several rows; give each part one "
            "row, or add a column `operation` if the machines in a row are alternatives"
        )
    noun = "step" if operation is None else "choice"
    used = {
        at: (field, f"of {noun} {number}")
        for field, found in columns.items()
        for number, at in enumerate(found, 1)
    }
    labels = None
    if operation is not None:
        if table.having("machine"):
            further = quoted_list([table.headings[at] for at in machines[1:]])
            warnings.append(
                f"alternative machines are read from {further}; to ignore them, give --form long"
            )
        used[operation], labels = ("operation", ""), filled_down(table.cells[:, operation].tolist())
    return long_grid(table, _options(table, columns, labels), used, warnings, form)


def operation_column(table: PartRows) -> int | None:
    """The column that says which operation of its part a row is."""
    found = table.having("operation")
    counts = [at for at in found if table.headings[at].casefold().endswith("operations")]
    return next((at for at in found if table.repeats_parts() or at not in counts), None)


def filled_down(cells: list[str]) -> list[str]:
    above = ""
    return [above := cell or above for cell in cells]


def named_machine(cell: str) -> str:
    """A blank for a mark such as `n/a`. Beside a time, `M` and `X` are names."""
    return "" if marks_no_option(cell) and cell.casefold() not in ("m", "x") else cell


def visits_each_once(rows: list[list[str]]) -> bool:
    """Whether all rows hold the same numbers from 0 or 1 up, each once."""
    size = len(rows[0])
    wanted = [{str(number) for number in range(first, first + size)} for first in (0, 1)]
    return size > 1 and any(
        all(len(r) == size and set(map(machine_number, r)) == own for r in rows) for own in wanted
    )


def _by_heading(table: PartRows, has_operations: bool) -> Columns:
    columns: Columns = defaultdict(list)
    for at in table.others:
        heading, upper = table.headings[at], table.upper[at]
        if has_operations and len(_NUMBER.sub("", heading_of(heading).name).strip("-_ ")) < 3:
            continue  # m1 and t1 are a machine and a tool of the wide form
        kinds = mentioned_kinds(re.sub(r"(?i)^second ", "", heading)) or (kind_of(heading),)
        if re.fullmatch(r"[pP]\W?\d+", heading) or (
            kinds == ("operation",) and heading_of(heading).unit
        ):
            kinds = ("time",)
        above = mentioned_kinds(upper)
        if not set(kinds) & set(_FIELDS) or ("time" in above and not label_kind(upper)):
            kinds = ("machine",) if above == ("route",) else above
        field = next((field for field in _FIELDS if field in kinds), "")
        if not field and label_kind(heading) == "operation" and not has_operations:
            field = "step"
        if field and (field == "setup" or not is_unrelated(heading)):
            columns[field].append(at)
    if not columns["machine"] and len(columns["step"]) == len(columns["time"]):
        columns["machine"] = columns["step"]
    columns.pop("step", None)
    for field, found in columns.items():
        alike = _alike(table, found)
        numbers = [tuple(map(int, _NUMBER.findall(table.headings[at][:80]))) for at in alike]
        columns[field] = [at for _, at in sorted(zip(numbers, alike, strict=True))]
    return columns


def _alike(table: PartRows, columns: list[int]) -> list[int]:
    """The most whose headings differ only in a number. `Machine` and `Machine name` are no two."""
    groups = defaultdict(list)
    for at in columns:
        stem = folded(_ORDINAL.sub("", heading_of(table.headings[at]).name))
        groups[stem].append(at)
    return max(groups.values(), key=len, default=[])


def _by_content(table: PartRows, form: FormChoice) -> tuple[Columns, list[str]] | None:
    """Pairs under no headings, or under one heading each."""
    run = [at for at in table.others if not heading_of(table.headings[at]).fields or at == 1]
    headed = [bool(table.headings[at]) for at in run]
    if len(run) < 4 or len(run) % 2 or any(headed[1::2]):
        return None
    sides = run[::2], run[1::2]
    order = form.given(PAIR_ORDERS)
    rows = [table.cells[:, side].tolist() for side in sides]
    named = [not any(is_time(c) for row in side for c in row) for side in rows]
    likely = named if any(named) else list(map(visits_each_once, rows))
    if not order and (not any(likely) or all(named)):
        return None
    is_swapped = form.use(PAIR_ORDERS) == "time-first" if order else likely == [False, True]
    columns = {"machine": sides[is_swapped], "time": sides[not is_swapped]}
    if order or any(named):
        return columns, []
    own, other = PAIR_ORDERS[is_swapped], PAIR_ORDERS[not is_swapped]
    warning = (
        f"the numbers are read as pairs of a machine and a time; give --form {own} to confirm, "
        f"--form {other} to swap them, or --form flow-shop to read them all as times"
    )
    return columns, [warning]


def _options(table: PartRows, columns: Columns, labels: list[str] | None) -> Iterator[Option]:
    """A short route may be filled up with zeros, if no machine has that number."""
    machines, times = table.cells[:, columns["machine"]], table.cells[:, columns["time"]]
    working = {m for m, time in zip(machines.flat, times.flat, strict=True) if time not in _PADDING}
    for row, cells in enumerate(table.cells.tolist()):
        for step, at in enumerate(columns["time"]):
            own = {field: cells[found[step]] for field, found in columns.items()}
            machine, time = own["machine"], own["time"]
            is_padding = machine in _PADDING and machine not in working
            has_none = marks_no_option(machine) and (marks_no_option(time) or is_zero(time))
            if not (is_padding or has_none):
                own["machine"] = named_machine(machine)
                yield Option(row, at, labels[row] if labels else str(step + 1), **own)


def _part_columns(table: PartRows, columns: Columns, form: FormChoice) -> Rewritten:
    """Each part has its pair of columns, and its steps go down."""
    parts = [table.upper[at] for at in columns["machine"]]
    used = {
        at: (field, f"of {part}")
        for field, found in columns.items()
        for part, at in zip(parts, found, strict=True)
    }
    part_of = dict(zip(columns["time"], parts, strict=True))
    labels = [str(number) for number in range(1, len(table.cells) + 1)]
    options = [o._replace(part=part_of[o.column]) for o in _options(table, columns, labels)]
    if table.part is not None:
        used[table.part] = ("", "the steps are read in the order of the rows")
    return long_grid(replace(table, part=None), options, used, [], form)
