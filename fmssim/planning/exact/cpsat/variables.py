"""The variables of operations, and the means to make more. Times are in grains."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar

from fmssim.model.scenario.routing import NO_TOOL
from fmssim.planning.exact.cpsat.size import grains_per_tick
from fmssim.planning.exact.task import Task


class Place(NamedTuple):
    """A station that is to be chosen: its number, and a literal for each that it may be."""

    number: IntVar
    at: dict[int, IntVar]


@dataclass(frozen=True)
class Operation:
    """From the start of setup to the end. `options` and `tools` hold a literal for each choice."""

    start: IntVar
    length: IntVar
    end: IntVar
    options: dict[int, IntVar]
    machine: Place
    tools: dict[int, IntVar]


class Variables:
    """A model with every operation in it, and no rule yet but the choice of one option."""

    def __init__(self, task: Task) -> None:
        self.task, self.shop, self.model = task, task.shop, CpModel()
        self.grains = grains_per_tick(task)
        self.horizon = self.last_grain(task.horizon)
        self.always = self.model.new_constant(1)
        self.operations = [self._operation(i) for i in range(len(self.shop.operations))]

    def last_grain(self, tick: int) -> int:
        return (tick + 1) * self.grains - 1

    def new_time(self, least: int = 0) -> IntVar:
        return self.model.new_int_var(min(least, self.horizon), self.horizon, "")

    def new_literal(self) -> IntVar:
        return self.model.new_bool_var("")

    def any_of(self, exclusive: list[IntVar]) -> IntVar:
        """A literal for whether one of these is true, given that at most one is."""
        if len(exclusive) == 1:
            return exclusive[0]
        literal = self.new_literal()
        self.model.add_exactly_one([~literal, *exclusive])
        return literal

    def place(self, at: dict[int, IntVar]) -> Place:
        """The place that is chosen by these literals, of which exactly one is true."""
        number = self.model.new_int_var_from_domain(Domain.from_values(list(at)), "")
        for station, literal in at.items():
            self.model.add(number == station).only_enforce_if(literal)
            self.model.add(number != station).only_enforce_if(~literal)
        return Place(number, at)

    def new_place(self, stations: Iterable[int]) -> Place:
        at = {station: self.new_literal() for station in sorted(set(stations))}
        self.model.add_exactly_one(at.values())
        return self.place(at)

    def span(self, start: IntVar, end: IntVar, present: IntVar, least: int = 0) -> IntervalVar:
        """An interval between two times, with a length of its own."""
        return self.model.new_optional_interval_var(start, self.new_time(least), end, present, "")

    def share(self, intervals: list[IntervalVar], capacity: int) -> None:
        """At most so many of these intervals at once."""
        if capacity == 1:
            self.model.add_no_overlap(intervals)
        elif capacity < len(intervals):
            self.model.add_cumulative(intervals, [1] * len(intervals), capacity)

    def users(self, tool: int) -> dict[int, IntVar]:
        """The operations that may use a tool, each with the literal for whether it does."""
        return {i: op.tools[tool] for i, op in enumerate(self.operations) if tool in op.tools}

    def _operation(self, i: int) -> Operation:
        first, last = self.shop.option_start[i : i + 2].tolist()
        usable = first + np.flatnonzero(self.task.usable[first:last])
        options = {k: self.new_literal() for k in usable.tolist()}
        self.model.add_exactly_one(options.values())
        shortest = int(self.shop.option_time[usable].min()) * self.grains
        start, length, end = self.new_time(), self.new_time(shortest), self.new_time()
        self.model.new_interval_var(start, length, end, "")
        machine = self.place(self._by(self.shop.option_machine.item, options))
        tools = self._by(self.shop.option_tool.item, options)
        tools.pop(NO_TOOL, None)
        return Operation(start, length, end, options, machine, tools)

    def _by(
        self, resource_of: Callable[[int], int], options: Mapping[int, IntVar]
    ) -> dict[int, IntVar]:
        groups = defaultdict(list)
        for option, literal in options.items():
            groups[resource_of(option)].append(literal)
        return {resource: self.any_of(literals) for resource, literals in groups.items()}
