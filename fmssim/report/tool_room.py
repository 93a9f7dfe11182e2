"""A schedule's tool records as the tool room reads them: by machine, and setup by setup."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial

import pandas as pd

from fmssim.analysis import copy_name
from fmssim.analysis.statistics.date_columns import with_dates
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_SLOTS
from fmssim.model.schedule import Schedule, ToolRecord

# In the order in which they are done. The values are the list's columns.
ACTIONS = {"preloaded": "preload", "out": "take out", "in": "put in", "renewed": "renew"}
NAMES_IN_A_CELL = 40  # a spreadsheet limits a cell's text and a row's height


class CopyNames:
    """What reports call a tool's copy. Each machine's own copy has the name of its tool."""

    def __init__(self, shop: Shop) -> None:
        unlimited = shop.tooling.unlimited.tolist()
        self.unlimited = {tool for tool, own in zip(shop.tools, unlimited, strict=True) if own}
        self._numbered = cache(partial(copy_name, shop))

    def __call__(self, tool: str, copy: int) -> str:
        return tool if tool in self.unlimited else self._numbered(tool, copy)

    def limited(self, copies: Iterable[tuple[str, int]]) -> list[str]:
        """The names of those whose tool has a limited number of copies."""
        return [self._numbered(tool, copy) for tool, copy in copies if tool not in self.unlimited]


def tool_room_list(shop: Shop, schedule: Schedule) -> pd.DataFrame:
    """A row for each setup that changes or renews a tool, by machine and then in order of time.

    Preloading, and copies that leave for another machine, have rows without an operation.
    """
    name_of, rows = CopyNames(shop), []
    occurring = {record.action for record in schedule.tool_records or ()}
    actions = [action for action in ACTIONS if action in occurring]
    for records in _occasions(shop, schedule):
        first = records[0]
        when = (first.machine, schedule.time(first.time), first.part, first.operation)
        lists = [[name_of(r.tool, r.copy) for r in records if r.action == a] for a in actions]
        for at in range(0, max(map(len, lists)), NAMES_IN_A_CELL):
            cells = (", ".join(names[at : at + NAMES_IN_A_CELL]) or None for names in lists)
            rows.append((*when, *cells))
    columns = ["machine", "time", "part", "operation", *(ACTIONS[action] for action in actions)]
    return with_dates(pd.DataFrame(rows, columns=columns), shop.dates)


def _occasions(shop: Shop, schedule: Schedule) -> Iterator[list[ToolRecord]]:
    by_machine: dict[str, dict[object, list[ToolRecord]]] = defaultdict(dict)
    for record in schedule.tool_records or ():
        occasion = (record.time, record.part, record.operation, record.action == "preloaded")
        by_machine[record.machine].setdefault(occasion, []).append(record)
    for machine in shop.machines:
        yield from by_machine[machine].values()


def magazine_counts(shop: Shop, schedule: Schedule) -> pd.DataFrame:
    """For each machine that holds a tool: its slots, their peak use, and its tool changes."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for record in schedule.tool_records or ():
        own = counts[record.machine]
        own[record.action] += 1
        own["most"] = max(own["most"], own["preloaded"] + own["in"] - own["out"])
    columns = {"most": "peak use", "preloaded": "preloaded", "in": "loaded", "out": "unloaded"}
    if not shop.preloaded:
        del columns["preloaded"]
    if Feature.TOOL_LIFE in shop.features:
        columns["renewed"] = "renewed"
    rows = [
        (machine, _slots(slots), *(counts[machine][key] for key in columns))
        for machine, slots in zip(shop.machines, shop.tooling.slots.tolist(), strict=True)
        if machine in counts
    ]
    table = pd.DataFrame(rows, columns=["machine", "slots", *columns.values()])
    return table.dropna(axis="columns", how="all")


def _slots(slots: int) -> int | str | None:
    return {SLOTS_UNSET: None, UNLIMITED_SLOTS: "unlimited"}.get(slots, slots)
