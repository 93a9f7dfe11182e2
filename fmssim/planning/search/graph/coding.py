"""Between a problem's genes and its disjunctive graph."""

import numpy as np

from fmssim.model.scenario.features import Feature, Features
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.genes import (
    Genes,
    Variants,
    new_genes,
    operations_in,
    variants_of,
    with_trips,
)
from fmssim.planning.decoding.problem import (
    MACHINE,
    PART_FLEET,
    TOOL,
    TOOL_FLEET,
    OperationRow,
    OptionRow,
    Problem,
    StepRow,
    UnitState,
)
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.graph.changeovers import changeovers_of
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Mode,
    Neighbours,
    Node,
    Nodes,
    ToolTripGraph,
)

# The graph has a part, a machine and one tool copy for each operation, and trips as time lags.
# Those of tools may be too short, so they serve only a relaxed shop.
GRAPH_FEATURES: Features = frozenset(
    {
        Feature.TOOL_COPIES,
        Feature.RELEASE_DATES,
        Feature.PART_TRANSPORT,
        Feature.RETURN_TRIPS,
        Feature.CHANGEOVERS,
        Feature.INITIAL_STATE,
    }
)
MAX_MAKESPAN = 2**50  # in the graph's times; costs must stay well below that of a tabu move
MAX_TOOL_LAG_MACHINES = 500  # with more, the shortest ways would take seconds to find


class GraphCoding:
    """`graph` has nothing on any machine or tool yet. Each run works on a copy of it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.variants = problem, variants_of(problem)
        self.graph = empty_graph(problem, self.variants)

    def encode(self, genes: Genes) -> tuple[Nodes, Nodes]:
        """The operations in order, and each one's variant by its number among all variants."""
        first = np.searchsorted(self.variants.option, genes.option)
        units = genes.unit[self.problem.operations[OperationRow.step]]
        mode = first + (units - self.variants.unit[first]).max(axis=1)
        return operations_in(self.problem, genes.order).astype(np.uint32), mode.astype(np.uint32)

    def decode(self, order: Nodes, mode: Nodes) -> Genes:
        problem, variants = self.problem, self.variants
        steps = with_trips(problem, problem.operations[OperationRow.step][order])
        return new_genes(problem, steps, variants.option[mode], variants.number[mode])


def fits_the_graph(problem: Problem, makespan: int) -> bool:
    """Whether plans of about this makespan are within the range of the graph's times."""
    return makespan * time_scale(problem) < MAX_MAKESPAN


def time_scale(problem: Problem) -> int:
    """The factor on all times in the graph, where a time of 0 becomes 1.

    Heads and tails prove that a move makes no cycle only if no time is 0. With this factor, all
    those ones together stay below one tick.
    """
    quickest = problem.options[OptionRow.time][problem.operations[OperationRow.first_option]]
    return int((quickest == 0).sum()) + 1


def empty_graph(problem: Problem, variants: Variants) -> Graph:
    """The graph with nothing on any machine or tool yet."""
    operations, count, scale = problem.operations, len(problem.operations), time_scale(problem)
    part, is_last = count + operations[OperationRow.part], operations[OperationRow.is_last]
    parts = np.arange(problem.rules.first_part, problem.rules.first_copy)
    units = problem.initial[np.concatenate([np.arange(len(problem.initial)), parts])]
    size, numbers = count + len(units) + 1, np.arange(count)
    nodes, start = Node.table(size), part + len(problem.initial) - problem.rules.first_part
    nodes[Node.before][:count] = np.where(operations[OperationRow.is_first], start, numbers - 1)
    nodes[Node.after][:count] = np.where(is_last, part, numbers + 1)
    nodes[Node.first_mode][:count] = np.searchsorted(variants.operation, numbers)
    nodes[Node.end_mode][:count] = np.searchsorted(variants.operation, numbers, side="right")
    nodes[Node.end][count:-1] = units[UnitState.free] * scale
    machines = np.arange(problem.rules.first_part)
    nodes[Node.mode][count + machines] = len(variants.option) + machines
    copy = variants.unit[:, TOOL:].max(axis=1, initial=NONE)
    modes = Mode.table(len(copy))
    modes[Mode.machine] = count + _machines(problem, variants)
    modes[Mode.tool] = np.where(copy == NONE, size - 1, count + copy)
    modes[Mode.time] = np.maximum(problem.options[OptionRow.time][variants.option] * scale, 1)
    order, scratch = np.zeros((2, count), dtype=np.uint32)
    lasts = np.flatnonzero(is_last).astype(np.uint32)
    on_machine, on_tool = Neighbours.table(size), Neighbours.table(size)
    # Where parts and copies start. One that needs no first trip is at a station beyond the last.
    nowhere, homes = problem.travel.shape[1], units[UnitState.station]
    homes[parts] = problem.rules.load_unload
    on_machine[Neighbours.unit][count:] = count + np.append(
        np.where(homes == NONE, nowhere, homes), nowhere
    )
    on_machine[Neighbours.unit][:count] = count  # any machine, until the graph is built
    lags, tool_lags = _lags(problem) * scale, _tool_lags(problem) * scale
    kind = ToolTripGraph if tool_lags.any() else Graph
    changeovers = changeovers_of(problem, variants, scale)
    tables = nodes, on_machine, on_tool, modes, lags, tool_lags
    return kind(*tables, order, lasts, scratch, np.zeros(0, np.uint32), changeovers)


def _machines(problem: Problem, variants: Variants) -> Ints:
    """An operation of the past waits for no machine, so it is put on one that is free by then."""
    operations, free = problem.operations[variants.operation], problem.initial[UnitState.free]
    machine = variants.unit[:, MACHINE]
    is_done = problem.steps[StepRow.is_done][operations[OperationRow.step]]
    would_wait = is_done & (free[machine] > free[operations[OperationRow.part]])
    return np.where(would_wait, free[: problem.rules.first_part].argmin(), machine)


def _tool_lags(problem: Problem) -> Ints:
    """By the shortest way, so that taking an operation out of a copy's list delays no other."""
    rules = problem.rules
    are_counted = rules.has_tool_transport and rules.first_part <= MAX_TOOL_LAG_MACHINES
    lags = (problem.travel[TOOL_FLEET] + 2 * rules.handling) * are_counted
    np.fill_diagonal(lags, 0)
    for via in range(rules.first_part if are_counted else 0):
        lags = np.minimum(lags, lags[:, via, None] + lags[via])
    lags[:, rules.first_part :] = 0  # copies do not return
    return np.pad(lags, (0, 1))


def _lags(problem: Problem) -> Ints:
    rules = problem.rules
    lags: Ints = (problem.travel[PART_FLEET] + 2 * rules.handling) * rules.has_part_transport
    np.fill_diagonal(lags, 0)
    lags[:, rules.load_unload] *= (problem.operations[OperationRow.return_trip] != NONE).any()
    return lags
