"""The table `[read]`: how a scenario's files are to be read. It is no setting, and is not saved."""

import datetime
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import ValidationError

from fmssim.model.errors import InputError, suggest
from fmssim.model.scenario.values import Section

DateOrder = Literal["day-first", "month-first"]


class ReadOptions(Section):
    """`columns` names the routing's columns by field, and `order_columns` the order list's.

    `skip` names sheets that are not to be read. `start` is no key: it is the scenario's.
    """

    format: str | None = None
    sheet: str | int | None = None
    columns: dict[str, str] = {}
    order_columns: dict[str, str] = {}
    order_sheet: str | int | None = None
    skip: tuple[str, ...] = ()
    instance: str | int | None = None
    form: str | None = None
    zero: Literal["time", "cannot"] | None = None
    dates: DateOrder | None = None
    vehicle_type: str | None = None
    start: datetime.datetime | None = None


def read_options(table: Any, source: str, **arguments: Any) -> ReadOptions:
    """The options of a scenario's `[read]`. Any `arguments` that are given override them."""
    if not isinstance(table, Mapping):
        raise InputError(f"{source}: read: it must be a table of keys, such as read.sheet")
    if "start" in table:
        raise InputError(f"{source}: read.start: unknown key; it belongs at the top of the file")
    data = dict(table)
    if isinstance(data.get("skip"), str | int):
        data["skip"] = [str(data["skip"])]
    for key, value in arguments.items():
        if isinstance(value, Mapping) and isinstance(data.get(key, {}), Mapping):
            data[key] = {**data.get(key, {}), **value}
        elif value is not None:
            data[key] = value
    try:
        return ReadOptions.model_validate(data)
    except ValidationError as error:
        detail = error.errors()[0]
    key = str(detail["loc"][0])
    if detail["type"] == "extra_forbidden":
        cause = f"unknown key; {suggest(key, list(ReadOptions.model_fields)[:-1])}"
    else:
        wanted = detail["msg"].removeprefix("Input should be ")
        cause = f"{detail['input']!r:.60} is not allowed; it must be {wanted}"
    raise InputError(f"{source}: read.{key}: {cause}")
