"""Building the interval model from its variables, rules and objective."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.resources import ResourceKind
from fmssim.planning.exact.cpsat import operators, resources, transport
from fmssim.planning.exact.cpsat.changeovers import changeovers
from fmssim.planning.exact.cpsat.durations import operation_durations
from fmssim.planning.exact.cpsat.objective import minimize_objective
from fmssim.planning.exact.cpsat.places import one_part_at_a_machine
from fmssim.planning.exact.cpsat.sequences import Sequences
from fmssim.planning.exact.cpsat.transport import TripVars
from fmssim.planning.exact.cpsat.variables import IntervalVariables, PartVars, WorkVars
from fmssim.planning.exact.task import Task


class FleetVars(NamedTuple):
    """A limited fleet's trips, and each vehicle's sequence of indices into them."""

    trips: list[TripVars]
    sequences: Sequences


@dataclass(frozen=True)
class IntervalModel:
    """`copies` has the sequences of each tool's copies, and `value` is the objective's.

    `changeovers` and `attended` have, by operation, the work that may hold an operator.
    """

    x: IntervalVariables
    copies: dict[int, Sequences]
    fleets: list[FleetVars]
    parts: list[PartVars]
    changeovers: dict[int, WorkVars]
    attended: dict[int, WorkVars]
    value: IntVar


def build_model(task: Task) -> IntervalModel:
    x, shop = IntervalVariables(task), task.shop
    for kind in ResourceKind:
        resources.capacity_for_operations(x, kind)
    if shop.parts_stay:
        resources.parts_keep_their_machine(x)
    if shop.tools_stay:
        resources.copies_keep_their_machine(x)
    copies = resources.copy_sequences(x)
    attended, changes = operators.attended_work(x, operation_durations(x, copies)), changeovers(x)
    operators.capacity_of_operators(x, [*attended.values(), *changes.values()])
    part_trips, tool_trips = transport.part_trips(x), transport.tool_trips(x, copies)
    fleets = [
        FleetVars(trips, sequences)
        for fleet, trips in ((shop.part_fleet, part_trips), (shop.tool_fleet, tool_trips))
        if (sequences := transport.vehicle_sequences(x, fleet, trips)) is not None
    ]
    parts = _precedences(x, part_trips)
    resources.capacity_for_parts(x, parts)
    one_part_at_a_machine(x, part_trips)
    value = minimize_objective(x, [part.end for part in parts])
    return IntervalModel(x, copies, fleets, parts, changes, attended, value)


def _precedences(x: IntervalVariables, part_trips: list[TripVars]) -> list[PartVars]:
    """A part starts after its release, and its operations run in order."""
    trips = {trip.step: trip for trip in part_trips}
    parts = []
    for part, (first, last) in enumerate(pairwise(x.shop.part_start.tolist())):
        operations = x.operations[first:last]
        for before, after in pairwise(operations):
            x.model.add(after.start >= before.end)
        start = trips.get(Step(Kind.PART_TRIP, first), operations[0]).start
        end = trips.get(Step(Kind.RETURN, last - 1), operations[-1]).end
        x.model.add(start >= int(x.shop.release[part]) * x.subticks)
        parts.append(PartVars(start, end))
    return parts
