"""The recorded run as plain data, for the scripts that draw the Gantt chart and the replay."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from fmssim import analysis
from fmssim.experiments.result import Result
from fmssim.report import palette
from fmssim.report.charts.lanes import OPERATION_STATES, TRIP_STATES, Bar, LaneGroup

Columns = dict[str, list[Any]]
STATE_NUMBER = {state: i for i, state in enumerate(palette.STATES)}
PLAY_SECONDS = 2  # how long an average operation takes in the replay


class ScriptData:
    """Stations, items and states are referred to by their index in their list.

    The items are the parts, then the tool copies.
    """

    def __init__(self, result: Result, spans: pd.DataFrame, groups: Sequence[LaneGroup]) -> None:
        self.result, self.spans, self.groups = result, spans, groups
        self.schedule, self.shop = result.schedule, result.scenario.shop
        self.station = {name: i for i, name in enumerate(self.shop.stations)}
        self.part = {name: i for i, name in enumerate(self.shop.parts)}
        copies = [
            (tool, copy)
            for tool, count in zip(self.shop.tools, self.shop.copies.tolist(), strict=True)
            for copy in range(1, count + 1)
        ]
        self.copy = {key: i for i, key in enumerate(copies, len(self.part))}
        self.path = analysis.critical_path(result.scenario, self.schedule)
        self.causes = [cause.text for cause in analysis.waited_for(result.scenario, self.schedule)]

    def data(self) -> dict[str, Any]:
        """All that the scripts read."""
        lanes = [lane for group in self.groups for lane in group.lanes]
        return {
            "makespan": self.result.makespan,
            "unit": self.result.scenario.settings.time_unit,
            "pace": self._pace(),
            "states": [_state_data(state) for state in palette.STATES],
            "idle": STATE_NUMBER["idle"],
            "stations": self.shop.stations,
            "items": _columns("name kind home release completion", self._items()),
            "vehicles": _columns("name kind home", self._vehicles()),
            "operations": _columns(
                "part label machine tool setup_start start end cause critical", self._operations()
            ),
            "trips": _columns("fleet vehicle item from to start end critical", self._trips()),
            "lanes": [{"kind": lane.kind, "bars": _bars(lane.bars)} for lane in lanes],
            "machines": self._machine_states(),
        }

    def _pace(self) -> float:
        """The time that passes in one second of the replay."""
        records = self.schedule.operation_records
        work = self.schedule.time(sum(record.end - record.start for record in records))
        return (work / len(records) or self.result.makespan / 10 or 1) / PLAY_SECONDS

    def _items(self) -> Iterable[tuple[Any, ...]]:
        shop, parts = self.shop, self.result.parts
        completion = dict(zip(parts["part"], parts["completion"].tolist(), strict=True))
        for name, release in zip(shop.parts, shop.release.tolist(), strict=True):
            yield name, "part", shop.part_fleet.home, shop.time(release), completion.get(name)
        latest_first = sorted(self.schedule.operation_records, key=lambda record: -record.start)
        first_machine = {(r.tool, r.copy or 1): self.station[r.machine] for r in latest_first}
        for key in self.copy:
            home = first_machine.get(key) if shop.tools_preloaded else shop.tool_fleet.home
            yield analysis.copy_name(shop, *key), "tool", home, 0, None

    def _vehicles(self) -> Iterable[tuple[Any, ...]]:
        for name, fleet in (("part", self.shop.part_fleet), ("tool", self.shop.tool_fleet)):
            for vehicle in range(0 if fleet.instant else fleet.size or 0):
                yield analysis.vehicle_name(name, vehicle + 1), f"{name}-agv", fleet.home

    def _operations(self) -> Iterable[tuple[Any, ...]]:
        critical, time = {link.operation for link in self.path}, self.schedule.time
        for i, record in enumerate(self.schedule.operation_records):
            yield (
                self.part[record.part],
                record.operation,
                self.station[record.machine],
                self.copy[record.tool, record.copy or 1] if record.tool else None,
                time(record.start if record.setup_start is None else record.setup_start),
                time(record.start),
                time(record.end),
                self.causes[i],
                int(i in critical),
            )

    def _trips(self) -> Iterable[tuple[Any, ...]]:
        critical, time = {link.trip for link in self.path}, self.schedule.time
        for i, trip in enumerate(self.schedule.trip_records or ()):
            item = None
            if trip.item is not None:
                is_part = trip.fleet == "part"
                item = self.part[trip.item] if is_part else self.copy[trip.item, trip.copy or 1]
            yield (
                trip.fleet,
                trip.vehicle and analysis.vehicle_name(trip.fleet, trip.vehicle),
                item,
                self.station[trip.origin],
                self.station[trip.destination],
                time(trip.start),
                time(trip.end),
                int(i in critical),
            )

    def _machine_states(self) -> list[Columns]:
        by_machine: dict[str, list[Bar]] = {name: [] for name in self.shop.machines}
        spans = self.spans[self.spans["kind"] == "machine"]
        for _, name, state, start, end in spans.to_numpy().tolist():
            by_machine[name].append(Bar(start, end, state))
        return [_bars(bars) for bars in by_machine.values()]


def _state_data(state: str) -> dict[str, object]:
    record = "operation" if state in OPERATION_STATES else "trip" if state in TRIP_STATES else None
    return {"name": state, "record": record, **palette.STATES[state]._asdict()}


def _bars(bars: Iterable[Bar]) -> Columns:
    rows = ((bar.start, bar.end, STATE_NUMBER[bar.state], bar.record) for bar in bars)
    return _columns("start end state record", rows)


def _columns(names: str, rows: Iterable[tuple[Any, ...]]) -> Columns:
    table = list(rows)
    return {name: [row[i] for row in table] for i, name in enumerate(names.split())}
