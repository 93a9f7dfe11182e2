"""The header of a plan, schedule or record, which may lack the columns that leave no choice."""

from collections.abc import Mapping

import pandas as pd

from fmssim.formats.results.dispatch_columns import is_dispatch_list
from fmssim.formats.results.words import stem_of, time_heading
from fmssim.formats.tables.date_cells import holds_clocks, holds_dates, holds_days
from fmssim.formats.tables.grid import CellGrid, Texts
from fmssim.formats.tables.header import Header, TableSchema, find_header, locate, share_found
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import AMBIGUOUS_NAME, SYNONYM, folded, heading_of
from fmssim.formats.text.names import name_matcher
from fmssim.model.scenario import Scenario

_SAMPLE_ROWS = 500


def sheet_fit(grid: CellGrid, schema: TableSchema, named: Mapping[str, str]) -> float:
    """1 for a sheet with every usual column. Of the others, one with a start fits best."""
    share, (at, found) = share_found(grid, schema, named), locate(grid, schema, named)
    cells = grid.cells[at].tolist()
    if is_dispatch_list(cells):  # it repeats a result's operations
        return share / 2
    if share == 1:
        return share
    fields = {time_heading(cell)[0] for cell in cells} | found
    has_order, has_end = fields & {"start", "priority"}, fields & {"end", "duration"}
    return share / 2 + 0.3 * bool(has_order) + 0.1 * bool(has_end)


def operation_header(
    grid: CellGrid, schema: TableSchema, named: Mapping[str, str], scenario: Scenario | None
) -> Header:
    """Rejects a table that is missing a column that cannot be derived from the others."""
    at = locate(grid, schema, named)[0]
    cells, body = grid.cells[at].tolist(), grid.cells[at + 1 :][:_SAMPLE_ROWS]
    chosen = _time_columns(cells, body, schema, named) | dict(named)
    if "order" not in chosen:
        chosen["order"] = _order_column(cells, body, scenario, chosen)
    if scenario and _names_workers(cells, scenario):
        chosen = {
            "tool": next(cell for cell in cells if folded(cell).startswith("worker"))
        } | chosen
    header = find_header(grid, schema, {f: h for f, h in chosen.items() if f in schema.fields})
    header.named, found = named, header.columns
    if "part" not in found and "order" in found:
        found["part"] = found.pop("order")
    if scenario and "part" not in found:
        _take_tasks(header, body, scenario)
    optional = {"operation", "machine"} if scenario else set()
    if "priority" in found:
        found.pop("start", None)
    elif schema.kind == "plan":
        optional |= {"priority"} if "start" in found and scenario else set()
    elif "duration" in found and found.keys() & {"start", "end"}:
        optional |= {"start", "end"}
    elif schema.kind == "schedule" and not _has_other_times(header, body):
        optional.add("end")
    if len(found) < 2:
        optional.clear()
    header.require(
        schema._replace(
            required=tuple(name for name in schema.required if name not in optional),
            optional=(*schema.optional, *(name for name in schema.required if name in optional)),
        )
    )
    return header


def _take_tasks(header: Header, body: Texts, scenario: Scenario) -> None:
    """A Gantt chart's table has `Task` and `Resource`, of which either may hold the machines."""
    found = header.columns
    if not {"operation", "machine"} <= set(found) - set(header.named):
        return
    if heading_of(header.cells[found["operation"]]).rank("operation") != AMBIGUOUS_NAME:
        return
    machines = set(map(folded, scenario.shop.machines))

    def has_machines(column: int) -> bool:
        names = map(folded, filter(None, pd.unique(body[:, column])))
        return all(name in machines or name.startswith("machine") for name in names)

    columns = found.pop("operation"), found["machine"]
    found["part"], found["machine"] = sorted(columns, key=has_machines)
    header.warnings.append(
        f"the column '{header.cells[found['part']]}' is read as the part; "
        "to confirm or change this, give --column part=HEADING"
    )


def _time_columns(
    cells: list[str], body: Texts, schema: TableSchema, named: Mapping[str, str]
) -> dict[str, str]:
    """The headings of the start and the end, and of the duration where one of them is missing."""
    kinds = ["actual", "", "planned"] if schema.kind == "record" else ["", "planned", "actual"]
    free = [(column, cell) for column, cell in enumerate(cells) if cell not in named.values()]
    chosen: dict[str, str] = {}
    for field in ("start", "end"):
        ranks = {}
        for column, cell in free:
            own, kind = time_heading(cell)
            rank = heading_of(cell).rank(field)
            if own == field or rank is not None:
                rank = SYNONYM if rank is None else rank
                ranks[column] = rank == AMBIGUOUS_NAME, kinds.index(kind), rank
        if field == "start":  # a column of ends is blank while all work is in progress
            ranks = {c: rank for c, rank in ranks.items() if body[:, c].any()} or ranks
        if not ranks or field in named:
            continue
        best = min(ranks, key=ranks.__getitem__)
        alike = [column for column in ranks if stem_of(cells[column]) == stem_of(cells[best])]
        rivals = [c for c in ranks if ranks[c] == ranks[best] and c not in alike]
        if not rivals or heading_of(cells[best]).rank(field) is None:
            chosen[field] = cells[_numbers_or_dates(best, alike, cells, body)]
    if chosen.get("start") == "start" and {"start_date", "end"} <= {cell for _, cell in free}:
        chosen["end"] = "end"  # in fmssim's own tables, even if all of it is blank
    start, end = (time_heading(chosen.get(field, ""))[1] for field in ("start", "end"))
    if (start, end) == ("actual", "planned") or (named.get("duration") and "end" in chosen):
        chosen["end"] = ""
    ends = [(chosen | dict(named)).get(field) for field in ("start", "end")]
    durations = [cell for _, cell in free if time_heading(cell)[0] == "duration"]
    durations += [cell for _, cell in free if heading_of(cell).rank("time") is not None]
    durations = [cell for cell in durations if cell not in ends]
    return chosen | {"duration": durations[0] if durations and not all(ends) else ""}


def _numbers_or_dates(best: int, alike: list[int], cells: list[str], body: Texts) -> int:
    """Numbers are more exact than the dates beside them, unless they are those days' times."""
    dated = [column for column in alike if holds_dates(body[:, column])]
    others = [column for column in alike if column not in dated and body[:, column].any()]
    if not dated or not others:
        return dated[0] if dated else best
    own = cells[dated[0]] == f"{cells[others[0]]}_date"
    halves = holds_days(body[:, dated[0]]) and holds_clocks(body[:, others[0]], strict=own)
    return dated[0] if halves else others[0]


def _order_column(
    cells: list[str], body: Texts, scenario: Scenario | None, taken: Mapping[str, str]
) -> str:
    """The heading of the column that holds names from the order list, or a blank."""
    orders = set(scenario.shop.part_orders) - {""} if scenario else set()
    match_name = name_matcher(orders)
    ranks = {}
    for column, cell in enumerate(cells if orders else []):
        heading = heading_of(cell)
        names = [name for name in pd.unique(body[:, column]) if name]
        if not cell or cell in taken.values() or not names:
            continue
        known = sum(match_name(name) in orders for name in names) >= len(names) / 2
        as_order, as_part = heading.rank("order"), heading.rank("part")
        # Small numbers under any other heading may be anything.
        unknown = not heading.fields and not all(len(name) < 4 and is_time(name) for name in names)
        if known and (as_order is not None or as_part is not None or unknown):
            ranks[cell] = as_order is None, -(as_part or 0)
    return min(ranks, key=ranks.__getitem__, default="")


def _names_workers(cells: list[str], scenario: Scenario) -> bool:
    """The workers of a benchmark file are the scenario's tools."""
    shop = scenario.shop
    if shop.operators or not shop.tools or not all(t[1:].isdecimal() for t in shop.tools):
        return False
    has_tool = any(heading_of(cell).rank("tool") is not None for cell in cells)
    return not has_tool and any(folded(cell).startswith("worker") for cell in cells)


def _has_other_times(header: Header, body: Texts) -> bool:
    """Whether a column that is not read could be the end."""
    start = header.columns.get("start")
    if start is None:
        return True
    return any(
        holds_dates(cells) or any(map(is_time, cells[:20]))
        for column, cells in enumerate(body.T)
        if column not in header.columns.values()
        and stem_of(header.cells[column]) not in ("", stem_of(header.cells[start]))
    )
