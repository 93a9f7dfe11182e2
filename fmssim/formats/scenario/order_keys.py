"""An order list in the scenario itself, and keys that override the columns of a table."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from fmssim.formats.orders.reading import OrderFile, orders_in
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.tables.amount_columns import AMOUNT_FIELDS
from fmssim.formats.tables.grid import frame_grid, grid_of
from fmssim.model import limits
from fmssim.model.dates import time_of
from fmssim.model.errors import MAX_PROBLEMS, InputError
from fmssim.model.scenario.keys import join_key
from fmssim.model.scenario.settings import Settings

ORDERS_KEY = "orders"

_LISTS = (list, tuple)


def is_order_table(value: Any) -> bool:
    """Whether the orders are a DataFrame, or rows below a header, and not tables of keys."""
    if isinstance(value, pd.DataFrame):
        return True
    return isinstance(value, _LISTS) and bool(value) and all(isinstance(r, _LISTS) for r in value)


def inline_orders(
    value: Any, source: str, products: Sequence[str], unit: str, options: ReadOptions
) -> OrderFile:
    """The lines of any value of `orders` but a file's name."""
    if not is_order_table(value):
        return OrderFile(named_lines(value), (), ())
    if isinstance(value, pd.DataFrame):
        return orders_in(frame_grid(value), products, unit, options)
    source = f"{source}: {ORDERS_KEY}" if source else ORDERS_KEY
    limits.check_limit(len(value) - 1, limits.ORDERS, "order lines", source)
    try:
        grid = grid_of(value, source)
    except TypeError:
        raise InputError(f"{source}: a cell contains a list or a table; give one value") from None
    return orders_in(grid, products, unit, options)


def named_lines(lines: Any) -> Any:
    """A number serves as a name, and a line without an order is named after its part."""
    if not isinstance(lines, _LISTS):
        return lines

    def named(line: Mapping[str, Any]) -> dict[str, Any]:
        own = {"order": line["part"], **line} if "part" in line else line
        return {
            k: str(v) if k in ("order", "part") and type(v) is int else v for k, v in own.items()
        }

    return [named(line) if isinstance(line, Mapping) else line for line in lines]


def overridden_lines(lines: Sequence[Mapping[str, Any]], settings: Settings) -> Iterator[str]:
    """A warning for each key in `parts` that replaces another value in the order list."""
    differing: dict[tuple[str, str], list[Mapping[str, Any]]] = defaultdict(list)
    for line in lines if settings.parts else ():
        for field in AMOUNT_FIELDS:
            for name in (line["order"], line["part"]):
                if name in settings.parts and field in settings.parts[name].model_fields_set:
                    if field in line and _differs(settings, name, field, line[field]):
                        differing[name, field].append(line)
                    break
    warnings = [
        f"{_key_text(settings, name, field)} overrides {_text(own[0][field])} for the order "
        f"{own[0]['order']}" + (f", one of {len(own):,} such lines" if own[1:] else "")
        for (name, field), own in differing.items()
    ]
    return _first_few(warnings)


def overridden_columns(keys: Mapping[str, Any], settings: Settings) -> Iterator[str]:
    """A warning for each key that replaces another value in the routing's own `keys`."""
    warnings = [
        f"{_key_text(settings, name, field)} overrides the routing's {_text(value)}"
        for name, own in keys.get("parts", {}).items()
        for field, value in own.items()
        if field in AMOUNT_FIELDS and name in settings.parts
        if _differs(settings, name, field, value)
    ]
    warnings += [
        f"{join_key(['machines', name, 'count'])}: {count} overrides the routing's {own['count']}"
        for name, own in keys.get("machines", {}).items()
        if "count" in own and (count := settings.machines[name].count) != own["count"]
    ]
    return _first_few(warnings)


def _differs(settings: Settings, name: str, field: str, value: Any) -> bool:
    key = getattr(settings.parts[name], field)
    if key is not None and field in ("release", "due") and settings.dates:
        if isinstance(value, str):
            kind = datetime.datetime if len(value) > len("2027-03-01") else datetime.date
            value = kind.fromisoformat(value)
        key, value = (time_of(own, settings.dates, due=field == "due") for own in (key, value))
    return bool(key != value)


def _key_text(settings: Settings, name: str, field: str) -> str:
    return f"{join_key(['parts', name, field])}: {_text(getattr(settings.parts[name], field))}"


def _text(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _first_few(warnings: list[str]) -> Iterator[str]:
    yield from warnings[:MAX_PROBLEMS]
    if more := len(warnings[MAX_PROBLEMS:]):
        yield f"{more:,} more keys override values in a table"
