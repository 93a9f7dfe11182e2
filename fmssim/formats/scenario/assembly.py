"""Read the tables that a scenario's keys name or its workbook holds, and build the scenario."""

from collections.abc import Iterator, Mapping
from typing import Any

from fmssim.formats.read_options import ReadOptions, read_options
from fmssim.formats.routing.reading import ParsedRouting
from fmssim.formats.scenario.key_dates import with_iso_dates
from fmssim.formats.scenario.key_layers import (
    has_key,
    merged,
    value_of,
    without_other_travel,
)
from fmssim.formats.scenario.kits import KITS_KEY
from fmssim.formats.scenario.layout_keys import (
    LAYOUT_KEYS,
    LAYOUT_PLACEHOLDER,
    read_layout_keys,
)
from fmssim.formats.scenario.opening import ScenarioData
from fmssim.formats.scenario.order_keys import (
    ORDERS_KEY,
    inline_orders,
    is_order_table,
    named_lines,
    overridden_columns,
    overridden_lines,
)
from fmssim.formats.scenario.origins import with_origins
from fmssim.formats.scenario.routing_input import routing_hints, routing_of
from fmssim.formats.scenario.sheet_tables import SheetTable
from fmssim.formats.scenario.table_keys import (
    LAYOUT_KEY,
    TRAVEL_TABLES,
    ReadTable,
    TableContext,
    empty_value,
    read_table,
)
from fmssim.formats.scenario.workbook import OtherSheets, leaving_out, wanted_sheets
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.changeovers import family_names
from fmssim.model.scenario.keys import build_settings, with_values
from fmssim.model.scenario.settings import Settings

_SPEED = "transport.speed"


def assemble(scenario: ScenarioData, **arguments: Any) -> Scenario:
    """`arguments` are options of reading, which override the table `[read]`."""
    assembly = _Assembly(
        scenario, read_options(scenario.data.get("read", {}), scenario.source, **arguments)
    )
    try:
        return assembly.build()
    except InputError as error:
        raise InputError(with_origins(str(error), scenario, assembly.sheet_tables)) from None


def _has_distances(data: Mapping[str, Any]) -> bool:
    return any(value_of(data, f"{key}.holds") == "distances" for key in TRAVEL_TABLES)


class _Assembly:
    """Checks the keys, and then reads the tables: a misspelt key may be why a table fails."""

    def __init__(self, scenario: ScenarioData, options: ReadOptions) -> None:
        self.scenario, self.options = scenario, options
        self.files = scenario.table_files()
        self.data = {k: v for k, v in scenario.data.items() if k not in ("routing", "read")}
        self.warnings = list(scenario.warnings)
        self.sheet_tables: list[SheetTable] = []

    def build(self) -> Scenario:
        scenario, source = self.scenario, self.scenario.source
        self.data = self._with_dates(self.data)
        keys = build_settings(with_values(self.data, self._placeholders()), source)
        self.options = self.options.model_copy(update={"start": keys.start})
        read, others = self._routing(keys)
        self.warnings += read.warnings
        if read.setup_notice and "changeover_scale" not in keys.setup.model_fields_set:
            self.warnings.append(read.setup_notice)
        tables = dict(self._tables(others))
        columns = [*read.columns, *(use for table in tables.values() for use in table.columns)]
        self.warnings += (warning for table in tables.values() for warning in table.warnings)
        self.warnings += [*others.notices(), *others.warnings(columns), *self._unused(tables)]
        if scenario.sheet:
            columns += scenario.sheet.columns
            self.warnings += scenario.sheet.warnings
        data = self._all_keys(read, keys, tables, others)
        settings = build_settings(data, source)
        self.warnings += overridden_columns(read.keys or {}, settings)
        self.warnings += overridden_lines(data.get(ORDERS_KEY, ()), settings)
        return Scenario(
            read.routing,
            settings,
            source,
            tuple(dict.fromkeys(self.warnings)),
            columns=tuple(dict.fromkeys(columns)),
            reading=self.options.model_dump(exclude_defaults=True, exclude={"start"}),
        )

    def _with_dates(self, data: dict[str, Any]) -> dict[str, Any]:
        if ORDERS_KEY in data:
            data = data | {ORDERS_KEY: named_lines(data[ORDERS_KEY])}
        try:
            return dict(with_iso_dates(data, self.options.dates, self.warnings.append))
        except InputError as error:
            raise InputError(f"{self.scenario.source}: {error}") from None

    def _placeholders(self) -> dict[str, Any]:
        """Values that stand for the tables while the other keys are checked."""
        values = {key: empty_value(key) for key in self.files if key not in LAYOUT_KEYS}
        layout = value_of(self.data, LAYOUT_KEY)
        lacks_paths = isinstance(layout, Mapping) and "paths" not in layout
        if lacks_paths or not self.files.keys().isdisjoint(LAYOUT_KEYS):
            values[LAYOUT_KEY] = LAYOUT_PLACEHOLDER
        if is_order_table(self.data.get(ORDERS_KEY)):
            values[ORDERS_KEY] = []
        return values

    def _routing(self, keys: Settings) -> tuple[ParsedRouting, OtherSheets]:
        scenario, options = self.scenario, self.options
        sheets = wanted_sheets(scenario, options.skip)
        has_orders = bool(keys.orders) or ORDERS_KEY in self._placeholders()
        hints = routing_hints(keys, has_orders)
        read = routing_of(scenario, options, keys.time_unit, hints, sheets)
        routing = read.routing
        has_changeovers = read.other_sheets or any(key.endswith("changeover") for key in self.files)
        families = family_names(routing, keys) if has_changeovers else []
        context = TableContext(
            read.unit, options, routing.parts, routing.machines, routing.tools, families
        )
        others = OtherSheets(scenario, read.other_sheets, context)
        self.sheet_tables = others.tables
        has_amounts = not {"parts", ORDERS_KEY}.isdisjoint(read.keys or ())
        if has_amounts and not has_orders and any(t.key == ORDERS_KEY for t in others.tables):
            hints = hints._replace(has_orders=True)
            read = routing_of(scenario, options, keys.time_unit, hints, sheets)
        return read, others

    def _tables(self, others: OtherSheets) -> Iterator[tuple[str, ReadTable]]:
        context, on_sheets = others.context, {table.key for table in others.tables}
        for table in others.tables:
            try:
                yield table.key, table.read()
            except InputError as error:
                if table.key in self.files:
                    raise
                remedy = f"If the sheet is not {table.what}, {leaving_out(table)}"
                raise InputError(f"{error}\n{remedy}.") from None
        for key, file in self.files.items():
            if key not in (*LAYOUT_KEYS, *on_sheets):
                yield key, read_table(key, file, context)
        if files := {key: file for key, file in self.files.items() if key in LAYOUT_KEYS}:
            layout = value_of(self.data, LAYOUT_KEY)
            yield LAYOUT_KEY, read_layout_keys(layout, files, context.machines, self.options)
        if is_order_table(orders := self.data.get(ORDERS_KEY)):
            source, unit = self.scenario.source, context.unit
            yield ORDERS_KEY, inline_orders(orders, source, context.products, unit, self.options)

    def _all_keys(
        self,
        read: ParsedRouting,
        keys: Settings,
        tables: Mapping[str, ReadTable],
        others: OtherSheets,
    ) -> dict[str, Any]:
        values = {key: table.table for key, table in tables.items()}
        if kits := {**(read.kits or {}), **keys.tooling.kits, **values.get(KITS_KEY, {})}:
            values[KITS_KEY] = kits
        data = with_values(self.data, values | {"time_unit": read.unit})
        if others.replaces_paths and not has_key(data, "transport.layout.paths"):
            data = self._without_speed_of_sheet(data)
        if _has_distances(data) and not has_key(data, _SPEED) and self.scenario.speed is not None:
            data = with_values(data, {_SPEED: self.scenario.speed})
        travel, layout = value_of(data, TRAVEL_TABLES[0]), value_of(data, LAYOUT_KEY)
        data = merged(without_other_travel(read.keys or {}, travel, layout), data)
        if inside := self.scenario.keys_inside_tables():
            data = self._with_dates(with_values(data, inside))
        return data

    def _without_speed_of_sheet(self, data: dict[str, Any]) -> dict[str, Any]:
        """The speed on the sheet of settings belongs to the workbook's paths."""
        scenario = self.scenario
        if scenario.sheet and _SPEED in scenario.sheet.keys and _SPEED not in scenario.given:
            return data if _has_distances(data) else with_values(data, {_SPEED: None})
        return data

    def _unused(self, tables: Mapping[str, ReadTable]) -> Iterator[str]:
        options, source = self.options, self.scenario.source
        for name in ("order_columns", "order_sheet") if ORDERS_KEY not in tables else ():
            if getattr(options, name):
                yield f"{source}: there is no order list, so read.{name} does not apply"
        if options.vehicle_type and self.files.keys().isdisjoint(LAYOUT_KEYS):
            yield f"{source}: no LIF file is read, so read.vehicle_type does not apply"
