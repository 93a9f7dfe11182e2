"""The keys that may name a table's file, and the reading of each."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from fmssim.formats.layout.reading import read_layout
from fmssim.formats.orders.sheets import read_orders
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.scenario.changeovers import changeover_keys, names_a_file, read_changeovers
from fmssim.formats.scenario.key_dates import with_iso_dates
from fmssim.formats.scenario.kits import KITS_KEY, read_kits
from fmssim.formats.scenario.layout_keys import LAYOUT_KEYS, read_layout_keys
from fmssim.formats.scenario.order_keys import ORDERS_KEY, inline_orders
from fmssim.formats.scenario.overrides import is_list_key, is_none, typed_value
from fmssim.formats.scenario.travel import TRAVEL_KEYS, read_travel
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.keys import join_key, split_key

LAYOUT_KEY = LAYOUT_KEYS[0]
TRAVEL_TABLES = tuple(f"transport.{key}" for key in TRAVEL_KEYS)


class ReadTable(Protocol):
    """What every reader of a table gives."""

    @property
    def table(self) -> Any: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...
    @property
    def columns(self) -> tuple[ColumnUse, ...]: ...


class TableContext(NamedTuple):
    """The routing's names, by which other tables are spelled, and how those are to be read."""

    unit: str
    options: ReadOptions
    products: Sequence[str] = ()
    machines: Sequence[str] = ()
    tools: Sequence[str] = ()
    families: Sequence[str] = ()


def table_keys(data: Mapping[str, Any]) -> list[str]:
    """Every key of this scenario that may hold a table, the routing apart."""
    return [ORDERS_KEY, KITS_KEY, *TRAVEL_TABLES, LAYOUT_KEY, *changeover_keys(data)]


def is_changeover_key(key: str) -> bool:
    path = split_key(key)
    return path[-1] == "changeover" and (path[0], len(path)) in (("setup", 2), ("machines", 3))


def empty_value(key: str) -> Any:
    """What the key holds without its table or list."""
    if key == TRAVEL_TABLES[0] or is_changeover_key(key):
        return 0
    return {
        ORDERS_KEY: [],
        KITS_KEY: {},
        "calendar": {},
        "calendar.closed": [],
        "read.skip": [],
    }.get(key)


def can_be_none(key: str) -> bool:
    """Whether `none` switches the key off."""
    return (
        key in (*table_keys({}), "start", "calendar") or is_changeover_key(key) or is_list_key(key)
    )


def read_table(key: str, file: Path, context: TableContext) -> ReadTable:
    """The table for one of `table_keys`."""
    unit, path = context.unit, split_key(key)
    if key == ORDERS_KEY:
        return read_orders(file, context.products, unit, context.options)
    if key == KITS_KEY:
        return read_kits(file, context.tools, unit)
    if key == LAYOUT_KEY:
        return read_layout(file, context.machines, context.options)
    if key in TRAVEL_TABLES:
        return read_travel(file, path[-1], context.machines, unit)
    return read_changeovers(file, "".join(path[1:-1]), context.families, unit)


def parse_value(
    key: str,
    text: str,
    time_unit: str = "",
    machines: Sequence[str] = (),
    warn: Callable[[str], object] | None = None,
    tools: Sequence[str] = (),
    families: Sequence[str] = (),
    *,
    products: Sequence[str] = (),
    options: ReadOptions | None = None,
) -> Any:
    """A value as `Scenario.changed` takes it.

    A table is read from its file, in `time_unit` and with the spelling of the scenario's
    `machines`, `tools`, `families` and `products`. `warn` is called with each warning.
    """
    options, path = options or ReadOptions(), split_key(key)
    key, value, warnings = join_key(path), typed_value(key, text.strip()), list[str]()
    context = TableContext(time_unit, options, products, machines, tools, families)
    if can_be_none(key) and is_none(value):
        return empty_value(key)
    read: ReadTable | None = None
    if key == LAYOUT_KEY and isinstance(value, Mapping):
        named = {own: value.get(split_key(own)[-1]) for own in LAYOUT_KEYS[1:]}
        files = {own: Path(name) for own, name in named.items() if isinstance(name, str)}
        read = read_layout_keys(value, files, machines, options) if files else None
    elif key == ORDERS_KEY and not isinstance(value, str):
        read = inline_orders(value, "", products, time_unit, options)
    elif isinstance(value, str) and (
        names_a_file(value) if is_changeover_key(key) else key in table_keys({})
    ):
        read = read_table(key, Path(value), context)
    value = read.table if read else value
    value = with_iso_dates(value, options.dates, warnings.append, path, options.start)
    if warn:
        for warning in (*(read.warnings if read else ()), *warnings):
            warn(warning)
    return value
