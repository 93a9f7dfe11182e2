"""The recorded run as plain data, for the scripts that draw the Gantt chart and the replay."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC
from typing import Any

import pandas as pd

from fmssim import analysis
from fmssim.analysis import MagazineStay
from fmssim.experiments.result import Result
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.tooling import UNLIMITED_SLOTS
from fmssim.model.schedule import OperationRecord
from fmssim.report import palette
from fmssim.report.charts.lanes import OPERATION_STATES, TRIP_STATES, Bar, LaneGroup
from fmssim.report.charts.magazines import Magazine, Marks
from fmssim.report.html.places import assumed_store_visits, places_of
from fmssim.report.html.script_items import Items

Columns = dict[str, list[Any]]
STATE_NUMBER = {state: i for i, state in enumerate(palette.STATES)}
RECORDS = (
    dict.fromkeys(OPERATION_STATES, "operation")
    | dict.fromkeys(TRIP_STATES, "trip")
    | {"in-magazine": "stay", "held": "part"}
)
PLAY_SECONDS = 2  # how long an average operation takes in the replay


class ScriptData:
    """Stations, items, operations and states are referred to by their index in their list."""

    def __init__(
        self, result: Result, spans: pd.DataFrame, marks: Mapping[tuple[str, str], Marks]
    ) -> None:
        self.result, self.spans, self.marks = result, spans, marks
        self.schedule, self.shop = result.schedule, result.scenario.shop
        self.items = Items(result)
        self.station, self.part = self.items.station, self.items.part
        self.kits = {kit.name for kit in self.shop.kits if not kit.plain}
        self.path = analysis.critical_path(result.scenario, self.schedule)
        self.causes = [cause.text for cause in analysis.waited_for(result.scenario, self.schedule)]

    def data(
        self,
        groups: Sequence[LaneGroup],
        stays: Sequence[MagazineStay],
        magazines: Sequence[Magazine],
    ) -> dict[str, Any]:
        """All that the scripts read. A machine's `slots` are None where they have no limit."""
        slots, scenario = self.shop.tooling.slots.tolist(), self.result.scenario
        fixtures = [self.shop.resources[i] for i in self.shop.resources_of(ResourceKind.FIXTURE)]
        return {
            "makespan": self.result.makespan,
            "unit": self.result.scenario.settings.time_unit,
            **self._dates(),
            "pace": self._pace(),
            "states": [_state_data(state) for state in palette.STATES],
            "idle": STATE_NUMBER["idle"],
            "ink": palette.INK,
            "marks": {action: style.colour for action, style in palette.MARKS.items()},
            "stations": self.shop.stations,
            "items": _columns("name kind home release start completion fixture", self.items.rows()),
            "vehicles": _columns("name kind home", self._vehicles()),
            "operations": _columns(
                "part label machine kit tools changes setup_start start end cause critical "
                "only_setup operator changeover",
                self._operations(),
            ),
            "trips": _columns(
                "fleet vehicle load kit serves from to start end critical", self._trips()
            ),
            "lanes": self._lanes(groups),
            "machines": self._machine_states(),
            "stays": _columns("machine item start end", self._stays(stays)),
            "slots": [count if 0 <= count < UNLIMITED_SLOTS else None for count in slots],
            "magazines": self._lanes([magazine.group for magazine in magazines]),
            "fixtures": [[fixture.name, fixture.units] for fixture in fixtures],
            "places": places_of(scenario),
            "store": self.shop.part_fleet.home,
            "stored": [
                [self.part[record.part], self.schedule.time(record.end)]
                for record in assumed_store_visits(scenario, self.schedule)
            ],
        }

    def _dates(self) -> dict[str, float | None]:
        """Time 0 in milliseconds since 1970, with the wall clock as UTC, and a re-plan's time."""
        dates, now = self.shop.dates, self.schedule.now
        return {
            "start": dates.start.replace(tzinfo=UTC).timestamp() * 1000 if dates else None,
            "unit_ms": float(dates.unit * 1000) if dates else None,
            "now": None if now is None else self.schedule.time(now),
        }

    def _stays(self, stays: Sequence[MagazineStay]) -> Iterable[tuple[Any, ...]]:
        for machine, tool, copy, start, end in stays:
            yield self.station[machine], self.items.copy[tool, copy], start, end

    def _lanes(self, groups: Sequence[LaneGroup]) -> list[dict[str, Any]]:
        marks = self.marks
        return [
            {"kind": kind, "name": name, "bars": _bars(bars), "marks": marks.get((kind, name), {})}
            for group in groups
            for kind, name, bars in group.lanes
        ]

    def _pace(self) -> float:
        """The time that passes in one second of the replay."""
        records = self.schedule.operation_records
        work = self.schedule.time(sum(record.end - record.start for record in records))
        return (work / len(records) or self.result.makespan / 10 or 1) / PLAY_SECONDS

    def _vehicles(self) -> Iterable[tuple[Any, ...]]:
        for name, fleet in (("part", self.shop.part_fleet), ("tool", self.shop.tool_fleet)):
            for vehicle in range(0 if fleet.instant else fleet.size or 0):
                yield analysis.vehicle_name(name, vehicle + 1), f"{name}-agv", fleet.home

    def _operations(self) -> Iterable[tuple[Any, ...]]:
        critical = {link.operation for link in self.path if link.kind != "changeover"}
        changeovers = {link.operation for link in self.path if link.kind == "changeover"}
        processing = {link.operation for link in self.path if link.kind == "processing"}
        only_setups, time = critical - processing, self.schedule.time
        changes = self.items.by_setup()
        for i, record in enumerate(self.schedule.operation_records):
            yield (
                self.part[record.part],
                record.operation,
                self.station[record.machine],
                record.tool if record.tool in self.kits else None,
                self.items.held[i],
                changes.get((record.part, record.operation), {}),
                time(record.start if record.setup_start is None else record.setup_start),
                time(record.start),
                time(record.end),
                self.causes[i],
                int(i in critical),
                int(i in only_setups),
                record.operator,
                self._changeover(record, i in changeovers),
            )

    def _changeover(self, record: OperationRecord, critical: bool) -> dict[str, Any] | None:
        if record.changeover_start is None or record.changeover_end is None:
            return None
        return {
            "start": self.schedule.time(record.changeover_start),
            "end": self.schedule.time(record.changeover_end),
            "operator": record.changeover_operator,
            "critical": int(critical),
        }

    def _trips(self) -> Iterable[tuple[Any, ...]]:
        critical, time = {link.trip for link in self.path}, self.schedule.time
        operation: dict[tuple[str | None, str | None], int] = {
            (record.part, record.operation): i
            for i, record in enumerate(self.schedule.operation_records)
        }
        for i, trip in enumerate(self.schedule.trip_records or ()):
            has_part = trip.fleet == "part" and trip.item is not None
            yield (
                trip.fleet,
                trip.vehicle and analysis.vehicle_name(trip.fleet, trip.vehicle),
                [self.part[str(trip.item)]] if has_part else self.items.carried[i],
                trip.item if trip.fleet == "tool" and trip.item in self.kits else None,
                operation.get((trip.part, trip.operation)),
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
    return {"name": state, "record": RECORDS.get(state), **palette.STATES[state]._asdict()}


def _bars(bars: Iterable[Bar]) -> Columns:
    rows = ((bar.start, bar.end, STATE_NUMBER[bar.state], bar.record) for bar in bars)
    return _columns("start end state record", rows)


def _columns(names: str, rows: Iterable[tuple[Any, ...]]) -> Columns:
    table = list(rows)
    return {name: [row[i] for row in table] for i, name in enumerate(names.split())}
