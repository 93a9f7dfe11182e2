"""A scenario's keys, from its own file, its workbook's sheet of settings and the caller."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from fmssim.formats.documents import check_format, is_document, parse_document
from fmssim.formats.files import PathName, find_file, read_bytes
from fmssim.formats.read_options import read_options
from fmssim.formats.routing.json_instances import is_json_instance
from fmssim.formats.scenario.changeovers import names_a_file
from fmssim.formats.scenario.key_layers import (
    has_key,
    is_within,
    merged,
    value_of,
    without_other_travel,
)
from fmssim.formats.scenario.kits import KITS_KEY
from fmssim.formats.scenario.layout_keys import LAYOUT_KEYS
from fmssim.formats.scenario.order_keys import ORDERS_KEY
from fmssim.formats.scenario.overrides import is_none
from fmssim.formats.scenario.settings_sheet import SheetSettings, settings_in, settings_sheet
from fmssim.formats.scenario.table_keys import (
    LAYOUT_KEY,
    TRAVEL_TABLES,
    can_be_none,
    empty_value,
    is_changeover_key,
    table_keys,
)
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.workbooks.reading import is_workbook, sheet_grids
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.headings import folded
from fmssim.formats.text.toml_text import parse_toml
from fmssim.model.errors import InputError
from fmssim.model.scenario.keys import join_key, split_key, with_values

_NAMES_ROUTING = re.compile(r"^[ \t]*routing[ \t]*=", re.MULTILINE)


@dataclass
class ScenarioData:
    """A scenario's keys before the tables that they name are read.

    `content` is that of the routing's file `routing_source`, and `sheets` are its sheets if it is
    a workbook. `given` are the keys passed to `load`, and `sheet` those active from the workbook.
    `speed` is the file's own, which a table of distances needs where it replaces a layout.
    """

    source: str
    data: dict[str, Any]
    content: bytes | None = None
    warnings: tuple[str, ...] = ()
    given: dict[str, Any] = field(default_factory=dict)
    routing_source: str = ""
    sheets: dict[str, CellGrid] | None = None
    sheet: SheetSettings | None = None
    speed: Any = None

    def file(self, key: str) -> Path | None:
        """The file that a dotted key names. For a `given` key, the current folder comes first."""
        value = value_of(self.data, key)
        if not isinstance(value, str | os.PathLike):
            return None
        if is_changeover_key(key) and not names_a_file(value):
            return None
        own = [key, LAYOUT_KEY] if key == LAYOUT_KEYS[1] else [key]
        folders = [Path(self.source).parent]
        if any(is_within(key, other) for other in self.given):
            folders.insert(0, Path())
        elif self.sheet and not self.sheet.keys.keys().isdisjoint(own):
            folders = [Path(self.routing_source).parent]
        return find_file(os.fspath(value), *folders)

    def table_files(self) -> dict[str, Path]:
        """By the key that names each."""
        keys = [*table_keys(self.data), *LAYOUT_KEYS[1:]]
        return {key: file for key in keys if (file := self.file(key))}

    def files(self) -> list[Path]:
        """Every file that is read."""
        own = [Path(self.source), self.file("routing"), *self.table_files().values()]
        return list(dict.fromkeys(filter(None, own)))

    def keys_inside_tables(self) -> dict[str, Any]:
        """The keys of one kit or one order line, which apply once their table has been read."""
        keys = (self.sheet.keys if self.sheet else {}) | self.given
        return {key: value for key, value in keys.items() if _is_inside_table(key)}


def open_scenario(
    source: PathName | pd.DataFrame, settings: Mapping[str, Any] | None = None
) -> ScenarioData:
    """`settings` override the scenario's own file, and that overrides a sheet of settings."""
    if isinstance(source, pd.DataFrame):
        scenario, name = ScenarioData("DataFrame", {"routing": source}), dict[str, str]()
    else:
        scenario, name = _open(source)
    given = {join_key(split_key(key)): value for key, value in (settings or {}).items()}
    own = scenario.data
    scenario.given, scenario.speed = given, value_of(own, "transport.speed")
    scenario.data = _with_keys(own, given)
    _open_workbook(scenario)
    if sheet := scenario.sheet:
        check_format(sheet.keys, sheet.source)
        below = _with_keys({}, {key: value for key, value in sheet.keys.items() if key != "format"})
        travel, layout = value_of(own, TRAVEL_TABLES[0]), value_of(own, LAYOUT_KEY)
        scenario.data = _with_keys(merged(without_other_travel(below, travel, layout), own), given)
        in_force = {key: value for key, value in sheet.keys.items() if not has_key(own, key)}
        overridden = tuple(_overridden(sheet, own))
        scenario.sheet = sheet._replace(keys=in_force, warnings=(*sheet.warnings, *overridden))
    data = name | scenario.data
    optional = [*table_keys(data), "start", "calendar.open", "calendar.closed", *given]
    absent = [
        k for k in optional if can_be_none(k) and has_key(data, k) and is_none(value_of(data, k))
    ]
    scenario.data = with_values(data, {key: empty_value(key) for key in absent})
    return scenario


def scenario_data(data: Any, source: str) -> ScenarioData:
    """The keys of a TOML or JSON document."""
    if not isinstance(data, Mapping) or ("routing" not in data and "plan" in data):
        raise InputError(
            f"{source}: the file contains no scenario; give a TOML file, table or result.json"
        )
    check_format(data, source)
    return ScenarioData(source, {key: value for key, value in data.items() if key != "format"})


def _open(path: PathName) -> tuple[ScenarioData, dict[str, str]]:
    """Also gives the name that the scenario has by default."""
    file, content = Path(path), read_bytes(path)
    source, suffix = str(file), file.suffix.lower()
    named = {"name": file.stem}
    routing = ScenarioData(source, {}, content, routing_source=source)
    if is_json_instance(content, source):
        return routing, named
    if suffix == ".json" or is_document(content):
        document, warnings = parse_document(content, source)
        scenario = scenario_data(document.get("scenario", document), source)
        return replace(scenario, warnings=warnings), {}
    if not is_workbook(content) and suffix not in (".csv", ".tsv"):
        text = TextFile(content, source)
        if suffix == ".toml" or _NAMES_ROUTING.search(text.head()[:100_000]):
            return replace(scenario_data(parse_toml(text), source), warnings=text.warnings), named
    return routing, named


def _open_workbook(scenario: ScenarioData) -> None:
    """An error in the routing's file is left for its reader, after the keys have been checked."""
    if "routing" in scenario.data:
        scenario.content, file = None, scenario.file("routing")
        with suppress(InputError, OSError, ValueError):
            if file and file.is_file():
                scenario.content, scenario.routing_source = read_bytes(file), str(file)
    if scenario.content is None or not is_workbook(scenario.content):
        return
    with suppress(InputError):
        scenario.sheets = sheet_grids(scenario.content, scenario.routing_source, None)
    if scenario.sheets is None or len(scenario.sheets) < 2:
        return
    skip = read_options(scenario.data.get("read", {}), scenario.source).skip
    wanted = [g for name, g in scenario.sheets.items() if folded(name) not in map(folded, skip)]
    if grid := settings_sheet(grid for grid in wanted if grid.cells.size):
        scenario.sheet = settings_in(grid)


def _overridden(sheet: SheetSettings, own: Mapping[str, Any]) -> Iterator[str]:
    """Someone who edits the sheet would otherwise wonder why nothing changes."""
    for key, value in sheet.keys.items():
        if has_key(own, key) and value != (wins := value_of(own, key)) and str(value) != str(wins):
            yield f"{key}: {wins!s:.40} overrides {value!s:.40} in {sheet.source}"


def _with_keys(data: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    data = without_other_travel(data, keys.get(TRAVEL_TABLES[0]), keys.get(LAYOUT_KEY))
    for key, value in sorted(keys.items(), key=lambda item: item[0] != LAYOUT_KEY):
        file = value_of(data, LAYOUT_KEY) if key.startswith(f"{LAYOUT_KEY}.") else None
        if isinstance(file, str | os.PathLike):
            data = with_values(data, {LAYOUT_KEY: {"paths": file}})
        if not _is_inside_table(key):
            data = with_values(data, {key: value})
    return data


def _is_inside_table(key: str) -> bool:
    return any(key != table and is_within(key, table) for table in (KITS_KEY, ORDERS_KEY))
