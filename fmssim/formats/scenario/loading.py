"""A scenario from any source: TOML, a routing table, a benchmark file, a result or a DataFrame."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from fmssim.formats.files import PathName
from fmssim.formats.scenario.assembly import assemble
from fmssim.formats.scenario.opening import open_scenario, scenario_data
from fmssim.formats.tables.sheets import Sheet
from fmssim.model.scenario import Scenario


def load(
    source: PathName | pd.DataFrame,
    settings: Mapping[str, Any] | None = None,
    *,
    format: str | None = None,
    sheet: Sheet = None,
    columns: Mapping[str, str] | None = None,
) -> Scenario:
    """Read a scenario from a file or a DataFrame.

    Args:
        source: A TOML scenario, a routing table (text or workbook), a benchmark file, a saved
            result, or a DataFrame that holds a routing.
        settings: Scenario keys to set, such as `{"transport.travel": 2}` or `{"read.dates":
            "day-first"}`. They override those in the file.
        format: The format of a benchmark file, such as `"fjsp"`, if it cannot be detected.
        sheet: The name or number (from 1) of the workbook's sheet that holds the routing.
        columns: The column heading of each routing field that is not detected, such as `{"time":
            "Run"}`.

    Returns:
        The validated scenario. Its `warnings` list any guesses that were made while reading it.

    Raises:
        InputError: If a file cannot be read, or a row or key is invalid.
    """
    return assemble(open_scenario(source, settings), format=format, sheet=sheet, columns=columns)


def scenario_from_data(data: Any, source: str) -> Scenario:
    """The scenario that `scenario_to_data` gave."""
    return assemble(scenario_data(data, source))


def input_files(path: PathName, settings: Mapping[str, Any] | None = None) -> list[Path]:
    """The files that `load` reads."""
    if not Path(path).is_file():
        return []  # a pipe can be read only once
    return open_scenario(path, settings).files()
