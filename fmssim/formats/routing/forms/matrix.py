"""A matrix of times, with a row for each part and a column for each machine, or the reverse."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from fmssim.formats.routing.form_choice import DIRECTIONS, LAYOUTS, FormChoice
from fmssim.formats.routing.form_words import (
    common_kind,
    is_general_time,
    is_other_field,
    is_property,
    is_zero,
    kind_of,
    label_kind,
    machine_name,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.long_grid import Option, Rewritten, long_grid
from fmssim.formats.routing.forms.operation_rows import check_operation_codes, operation_rows
from fmssim.formats.routing.forms.part_rows import PartRows
from fmssim.formats.tables.grid import map_distinct
from fmssim.formats.text.headings import heading_of
from fmssim.formats.text.names import DASHES, name_in, quoted_list
from fmssim.model import limits
from fmssim.model.errors import InputError


def time_columns(table: PartRows) -> list[int]:
    """The columns that may each hold the times of one machine, or of one step."""
    timed = [at for at in table.others if table.holds_times(at) or _is_numbered(table, at)]
    if not any(table.headings):
        return timed
    taken = {at for field in table.named for at in table.having(field)}
    return [at for at in timed if at not in taken and _may_name_machine(table.headings[at])]


def with_parts_in_rows(table: PartRows, form: FormChoice) -> tuple[PartRows, bool]:
    """The table, turned if its parts are columns; and whether its labels or the user said so."""
    columns = time_columns(table)
    if not columns:
        return table, True
    if direction := form.use(DIRECTIONS):
        return table.turned(columns) if direction == "part-columns" else table, True
    across = common_kind(table.headings[at] for at in columns)
    down = "" if table.part is None else common_kind(table.parts[:50])
    corner = () if table.part is None else mentioned_kinds(table.headings[table.part])
    if across == "part" and down != "part":
        if corner == ("part",) and down != "machine" and table.headings[columns[0]][0] == "p":
            return table, True  # p1 and p2 are processing times
        return table.turned(columns), True
    if across == "machine" or down == "part":
        return table, True
    if table.part is not None and any(label_kind(name) == "part" for name in table.parts[:50]):
        return table, False
    if down == "machine" or corner[:1] == ("machine",):
        return table.turned(columns), True
    if corner[:1] == ("part",) or across == "operation":
        # Textbooks also write "Job" in front of a row of jobs A, B, C or 1, 2, 3.
        is_short = all(len(table.headings[at]) < 3 for at in columns) and not across
        return table, not (is_short and len(corner) == 1 and len(table.parts[0]) > 2 and not down)
    if corner[:1] == ("operation",) and len(columns) > 1 and not _is_coded(table):
        return table.turned(columns), False
    return table, False


def matrix_form(table: PartRows, form: FormChoice) -> Rewritten | None:
    """None if the table is no matrix of times."""
    is_asked = bool(form.given(LAYOUTS) or form.given(DIRECTIONS))
    if not is_asked and (_is_list(table) or _is_from_to(table)):
        return None
    table, is_settled = with_parts_in_rows(table, form)
    columns = time_columns(table)
    if not columns or not any(table.samples[at] for at in columns):
        return None
    if not is_asked and not _is_plausible(table, columns):
        return None
    layout = form.use(LAYOUTS)
    if not layout:
        check_operation_codes(table)
    if layout in ("wide", "operation-codes") or (not layout and table.repeats_parts()):
        return operation_rows(table, columns, layout)
    if table.repeats_parts():
        raise InputError(
            f"{table.grid.source}: a part has no name or has several rows, but --form {layout} "
            "needs one row for each part; correct the names, or give --form wide"
        )
    _check_unheaded(table, columns)
    limits.check_limit(len(columns), limits.MACHINES, "machines", table.grid.source)
    columns = table.in_step_order(columns)
    machines = {at: _machine(table, at, number) for number, at in enumerate(columns, 1)}
    setups = _setup_columns(table, machines)
    used = {at: ("time", f"on {machine}") for at, machine in machines.items()}
    used |= {setup: ("setup", f"on {machines[at]}") for at, setup in setups.items()}
    warnings = list(_guesses(table, list(machines.values()), layout, is_settled))
    if form.zero is None and map_distinct(table.cells[:, columns], is_zero, bool).any():
        warnings.append(
            "a 0 is read as taking no time; if the part skips that machine, give --zero cannot"
        )
    if not layout:
        warnings += _passed_machines(table, machines)
    options = _options(table, machines, setups, layout == "parallel")
    return long_grid(table, options, used, warnings, form)


def _is_numbered(table: PartRows, column: int) -> bool:
    return label_kind(table.headings[column]) == "machine"


def _is_coded(table: PartRows) -> bool:
    return all(len(re.findall(r"\d", name)) > 1 for name in table.parts)


def _may_name_machine(heading: str) -> bool:
    if label_kind(machine_name(heading)) in ("machine", "operation", "part", "time"):
        return True
    is_general = heading_of(heading).rank("time") is not None or kind_of(heading) == "machine"
    is_general &= len(heading) > 1
    return bool(heading) and not (is_other_field(heading) or is_property(heading) or is_general)


def _is_list(table: PartRows) -> bool:
    """A long form, whatever it lacks; or a table of words and numbers, none of them known."""
    if table.having("machine") or table.having("time"):
        return True
    corner = () if table.part is None else mentioned_kinds(table.headings[table.part])
    names = [machine_name(table.headings[at]) for at in time_columns(table)]
    return not (corner or common_kind(names) or all(map(table.holds_times, table.others)))


def _is_from_to(table: PartRows) -> bool:
    """A table of travel or changeover times has the same names down and across."""
    headings = {table.headings[at] for at in table.others}
    if table.part is not None and heading_of(table.headings[table.part]).rank("from") is not None:
        return True
    if len(headings) > 1 and headings <= set(table.parts) and not "".join(headings).isdecimal():
        return True
    cells = table.cells[:, table.others]
    diagonal = cells.diagonal() if cells.shape[0] == cells.shape[1] > 1 else ["1"]
    return all(is_zero(cell) or marks_no_option(cell) for cell in diagonal) and len(diagonal) > 2


def _is_plausible(table: PartRows, columns: list[int]) -> bool:
    """Without labels such as M1, the numbers may be those of a long form in unknown words."""
    names = [machine_name(table.headings[at]) for at in columns]
    numbered = [name for name in names if name[-1:].isdecimal()]
    kinds = [label_kind(name) == "machine" for name in numbered]
    if len(kinds) > 3 and all(kinds[::2]) != all(kinds[1::2]) and 2 * sum(kinds) == len(kinds):
        return False  # pairs such as "Machine 1, Rate 1"
    if common_kind(names) == "machine" or (common_kind(names) and len(columns) > 1):
        return True
    headings = [table.headings[at] for at in table.others]
    texts = [table.headings[at] for at in table.others if not table.holds_times(at)]
    if any(map(is_general_time, headings)) or any("machine" in mentioned_kinds(h) for h in texts):
        return False
    between = [at for at in set(table.others) - set(columns) if columns[0] < at < columns[-1]]
    if len(columns) < 2 or not all(map(table.holds_times, between)):
        return False
    cells = table.cells[:, columns]
    has_gaps = map_distinct(cells, lambda cell: marks_no_option(cell) or is_zero(cell), bool).any()
    if table.part is None:
        runs = [len(list(run)) for _, run in groupby(cells[:, 0])]
        is_sorted = len(runs) == len(set(cells[:, 0])) < len(cells)
        return len(cells) > 1 and not (is_sorted and 3 <= len(columns) <= 5)
    is_known = "part" in mentioned_kinds(table.headings[table.part])
    return not table.repeats_parts() or (bool(has_gaps) and is_known)


def _check_unheaded(table: PartRows, columns: list[int]) -> None:
    for at in table.others:
        if at > columns[-1] and not table.headings[at] and table.holds_times(at):
            row = table.rows[table.cells[:, at].astype(bool).argmax(), at]
            raise InputError(
                f"{table.grid.source}: row {row}: the row has more cells than the header; add the "
                "missing heading, or put quotes around a number that contains the delimiter"
            )


def _machine(table: PartRows, column: int, number: int) -> str:
    return name_in(machine_name(table.headings[column])) or f"m{number}"


def _setup_columns(table: PartRows, machines: dict[int, str]) -> dict[int, int]:
    """For the column of a machine's times, that of its setups, as in `M1 setup`."""
    setups: dict[int, list[int]] = defaultdict(list)
    for at in table.others:
        if at not in machines and "setup" in mentioned_kinds(table.headings[at]):
            words = f" {heading_of(table.headings[at]).name.replace('_', ' ')} "
            for column, machine in machines.items():
                if f" {machine.replace('_', ' ')} " in words:
                    setups[column] += [at] * (table.units[at] in ("", table.units[column]))
    return {column: found[0] for column, found in setups.items() if len(found) == 1}


def _options(
    table: PartRows, machines: dict[int, str], setups: dict[int, int], is_parallel: bool
) -> Iterator[Option]:
    columns = list(machines)
    skipped = map_distinct(table.cells[:, columns], marks_no_option, bool)
    limits.check_limit(int((~skipped).sum()), limits.OPTIONS, "options", table.grid.source)
    for row, step in np.argwhere(~skipped).tolist():
        at = columns[step]
        setup = table.cells[row, setups[at]] if at in setups else ""
        operation = "1" if is_parallel else str(step + 1)
        yield Option(row, at, operation, machines[at], table.cells[row, at], setup=setup)


def _passed_machines(table: PartRows, machines: dict[int, str]) -> Iterator[str]:
    """A blank may also be a time that was forgotten."""
    columns = list(machines)
    is_blank = map_distinct(
        table.cells[:, columns], lambda c: marks_no_option(c) and c not in DASHES, bool
    )
    for row, step in np.argwhere(is_blank)[:1].tolist():
        at = columns[step]
        yield (
            f"row {table.rows[row, at]}: {table.parts[row]:.30} has no time on {machines[at]}, so "
            "it skips that machine; write - in the cell to avoid this warning"
        )


def _guesses(table: PartRows, machines: list[str], layout: str, is_settled: bool) -> Iterator[str]:
    if not layout:
        yield (
            f"read as a flow shop, in which each part visits {quoted_list(machines)} in that "
            "order; to confirm, give --form flow-shop, or give --form parallel if each part has "
            "one operation on any of them"
        )
    if not is_settled:
        own, other = ("column", "part-rows") if table.is_turned else ("row", "part-columns")
        yield f"each {own} is read as a part; if it is a machine, give --form {other}"
