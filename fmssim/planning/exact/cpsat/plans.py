"""From a solution of the interval model to a full plan, and from a plan to its decisions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, TypeVar

from ortools.sat.python.cp_model import IntVar

from fmssim.model.plan import Plan
from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.order import Order
from fmssim.model.plan.steps import Kind
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.planning.exact.cpsat.model import IntervalModel
from fmssim.planning.exact.task import assignment_of

T = TypeVar("T")

TRIP_COLUMNS = {
    Kind.PART_TRIP: ("part_vehicle", "part_trip"),
    Kind.TOOL_TRIP: ("tool_vehicle", "tool_trip"),
    Kind.RETURN: ("return_vehicle", "return_trip"),
}


def plan_of(model: IntervalModel, values: Sequence[int]) -> Plan:
    """The solution's choices and orders. A plan has no times, so needless idle time is dropped."""
    shop, operations = model.x.shop, model.x.operations
    options = [next(k for k, on in op.options.items() if values[on.index]) for op in operations]
    spans = [(values[op.start.index], values[op.end.index]) for op in operations]
    columns: list[dict[str, Any]] = [{} for _ in operations]
    if Feature.TOOL_COPIES in shop.features:
        copies = dict(_copies(model, values, options, spans))
        for i, option in enumerate(options):
            own = tuple(copies.get((i, tool)) for tool in _tools_of(shop, option))
            columns[i] |= _copy_columns(shop, option, own)
    for i, column, number in chain(_part_units(model, values), _operators(model, values)):
        columns[i][column] = number
    for i, option in enumerate(options):
        if shop.places and shop.option_machine[option] in shop.places.capacity:
            columns[i]["place"] = 1
    for trips, sequences in model.fleets:
        for vehicle, sequence in enumerate(sequences.read(values), start=1):
            for position, trip in enumerate(sequence, start=1):
                kind, i = trips[trip].step
                columns[i] |= zip(TRIP_COLUMNS[kind], (vehicle, position), strict=True)
    starts = [(start, "priority", i) for i, (start, _) in enumerate(spans)]
    starts += [
        (values[work.start.index], "changeover_priority", i)
        for i, work in model.changeovers.items()
        if values[work.attended.index]
    ]
    for rank, (_, column, i) in enumerate(sorted(starts), start=1):
        columns[i][column] = rank
    rows = (assignment_of(shop, option, 0) for option in options)
    return Plan(tuple(row._replace(**own) for row, own in zip(rows, columns, strict=True)))


def _part_units(model: IntervalModel, values: Sequence[int]) -> Iterator[tuple[int, str, int]]:
    """Each operation with the column and number of its part's pallet, and of its fixture."""
    shop = model.x.shop
    held: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    for part, (start, end) in enumerate(model.parts):
        for resource in shop.part_needs.of(part):
            held[resource][part] = values[start.index], values[end.index]
    for resource, spans in held.items():
        for part, unit in _assign_units(spans).items():
            for i in range(*shop.part_start[part : part + 2]):
                yield i, shop.resources[resource].kind.value, unit


def _operators(model: IntervalModel, values: Sequence[int]) -> Iterator[tuple[int, str, int]]:
    """Each operation with the column and number of its operator, and of its changeover's."""
    by_column = {"operator": model.attended, "changeover_operator": model.changeovers}
    spans = {
        (i, column): (values[start.index], values[end.index])
        for column, own in by_column.items()
        for i, (start, end, attended) in own.items()
        if values[attended.index]
    }
    return ((i, column, unit) for (i, column), unit in _assign_units(spans).items())


def _tools_of(shop: Shop, option: int) -> tuple[int, ...]:
    kit = shop.option_kit.item(option)
    return () if kit == NO_TOOL else shop.kits[kit].tools


def _copy_columns(shop: Shop, option: int, copies: tuple[int | None, ...]) -> dict[str, Any]:
    """A kit's copies are written only where one of its tools has a choice."""
    if copies and shop.kits[shop.option_kit[option]].plain:
        return {"copy": copies[0]}
    named = zip(_tools_of(shop, option), copies, strict=True)
    return {"copies": copies} if any(copy and shop.copies[t] > 1 for t, copy in named) else {}


def _copies(
    model: IntervalModel, values: Sequence[int], options: list[int], spans: list[tuple[int, int]]
) -> Iterator[tuple[tuple[int, int], int]]:
    """Each operation and tool of its kit, with the copy. Unlimited tools are left out."""
    shop = model.x.shop
    uses: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    for i, option in enumerate(options):
        for tool in _tools_of(shop, option):
            if not shop.tooling.unlimited[tool]:
                uses[tool][i] = spans[i]
    for tool, own in uses.items():
        if tool in model.copies:
            for copy, sequence in enumerate(model.copies[tool].read(values), start=1):
                yield from (((i, tool), copy) for i in sequence)
        elif shop.tools_stay:
            mounted: dict[int, int] = {}
            for i in own:
                machine = shop.option_machine.item(options[i])
                yield (i, tool), mounted.setdefault(machine, len(mounted) + 1)
        else:
            yield from (((i, tool), copy) for i, copy in _assign_units(own).items())


def _assign_units(spans: dict[T, tuple[int, int]]) -> dict[T, int]:
    """Give each span the first unit, counted from 1, that is free at its start."""
    free_at: dict[int, int] = {}
    numbers = {}
    for user, (start, end) in sorted(spans.items(), key=lambda item: item[1]):
        numbers[user] = next((n for n, time in free_at.items() if time <= start), len(free_at) + 1)
        free_at[numbers[user]] = end
    return numbers


def decisions_of(model: IntervalModel, order: Order) -> list[IntVar]:
    """The literals that are true for a plan's options, and for the sequences that it fixes."""
    choices = order.choices
    literals = [op.options[k] for op, k in zip(model.x.operations, choices.option, strict=True)]
    uses: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for i in order.operations:
        for tool, copy in choices.held(i):
            uses[tool][copy].append(i)
    for tool, sequences in model.copies.items():
        if OPEN not in uses[tool]:
            literals += sequences.literals(uses[tool].values())
    for trips, sequences in model.fleets:
        numbers = {trip.step: number for number, trip in enumerate(trips)}
        routes = defaultdict(list)
        for step in filter(numbers.__contains__, order.steps):
            vehicle = getattr(choices.rows[step.operation], TRIP_COLUMNS[step.kind][0])
            routes[vehicle].append(numbers[step])
        if None not in routes:
            literals += sequences.literals(routes.values())
    return literals
