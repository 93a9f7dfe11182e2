"""Plans as tables and as JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from fmssim.formats.documents import (
    is_document,
    parse_document,
    validated,
    validated_rows,
    write_document,
)
from fmssim.formats.files import PathName, read_bytes
from fmssim.formats.results.floor_columns import (
    FEATURE_OF,
    read_floor_columns,
    schema_for,
    store_flag,
)
from fmssim.formats.results.operation_table import OperationTable, blank_cell, read_operation_table
from fmssim.formats.results.rows import Work
from fmssim.formats.results.table_times import read_points
from fmssim.formats.tables.header import TableSchema
from fmssim.formats.tables.sheets import Sheet
from fmssim.formats.tables.writing import table_suffix, write_table
from fmssim.model.copies import copies_text
from fmssim.model.errors import InputError
from fmssim.model.plan import OPTIONAL_COLUMNS, Assignment, Plan, Search
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Number

PLAN = TableSchema(
    "plan",
    ("part", "operation", "machine", "priority"),
    ("tool", *OPTIONAL_COLUMNS, "order", "start"),
)

_FINITE = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)
_ASSIGNMENTS = TypeAdapter(list[Assignment], config=_FINITE)
_SEARCH: TypeAdapter[Search | None] = TypeAdapter(Search | None, config=_FINITE)


def load_plan(
    path: PathName,
    scenario: Scenario | None = None,
    *,
    sheet: Sheet = None,
    columns: Mapping[str, str] | None = None,
    dates: str | None = None,
) -> Plan:
    """Read a plan from a table, a JSON plan or a result.json.

    Args:
        path: The file.
        scenario: If given, the table's names are matched to this scenario as in `load_schedule`,
            and start times can replace the priorities.
        sheet: The name or number (from 1) of the workbook's sheet that holds the table.
        columns: The column heading of each field that is not detected, such as `{"machine": "Work
            centre"}`.
        dates: `"day-first"` or `"month-first"`, for dates such as 03/04/2027.

    Returns:
        The plan. It is checked against a scenario when it is used.

    Raises:
        InputError: If the file cannot be read, or a row is invalid.
    """
    content, source = read_bytes(path), str(path)
    if is_document(content):
        document, warnings = parse_document(content, source)
        if document.get("now") is not None:
            warnings += (
                f"{source}: this result was re-planned at {document['now']}, but a plan does not "
                "include the work started by then; to continue from that state, use replan",
            )
        return replace(plan_from_data(document.get("plan", document), source), warnings=warnings)
    schema = schema_for(PLAN, scenario, columns)
    records = read_operation_table(content, source, schema, scenario, sheet, columns)
    priorities = records.priorities("priority")
    work = Work(scenario.shop) if scenario else None
    if scenario and "priority" not in records.table.header.columns:
        names, priorities = _by_start(records, scenario, dates)
    else:
        names = records.matched(work, [priority or 0 for priority in priorities])
    values: list[list[Any]] = [priorities]
    floor = read_floor_columns(records, FEATURE_OF, scenario)
    for name in OPTIONAL_COLUMNS:
        read = records.copies if name == "copies" else records.counts
        if name in FEATURE_OF:
            values.append(floor.get(name, [None] * len(values[0])))
        else:
            values.append(records.priorities(name) if name.endswith("_trip") else read(name))
    records.table.raise_problems()
    records.warn_of_unread_columns(schema)
    rows = tuple(map(Assignment._make, zip(*names, *values, strict=True)))
    return Plan(
        rows,
        source=records.table.grid.source,
        rows=tuple(records.table.rows.tolist()),
        warnings=records.table.all_warnings(),
    )


def _by_start(
    records: OperationTable, scenario: Scenario, dates: str | None
) -> tuple[list[Sequence[str | None]], list[Number | None]]:
    """A schedule as a plan: its names, and priorities in the order of its starts."""
    table = records.table
    table.add_problem(~table.column("start").astype(bool), partial(blank_cell, "start"))
    starts = read_points(table, ["start"], scenario, dates)["start"].tolist()
    table.raise_problems()
    names = records.matched(Work(scenario.shop), starts)
    index = scenario.shop.operation_index
    steps = [
        index.get((part or "", label or ""), 0) for part, label in zip(*names[:2], strict=True)
    ]
    priorities = np.argsort(np.lexsort((steps, starts))) + 1
    table.warnings.append(
        "there is no priority column, so the operations are sequenced by their start times"
    )
    return names, priorities.tolist()


def check_plan_name(path: PathName) -> None:
    """Reject, before any search, a name under which `save_plan` cannot save."""
    table_suffix(path)


def save_plan(plan: Plan, path: PathName) -> None:
    """Save as a table, or as .json, which also keeps how the plan was found."""
    if Path(path).suffix.lower() == ".json":
        write_document(path, {"plan": plan_to_data(plan)})
    else:
        write_table(path, plan.to_frame())


def plan_to_data(plan: Plan) -> dict[str, Any]:
    """The search and the assignments. Keys from `copies` on are there only if some row has one."""
    assignments = [row._asdict() for row in plan.assignments]
    has_copies = any(row.copies for row in plan.assignments)
    unused = set(FEATURE_OF).intersection(OPTIONAL_COLUMNS).difference(plan.columns)
    for row in assignments:
        row["copies"] = copies_text(row["copies"])
        for name in unused if has_copies else (*unused, "copies"):
            del row[name]
    if plan.search is None:
        return {"assignments": assignments, "search": None}
    search = {field.name: getattr(plan.search, field.name) for field in fields(Search)}
    search["history"] = [generation._asdict() for generation in plan.search.history]
    search["parameters"] = dict(plan.search.parameters)
    return {"assignments": assignments, "search": search}


def plan_from_data(data: Any, source: str) -> Plan:
    """The plan that `plan_to_data` gave."""
    if not isinstance(data, Mapping) or "assignments" not in data:
        raise InputError(f"{source}: the file contains no plan; give a plan table or a result.json")
    given = data["assignments"]
    if isinstance(given, list):
        given = [_with_store_flag(row, at, source) for at, row in enumerate(given)]
    rows = validated_rows(_ASSIGNMENTS, given, source, "plan.assignments")
    search = validated(_SEARCH, data.get("search"), source, "plan.search")
    return Plan(tuple(rows), search, source)


def _with_store_flag(row: Any, at: int, source: str) -> Any:
    if not isinstance(row, Mapping) or row.get("store") is None:
        return row
    try:
        return {**row, "store": store_flag(str(row["store"]))}
    except KeyError:
        raise InputError(
            f"{source}: plan.assignments.{at}.store: {row['store']!r:.40} is not allowed; "
            "give true or false"
        ) from None
