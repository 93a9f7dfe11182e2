"""The variables of the interval model. Times are in subticks; see `subticks_per_tick`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from fmssim.model.scenario.resources import ResourceKind
from fmssim.planning.exact.cpsat.size import subticks_per_tick
from fmssim.planning.exact.task import Task

T = TypeVar("T")
Ticks = LinearExpr | int


class StationVars(NamedTuple):
    """A choice of station: its number, and a literal for each candidate."""

    number: IntVar
    at: dict[int, IntVar]


@dataclass(frozen=True)
class OperationVars:
    """An operation, from the start of its setup to its end.

    `options`, `needs` and `tools` have a literal for each option, resource and tool it may use.
    """

    start: IntVar
    length: IntVar
    end: IntVar
    options: dict[int, IntVar]
    needs: dict[int, IntVar]
    machine: StationVars
    tools: dict[int, IntVar]


class PartVars(NamedTuple):
    """A part's first pick-up and its completion."""

    start: IntVar
    end: IntVar


class WorkVars(NamedTuple):
    """A changeover, a setup or a whole operation, and whether it holds an operator."""

    start: IntVar
    end: IntVar
    attended: IntVar


class IntervalVariables:
    """A CP-SAT model in which each operation has its variables and exactly one option."""

    def __init__(self, task: Task) -> None:
        self.task, self.shop, self.model = task, task.shop, CpModel()
        self.subticks = subticks_per_tick(task)
        self.horizon = self.last_subtick(task.horizon)
        self.always = self.model.new_constant(1)
        self.operations = [self._operation(i) for i in range(len(self.shop.operations))]

    def last_subtick(self, tick: int) -> int:
        return (tick + 1) * self.subticks - 1

    def new_time(self, minimum: int = 0) -> IntVar:
        return self.model.new_int_var(min(minimum, self.horizon), self.horizon, "")

    def new_literal(self) -> IntVar:
        return self.model.new_bool_var("")

    def any_of(self, exclusive: list[IntVar]) -> IntVar:
        """A literal for whether one of these is true, given that at most one is."""
        if len(exclusive) == 1:
            return exclusive[0]
        literal = self.new_literal()
        self.model.add_exactly_one([~literal, *exclusive])
        return literal

    def station(self, at: dict[int, IntVar]) -> StationVars:
        """The station that is chosen by these literals, of which exactly one is true."""
        number = self.model.new_int_var_from_domain(Domain.from_values(list(at)), "")
        for station, literal in at.items():
            self.model.add(number == station).only_enforce_if(literal)
            self.model.add(number != station).only_enforce_if(~literal)
        return StationVars(number, at)

    def new_station(self, stations: Iterable[int]) -> StationVars:
        at = {station: self.new_literal() for station in sorted(set(stations))}
        self.model.add_exactly_one(at.values())
        return self.station(at)

    def new_interval(
        self, start: IntVar, end: IntVar, present: IntVar, minimum: int = 0
    ) -> IntervalVar:
        """An optional interval between two times, at least `minimum` long."""
        return self.model.new_optional_interval_var(start, self.new_time(minimum), end, present, "")

    def limit_overlap(self, intervals: list[IntervalVar], capacity: int | None) -> None:
        """At most `capacity` of these intervals overlap. None is no limit."""
        if capacity == 1:
            self.model.add_no_overlap(intervals)
        elif capacity is not None and capacity < len(intervals):
            self.model.add_cumulative(intervals, [1] * len(intervals), capacity)

    def of_kind(self, by_resource: Mapping[int, T], kind: ResourceKind) -> dict[int, T]:
        """The entries for the resources of one kind."""
        return {r: entry for r, entry in by_resource.items() if self.shop.resources[r].kind is kind}

    def needs_operator(self, machine: int) -> bool:
        """Whether a machine's changeovers and setups need one."""
        return bool(self.shop.operators and self.shop.operators.attendance[machine] != "never")

    def users(self, tool: int) -> dict[int, IntVar]:
        """The operations that may use a tool, each with the literal for whether it does."""
        return {i: op.tools[tool] for i, op in enumerate(self.operations) if tool in op.tools}

    def _operation(self, i: int) -> OperationVars:
        first, last = self.shop.option_start[i : i + 2].tolist()
        usable = first + np.flatnonzero(self.task.usable[first:last])
        options = {k: self.new_literal() for k in usable.tolist()}
        self.model.add_exactly_one(options.values())
        shortest = int(self.shop.option_time[usable].min()) * self.subticks
        start, length, end = self.new_time(), self.new_time(shortest), self.new_time()
        self.model.new_interval_var(start, length, end, "")
        needed_by = defaultdict(list)
        for option, literal in options.items():
            for resource in self.shop.option_needs.of(option):
                needed_by[resource].append(literal)
        machines = self.of_kind(needed_by, ResourceKind.MACHINE)
        machine = self.station({m: self.any_of(group) for m, group in machines.items()})
        others = {r: self.any_of(group) for r, group in needed_by.items() if r not in machines}
        first_tool = len(self.shop.machines)
        tools = {r - first_tool: on for r, on in self.of_kind(others, ResourceKind.TOOL).items()}
        return OperationVars(start, length, end, options, machine.at | others, machine, tools)
