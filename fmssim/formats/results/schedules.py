"""Load anyone's schedule from a table or from JSON."""

from collections.abc import Mapping
from dataclasses import replace

from fmssim.formats.documents import is_document, parse_document
from fmssim.formats.files import PathName, read_bytes
from fmssim.formats.results.exact_times import exact_resolution
from fmssim.formats.results.floor_columns import with_floor_keys_of
from fmssim.formats.results.json_rows import json_grid
from fmssim.formats.results.schedule_data import schedule_from_data as schedule_from_data
from fmssim.formats.results.schedule_data import schedule_to_data as schedule_to_data
from fmssim.formats.results.schedule_table import SCHEDULE, read_schedule_table
from fmssim.formats.results.tool_table import has_tool_sheet, read_tool_table
from fmssim.formats.tables.sheets import Sheet
from fmssim.formats.tables.workbooks.reading import is_workbook
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import TOOLING_FEATURES
from fmssim.model.schedule import Schedule


def load_schedule(
    path: PathName,
    scenario: Scenario,
    *,
    sheet: Sheet = None,
    columns: Mapping[str, str] | None = None,
    tools: PathName | None = None,
    dates: str | None = None,
) -> Schedule:
    """Read a schedule from a result.json or a table `part,operation,machine,tool,start,end`.

    The table may use dates and its own numbering, and may omit columns that follow from the
    scenario.

    Args:
        path: The file.
        scenario: The scenario that the table's names are matched to.
        sheet: The name or number (from 1) of the workbook's sheet that holds the table.
        columns: The column heading of each field that is not detected, such as `{"machine": "Work
            centre"}`.
        tools: A file with the tool changes, as a table
            `machine,tool,copy,action,time,part,operation`. By default, a workbook's own sheet with
            those columns is read.
        dates: `"day-first"` or `"month-first"`, for dates such as 03/04/2027.

    Returns:
        The schedule, which has not been verified yet.

    Raises:
        InputError: If a file cannot be read, or a row is invalid or ambiguous.
    """
    content, source = read_bytes(path), str(path)
    tool_table, least = None, scenario.shop.resolution
    if tools is not None:
        tool_table = read_tool_table(read_bytes(tools), str(tools), scenario, dates)
    elif (
        scenario.features & TOOLING_FEATURES
        and is_workbook(content)
        and has_tool_sheet(content, source)
    ):
        tool_table = read_tool_table(content, source, scenario, dates)
    if tool_table:
        least = exact_resolution(tool_table.times, least, tool_table.source)
    grid = json_grid(content, source, scenario)
    if grid is None and is_document(content):
        document, warnings = parse_document(content, source)
        document, unread = with_floor_keys_of(document, scenario, source)
        schedule = schedule_from_data(document, source, least)
        schedule = replace(schedule, warnings=warnings + unread + schedule.warnings)
    else:
        schedule = read_schedule_table(
            grid or content, source, SCHEDULE, scenario, sheet, columns, dates, least
        ).schedule
    if not tool_table:
        return schedule
    return replace(
        schedule,
        tool_records=tool_table.records(schedule.resolution),
        warnings=schedule.warnings + tool_table.warnings,
    )
