"""Load the record of what happened on the shop floor, from which a re-plan continues."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fmssim.formats.documents import is_document, parse_document
from fmssim.formats.files import PathName, read_bytes
from fmssim.formats.results.floor_columns import with_floor_keys_of
from fmssim.formats.results.json_rows import json_grid
from fmssim.formats.results.plans import plan_from_data
from fmssim.formats.results.schedule_data import schedule_from_data
from fmssim.formats.results.schedule_table import RECORD, read_schedule_table
from fmssim.formats.scenario.loading import scenario_from_data
from fmssim.formats.tables.sheets import Sheet
from fmssim.model.errors import InputError
from fmssim.model.record import UNDER_WAY, Record
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.time_units import unit_seconds


def load_record(
    path: PathName,
    scenario: Scenario,
    *,
    sheet: Sheet = None,
    columns: Mapping[str, str] | None = None,
    dates: str | None = None,
) -> Record:
    """Read a result.json or its folder, or a table `part,operation,machine,tool,start,end`.

    The table is taken as `load_schedule` takes it. It may lack any operation and any tool, and
    its end is blank for work in progress. Names that the scenario lacks stay as they are.
    """
    path = Path(path) / "result.json" if Path(path).is_dir() else path
    content, source, least = read_bytes(path), str(path), scenario.shop.resolution
    grid = json_grid(content, source, scenario)
    if grid or not is_document(content):
        return Record(
            *read_schedule_table(
                grid or content, source, RECORD, scenario, sheet, columns, dates, least
            )
        )
    document, warnings = parse_document(content, source)
    earlier = scenario_from_data(document["scenario"], source) if "scenario" in document else None
    if earlier:
        _check_same_clock(earlier, scenario, source)
    document, unread = with_floor_keys_of(document, earlier or scenario, source)
    schedule = _with_open_ends(document, source, least)
    return Record(
        replace(schedule, warnings=warnings + unread + schedule.warnings),
        source,
        scenario=earlier,
        plan=plan_from_data(document["plan"], source) if "plan" in document else None,
    )


def _check_same_clock(earlier: Scenario, scenario: Scenario, source: str) -> None:
    old, new = earlier.settings, scenario.settings
    units = unit_seconds(old.time_unit), unit_seconds(new.time_unit)
    if all(units) and units[0] != units[1]:
        raise InputError(
            f"{source}: its times are in {old.time_unit}, but the scenario's are in "
            f"{new.time_unit}; use the same time_unit"
        )
    if old.start and new.start and old.start != new.start:
        raise InputError(
            f"{source}: its times count from {old.start}, but the scenario's from {new.start}; "
            "use the same start, and give the re-planning time with --at"
        )


def _with_open_ends(document: dict[str, Any], source: str, least: int) -> Schedule:
    """An end of null is that of work in progress."""
    rows = document.get("operations")
    if not isinstance(rows, list):
        return schedule_from_data(document, source, least)
    under_way = [isinstance(row, dict) and row.get("end") is None for row in rows]
    pairs = zip(rows, under_way, strict=True)
    closed = [row | {"end": row.get("start")} if is_open else row for row, is_open in pairs]
    schedule = schedule_from_data(document | {"operations": closed}, source, least)
    records = zip(schedule.operation_records, under_way, strict=True)
    reopened = (
        record._replace(end=UNDER_WAY) if is_open else record for record, is_open in records
    )
    return replace(schedule, operation_records=tuple(reopened))
