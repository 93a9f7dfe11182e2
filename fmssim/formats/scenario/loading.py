"""A scenario from any source: TOML, a routing table, a benchmark file, a result or a DataFrame."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from fmssim.formats.documents import check_format, is_document, parse_document
from fmssim.formats.files import PathName, find_file, read_bytes
from fmssim.formats.read_options import ReadOptions, read_options
from fmssim.formats.routing.reading import ParsedRouting, read_routing
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.scenario.changeovers import changeover_keys, names_a_file, read_changeovers
from fmssim.formats.scenario.inline import inline_routing
from fmssim.formats.scenario.kits import KITS_KEY, read_kits
from fmssim.formats.scenario.routing_source import read_routing_file, with_unused
from fmssim.formats.scenario.travel import TRAVEL_KEYS, read_travel
from fmssim.formats.tables.grid import frame_grid
from fmssim.formats.tables.sheets import Sheet
from fmssim.formats.tables.workbooks.reading import is_workbook
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.toml_text import parse_toml
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.changeovers import family_names
from fmssim.model.scenario.keys import build_settings, full_key, split_key, with_values
from fmssim.model.scenario.settings import Settings

_NAMES_ROUTING = re.compile(r"^[ \t]*routing[ \t]*=", re.MULTILINE)


@dataclass
class ScenarioData:
    """A scenario's keys before the files that they name are read.

    `content` is set if the source itself is a routing. `given` are the keys passed to `load`.
    """

    source: str
    data: dict[str, Any]
    content: bytes | None = None
    warnings: tuple[str, ...] = ()
    given: dict[str, Any] = field(default_factory=dict)

    def file(self, key: str) -> Path | None:
        """The file that a dotted key names. For a `given` key, the current folder comes first."""
        path, value = split_key(key), self.value(key)
        if not isinstance(value, str | os.PathLike):
            return None
        is_given = any(own == path[: len(own)] for own in map(split_key, self.given))
        here = [Path()] if is_given else []
        return find_file(os.fspath(value), *here, Path(self.source).parent)

    def value(self, key: str) -> Any:
        """What a dotted key holds, or None."""
        node: Any = self.data
        for name in split_key(key):
            node = node.get(name) if isinstance(node, Mapping) else None
        return node

    def changeover_files(self) -> dict[str, tuple[Path, str]]:
        """For each key that names a changeover table, the file, and its machine or a blank."""
        return {
            key: (file, machine)
            for key, machine in changeover_keys(self.data).items()
            if names_a_file(self.value(key)) and (file := self.file(key))
        }


def load(
    source: PathName | pd.DataFrame,
    settings: Mapping[str, Any] | None = None,
    *,
    format: str | None = None,
    sheet: Sheet = None,
    columns: Mapping[str, str] | None = None,
) -> Scenario:
    """Read a scenario from TOML, a routing table, a benchmark file, a result or a DataFrame.

    `settings` are dotted keys, such as `{"transport.travel": 2}`. `format` names a benchmark
    format. `sheet` and `columns`, such as `{"time": "Run"}`, say where the routing table is.
    """
    if isinstance(source, pd.DataFrame):
        scenario = ScenarioData("DataFrame", {"routing": source})
    else:
        scenario = _open(source)
    return _complete(_changed(scenario, settings), format, sheet, columns)


def scenario_from_data(data: Any, source: str) -> Scenario:
    """The scenario that `scenario_to_data` gave."""
    return _complete(_scenario_data(data, source), None, None, None)


def input_files(path: PathName, settings: Mapping[str, Any] | None = None) -> list[Path]:
    """The files that `load` reads."""
    if not Path(path).is_file():
        return []  # a pipe can be read only once
    scenario = _changed(_open(path), settings)
    keys = ("routing", KITS_KEY, *(f"transport.{key}" for key in TRAVEL_KEYS))
    tables = [file for file, _ in scenario.changeover_files().values()]
    return list(dict.fromkeys([Path(path), *filter(None, map(scenario.file, keys)), *tables]))


def _open(path: PathName) -> ScenarioData:
    file, content = Path(path), read_bytes(path)
    source, suffix = str(file), file.suffix.lower()
    if suffix == ".json" or is_document(content):
        document, warnings = parse_document(content, source)
        return replace(
            _scenario_data(document.get("scenario", document), source), warnings=warnings
        )
    named = {"name": file.stem}
    if not is_workbook(content) and suffix not in (".csv", ".tsv"):
        text = TextFile(content, source)
        if suffix == ".toml" or _NAMES_ROUTING.search(text.head()[:100_000]):
            scenario = _scenario_data(named | parse_toml(text), source)
            scenario.warnings = text.warnings
            return scenario
    return ScenarioData(source, named, content)


def _scenario_data(data: Any, source: str) -> ScenarioData:
    if not isinstance(data, Mapping) or ("routing" not in data and "plan" in data):
        raise InputError(f"{source}: it holds no scenario; give a TOML file, table or result.json")
    check_format(data, source)
    return ScenarioData(source, {key: value for key, value in data.items() if key != "format"})


def _changed(scenario: ScenarioData, settings: Mapping[str, Any] | None) -> ScenarioData:
    scenario.given = {full_key(key): value for key, value in (settings or {}).items()}
    at_once = {key: value for key, value in scenario.given.items() if not _is_of_one_kit(key)}
    scenario.data = with_values(scenario.data, at_once)
    return scenario


def _is_of_one_kit(key: str) -> bool:
    """Such a key is applied once the kits have been read."""
    path = split_key(key)
    return len(path) > 2 and path[:2] == split_key(KITS_KEY)


def _complete(
    scenario: ScenarioData, format: str | None, sheet: Sheet, columns: Mapping[str, str] | None
) -> Scenario:
    """Check the keys, and then read the tables: a misspelt key may be why a table fails."""
    files = {key: file for key in TRAVEL_KEYS if (file := scenario.file(f"transport.{key}"))}
    data = {key: value for key, value in scenario.data.items() if key not in ("routing", "read")}
    table = scenario.data.get("read", {})
    options = read_options(table, scenario.source, format=format, sheet=sheet, columns=columns)
    placeholders: dict[str, Any] = {f"transport.{key}": 0 for key in files}
    changeover_files = scenario.changeover_files()
    placeholders |= dict.fromkeys(changeover_files, 0)
    if kit_file := scenario.file(KITS_KEY):
        placeholders[KITS_KEY] = {}
    keys = build_settings(with_values(data, placeholders), scenario.source)
    options = options.model_copy(update={"start": keys.start})
    read = _routing(scenario, options, keys.time_unit, _kit_hints(keys))
    warnings = [*scenario.warnings, *read.warnings]
    if read.setup_notice and "changeover_scale" not in keys.setup.model_fields_set:
        warnings.append(read.setup_notice)
    kits = {**(read.kits or {}), **keys.tooling.kits}
    if kit_file:
        kit_table = read_kits(kit_file, read.routing.tools, read.unit)
        kits |= kit_table.kits
        warnings += kit_table.warnings
    changes = {key: value for key, value in scenario.given.items() if _is_of_one_kit(key)}
    data = with_values(data, {KITS_KEY: kits} | changes if kits else changes)
    data["time_unit"] = read.unit
    data = _merged({"transport": {}, **(read.keys or {})}, data)
    for key, file in files.items():
        travel = read_travel(file, key, read.routing.machines, read.unit)
        data["transport"][key] = travel.table
        warnings += travel.warnings
    families = family_names(read.routing, keys) if changeover_files else []
    for key, (file, machine) in changeover_files.items():
        changeovers = read_changeovers(file, machine, families, read.unit)
        data = with_values(data, {key: changeovers.table})
        warnings += changeovers.warnings
    settings = build_settings(data, scenario.source)
    remarks = tuple(dict.fromkeys(warnings))
    return Scenario(read.routing, settings, scenario.source, remarks, columns=read.columns)


def _merged(of_file: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The keys that a routing's file gives, and the scenario's own, which win."""
    merged = dict(of_file)
    for key, value in own.items():
        is_section = isinstance(value, Mapping) and key not in (*TRAVEL_KEYS, "changeover")
        below = merged.get(key)
        merged[key] = _merged(below, value) if is_section and isinstance(below, Mapping) else value
    return merged


def _kit_hints(keys: Settings) -> KitHints:
    slots = (keys.tooling.slots, *(machine.slots for machine in keys.machines.values()))
    return KitHints(
        names={*keys.tools, *keys.tooling.kits},
        has_kits="kits" in keys.tooling.model_fields_set,
        has_magazines=any(size is not None for size in slots),
    )


def _routing(
    scenario: ScenarioData, options: ReadOptions, unit: str, hints: KitHints
) -> ParsedRouting:
    source, content, given = scenario.source, scenario.content, scenario.data.get("routing")
    if isinstance(given, pd.DataFrame):
        read = read_routing(frame_grid(given), options, unit, hints)
        return with_unused(read, source, "a DataFrame", options, ("format", "sheet"))
    if file := scenario.file("routing"):
        source, content = str(file), read_bytes(file)
    elif given is not None:
        read = inline_routing(given, source, unit, hints)
        return with_unused(read, source, "inline", options, ("format", "sheet", "columns"))
    if content is None:
        raise InputError(
            f'{source}: routing: this key is required; add routing = "FILE.csv" at the top'
        )
    return read_routing_file(content, source, options, unit, hints)
