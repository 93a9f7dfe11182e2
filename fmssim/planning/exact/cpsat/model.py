"""The whole interval model: every rule of the floor, and the objective."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.planning.exact.cpsat import resources, transport
from fmssim.planning.exact.cpsat.chains import Chains
from fmssim.planning.exact.cpsat.lengths import operations_take_their_time
from fmssim.planning.exact.cpsat.transport import Trip
from fmssim.planning.exact.cpsat.variables import Variables
from fmssim.planning.exact.task import Task


class Stay(NamedTuple):
    """A part's time on the floor, for which it holds a pallet."""

    start: IntVar
    end: IntVar


class Vehicles(NamedTuple):
    """A limited fleet's trips, and chains of their numbers."""

    trips: list[Trip]
    chains: Chains


@dataclass(frozen=True)
class Model:
    """`copies` is by tool, `stays` by part, and `value` is the objective in ticks."""

    x: Variables
    copies: dict[int, Chains]
    fleets: list[Vehicles]
    stays: list[Stay]
    value: IntVar


def build_model(task: Task) -> Model:
    x, shop = Variables(task), task.shop
    resources.one_operation_on_each_machine(x)
    resources.one_operation_with_each_copy(x)
    if shop.parts_stay:
        resources.parts_keep_their_machine(x)
    if shop.tools_stay:
        resources.copies_keep_their_machine(x)
    copies = resources.uses_of_copies_in_sequence(x)
    operations_take_their_time(x, copies)
    carried, fetched = transport.part_trips(x), transport.tool_trips(x, copies)
    fleets = [
        Vehicles(trips, chains)
        for fleet, trips in ((shop.part_fleet, carried), (shop.tool_fleet, fetched))
        if (chains := transport.vehicles_make_the_trips(x, fleet, trips)) is not None
    ]
    stays = _parts_run_in_order(x, carried)
    if shop.pallets is not None:
        x.share([x.span(stay.start, stay.end, x.always) for stay in stays], shop.pallets)
    return Model(x, copies, fleets, stays, _minimise(x, stays))


def _parts_run_in_order(x: Variables, carried: list[Trip]) -> list[Stay]:
    trips = {trip.step: trip for trip in carried}
    stays = []
    for part, (first, last) in enumerate(pairwise(x.shop.part_start.tolist())):
        operations = x.operations[first:last]
        for before, after in pairwise(operations):
            x.model.add(after.start >= before.end)
        start = trips.get(Step(Kind.PART_TRIP, first), operations[0]).start
        end = trips.get(Step(Kind.RETURN, last - 1), operations[-1]).end
        x.model.add(start >= int(x.shop.release[part]) * x.grains)
        stays.append(Stay(start, end))
    return stays


def _minimise(x: Variables, stays: list[Stay]) -> IntVar:
    shop, task = x.shop, x.task
    highest = task.start.value if task.start else task.horizon * len(stays)
    value = x.model.new_int_var(min(task.lower_bound, highest), highest, "")
    x.model.minimize(value)
    if shop.objective == "makespan":
        for stay in stays:
            x.model.add(stay.end < (value + 1) * x.grains)
        _loads_fit_the_makespan(x, value)
        return value
    counted_from = shop.release if shop.objective == "flow-time" else shop.due
    overruns = []
    for stay, date in zip(stays, counted_from.tolist(), strict=True):
        if date < task.horizon:
            overruns.append(x.model.new_int_var(0, task.horizon - date, ""))
            x.model.add(stay.end < (date + overruns[-1] + 1) * x.grains)
    x.model.add(value >= LinearExpr.sum(overruns))
    return value


def _loads_fit_the_makespan(x: Variables, makespan: IntVar) -> None:
    """Implied by the other rules, but it is what gives the linear relaxation a good bound."""
    shop = x.shop
    machines: dict[int, list[LinearExpr]] = defaultdict(list)
    tools: dict[int, list[LinearExpr]] = defaultdict(list)
    for operation in x.operations:
        for option, literal in operation.options.items():
            load = shop.option_time.item(option) * literal
            machines[shop.option_machine.item(option)].append(load)
            tools[shop.option_tool.item(option)].append(load)
    tools.pop(NO_TOOL, None)
    for loads in machines.values():
        x.model.add(LinearExpr.sum(loads) <= makespan)
    for tool, loads in tools.items():
        x.model.add(LinearExpr.sum(loads) <= makespan * shop.copies.item(tool))
