"""The rules of machines and tools."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ortools.sat.python.cp_model import IntervalVar, IntVar

from fmssim.planning.exact.cpsat.chains import Chains, new_chains
from fmssim.planning.exact.cpsat.size import follows_copies
from fmssim.planning.exact.cpsat.variables import Operation, Variables


def one_operation_on_each_machine(x: Variables) -> None:
    uses = _uses(x, lambda operation: operation.machine.at, x.shop.option_machine.item)
    for intervals in uses.values():
        x.share(intervals, 1)


def one_operation_with_each_copy(x: Variables) -> None:
    uses = _uses(x, lambda operation: operation.tools, x.shop.option_tool.item)
    for tool, intervals in uses.items():
        x.share(intervals, int(x.shop.copies[tool]))


def _uses(
    x: Variables,
    literals_of: Callable[[Operation], dict[int, IntVar]],
    resource_of: Callable[[int], int],
) -> dict[int, list[IntervalVar]]:
    """By resource, an interval for each operation that may use it, no shorter than it is there."""
    intervals = defaultdict(list)
    for operation in x.operations:
        for resource, literal in literals_of(operation).items():
            options = [k for k in operation.options if resource_of(k) == resource]
            least = int(x.shop.option_time[options].min()) * x.grains
            intervals[resource].append(x.span(operation.start, operation.end, literal, least))
    return intervals


def parts_keep_their_machine(x: Variables) -> None:
    """Under tool movement."""
    for i, operation in enumerate(x.operations):
        first = x.operations[x.shop.part_start[x.shop.part_of[i]]]
        x.model.add(operation.machine.number == first.machine.number)


def copies_keep_their_machine(x: Variables) -> None:
    """Under part movement, a tool serves no more machines than it has copies."""
    mounted: dict[int, dict[int, IntVar]] = defaultdict(lambda: defaultdict(x.new_literal))
    for tool, machine, literal in _tool_options(x):
        x.model.add_implication(literal, mounted[tool][machine])
    for tool, machines in mounted.items():
        x.model.add(sum(machines.values()) <= int(x.shop.copies[tool]))


def _tool_options(x: Variables) -> Iterator[tuple[int, int, IntVar]]:
    for operation in x.operations:
        for option, literal in operation.options.items():
            if (tool := x.shop.option_tool.item(option)) in operation.tools:
                yield tool, x.shop.option_machine.item(option), literal


def uses_of_copies_in_sequence(x: Variables) -> dict[int, Chains]:
    """By tool, a chain of operations for each copy, where changes or trips depend on it."""
    part_of = x.shop.part_of.tolist()

    def may_follow(i: int, j: int) -> bool:
        return i < j or part_of[i] != part_of[j]

    sequences = {}
    for tool, copies in enumerate(x.shop.copies.tolist()):
        if follows_copies(x.shop, tool) and (users := x.users(tool)):
            sequences[tool] = new_chains(x, users, copies, may_follow)
            for (i, j), literal in sequences[tool].after.items():
                before, after = x.operations[i], x.operations[j]
                x.model.add(after.start >= before.end).only_enforce_if(literal)
                if x.shop.tools_stay:
                    same_machine = after.machine.number == before.machine.number
                    x.model.add(same_machine).only_enforce_if(literal)
    return sequences
