"""A problem in finer ticks. Every field that is declared as `Ticks` is rescaled."""

from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from fmssim.planning.decoding.calendar import NEVER
from fmssim.planning.jit.tables import Row, Table, TickArray, Ticks

T = TypeVar("T")


def rescaled(tables: T, factor: int) -> T:
    """A named tuple of tables and rows, in ticks that are `factor` times finer."""
    hints = get_type_hints(type(tables), include_extras=True)
    return type(tables)(*(_scale(getattr(tables, n), hint, factor) for n, hint in hints.items()))


def _scale(value: Any, hint: Any, factor: int) -> Any:
    if hint == TickArray:
        return value * factor
    if get_origin(hint) is Table:
        return _scale_table(value.copy(), get_args(hint)[0], factor)
    if isinstance(value, np.record):
        table = hint.table(1)
        table[0] = value
        return _scale_table(table, hint, factor)[0]
    return rescaled(value, factor) if hasattr(value, "_fields") else value


def _scale_table(table: Table[Any], row: type[Row], factor: int) -> Table[Any]:
    for field in row.fields:
        if isinstance(field, Ticks):
            times = table[field]
            times[times < NEVER] *= factor  # no due date stays no due date
    return table
