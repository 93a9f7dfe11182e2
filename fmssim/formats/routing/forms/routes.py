"""A table with a part's whole route in one cell, or with a machine and its time in each cell."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from fmssim.formats.routing.form_choice import PAIR_ORDERS, FormChoice
from fmssim.formats.routing.form_words import (
    common_kind,
    kind_of,
    label_kind,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.long_grid import Option, Rewritten, long_grid
from fmssim.formats.routing.forms.matrix import time_columns
from fmssim.formats.routing.forms.pairs import filled_down, operation_column, visits_each_once
from fmssim.formats.routing.forms.part_rows import PartRows
from fmssim.formats.routing.forms.route_text import ARROW, Route, route_in
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import heading_of, is_unrelated
from fmssim.model.errors import InputError
from fmssim.model.scenario.routing import refuse_rows

Routes = dict[tuple[int, int], Route]


def routes_form(table: PartRows, form: FormChoice) -> Rewritten | None:
    """Beside a column of operations, or in a step's column, a cell's pairs are choices."""
    columns = table.in_step_order([at for at in table.others if _holds_routes(table, at, form)])
    columns = columns or _with_commas(table)
    timed = (at for at in table.others if at not in columns and table.kinds(at) == {"time"})
    if not columns or any(not is_unrelated(table.headings[at]) for at in timed):
        return None
    operation = operation_column(table)
    operation = None if operation in columns else operation
    headings = [table.headings[at] for at in columns]
    routes, problems = _routes(table, columns)
    if not _are_surely_routes(table, columns, routes):
        return None
    refuse_rows(table.grid.source, problems)
    if operation is None and table.repeats_parts() and len(columns) > 1:
        raise InputError(
            f"{table.grid.source}: a part has no name or has several rows; give each part one "
            "row, or add a column `operation` if the machines in a row are alternatives"
        )
    is_swapped, warnings = _order(table, headings, routes, form)
    for (row, at), route in islice(routes.items(), 1):
        cell, (name, time) = table.cells[row, at], route[0][0]
        if not route_in(cell) and not name[-1].isdecimal() and time.isdecimal():
            warnings.append(
                f"'{cell:.40}' is read as machine '{name}' with the time {time}, and the other "
                "cells likewise"
            )
    used = dict.fromkeys(columns, ("machine", "and the time"))
    labels = None
    if operation is not None:
        used[operation], labels = ("operation", ""), filled_down(table.cells[:, operation].tolist())
    by_step = len(columns) > 1 and all(headings)
    return long_grid(
        table, _options(table, routes, labels, by_step, is_swapped), used, warnings, form
    )


def _holds_routes(table: PartRows, column: int, form: FormChoice) -> bool:
    heading, texts = table.headings[column], table.samples[column]
    kinds = table.kinds(column)
    is_likely = (
        not heading or heading.isdecimal() or bool(kinds & {"route", "operation", "machine"})
    )
    if not texts or (not is_likely and heading_of(heading).fields):
        return False
    if kind_of(heading) == "route" and len(table.others) == 1:
        return True
    if form.given(PAIR_ORDERS) and is_likely:
        return 2 * sum(route_in(text, True) is not None for text in texts) > len(texts)
    found = [route_in(text, is_likely) for text in texts if not is_time(text)]
    return 2 * sum(route is not None for route in found) >= len(texts)


def _with_commas(table: PartRows) -> list[int]:
    """Steps whose cells, such as `1,3`, are no decimals, since they name each machine once."""
    columns = [at for at in table.others if label_kind(table.headings[at]) == "operation"]
    rows = [[cell.split(",") for cell in row] for row in table.cells[:, columns].tolist()]
    if table.grid.delimiter == ";" or not all(len(cell) == 2 for row in rows for cell in row):
        return []
    sides = ([[cell[side].strip() for cell in row] for row in rows] for side in (0, 1))
    return table.in_step_order(columns) if any(map(visits_each_once, sides)) else []


def _are_surely_routes(table: PartRows, columns: list[int], routes: Routes) -> bool:
    """`CNC-1` is a machine, `OP-10` an operation, and `Mill (2)` beside times a note."""
    has_several = any(len(route) > 1 or len(route[0]) > 1 for route in routes.values())
    texts = [text for at in columns for text in table.samples[at]]
    is_marked = 2 * sum(route_in(text) is not None for text in texts) > len(texts)
    headings = [table.headings[at] for at in columns]
    are_steps = len(columns) > 1 and (bool(common_kind(headings)) or "".join(headings).isdecimal())
    if not are_steps and set(time_columns(table)) - set(columns):
        return has_several and is_marked and operation_column(table) in (None, *columns)
    if len(table.others) == 1 and kind_of(headings[0]) == "route" and not table.having("operation"):
        return True
    if has_several or len(columns) == 1:
        return has_several or is_marked
    # M-1 and M-2 are only machines.
    return is_marked or (are_steps and len({route[0][0][0] for route in routes.values()}) > 1)


def _routes(table: PartRows, columns: list[int]) -> tuple[Routes, list[tuple[int, str]]]:
    routes, problems = {}, []
    for row, cells in enumerate(table.cells[:, columns].tolist()):
        for at, cell in zip(columns, cells, strict=True):
            if route := route_in(cell, True):
                routes[row, at] = route
            elif not marks_no_option(cell):
                cause = (
                    f"'{cell:.60}' is not a route; give each machine its time, as in M1(3) -> M2(4)"
                )
                problems.append((int(table.rows[row, at]), cause))
    return routes, problems


def _order(
    table: PartRows, headings: list[str], routes: Routes, form: FormChoice
) -> tuple[bool, list[str]]:
    """Whether the time comes first where both are numbers, and a warning if that is a guess."""
    rows: dict[int, list[tuple[str, str]]] = {}
    for (row, _), route in routes.items():
        rows.setdefault(row, []).extend(pair for step in route for pair in step)
    pairs = list(dict.fromkeys(pair for row in rows.values() for pair in row))
    unclear = [pair for pair in pairs if all(map(is_time, pair))]
    if not unclear:
        return False, []
    if order := form.use(PAIR_ORDERS):
        return order == "time-first", []
    if len(unclear) < len(pairs):
        return any(not is_time(second) for _, second in pairs), []
    for text in (*headings, *table.upper, *table.titles.ravel()):
        kinds = [kind for kind in mentioned_kinds(text) if kind in ("machine", "time")]
        if len(kinds) == 2 and kind_of(text) != "time":
            return kinds[0] == "time", []
    if common_kind(headings) == "machine" and label_kind(headings[0]):
        raise InputError(
            f"{table.grid.source}: the columns are machines, but their cells contain two numbers "
            "each; give one time per cell, or give --form machine-first or time-first if the "
            "columns are steps"
        )
    scores = [
        (
            all(pair[side].isdecimal() for pair in pairs),
            visits_each_once([[pair[side] for pair in row] for row in rows.values()]),
        )
        for side in (0, 1)
    ]
    is_swapped = scores[1] > scores[0]
    machine, time = unclear[0][::-1] if is_swapped else unclear[0]
    warning = (
        f"the first pair is read as machine {machine} with the time {time}; "
        f"give --form {PAIR_ORDERS[is_swapped]} to confirm, or --form "
        f"{PAIR_ORDERS[not is_swapped]} to swap them"
    )
    return is_swapped, [warning]


def _options(
    table: PartRows, routes: Routes, labels: list[str] | None, by_step: bool, is_swapped: bool
) -> Iterator[Option]:
    parts: Sequence[object]
    parts = filled_down(table.parts) if table.repeats_parts() else range(len(table.cells))
    steps = dict.fromkeys(parts, 0)
    for (row, at), route in routes.items():
        is_one_step = labels or (by_step and not ARROW.search(table.cells[row, at]))
        for step in [tuple(chain(*route))] if is_one_step else route:
            steps[parts[row]] += 1
            operation = labels[row] if labels else str(steps[parts[row]])
            for pair in step:
                turn = not is_time(pair[1]) or (is_swapped and is_time(pair[0]))
                yield Option(row, at, operation, *(pair[::-1] if turn else pair))
