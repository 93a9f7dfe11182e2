"""Moves of whole batches: runs of operations on a machine that need no changeover for each other.

One operation at a time, a batch could move only by way of plans with more changeovers.
"""

from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.jit.tables import NONE, Row, Table, Unsigned
from fmssim.planning.parameters import BATCH_STOP, EXCHANGE_BATCHES, JOIN_BATCH, PART_OF_BATCH
from fmssim.planning.search.graph.changeovers import are_alike
from fmssim.planning.search.graph.disjunctive import Graph, link, set_mode, unlink, work_of


class Shift(Row):
    """An operation with a mode, behind a node of that mode's machine."""

    operation: Unsigned
    mode: Unsigned
    previous: Unsigned


@inner
def in_one_batch(graph: Graph, one: int, other: int) -> bool:
    """Whether two nodes would be in one batch, if they were neighbours."""
    modes = graph.nodes[unsigned(one)].mode, graph.nodes[unsigned(other)].mode
    return max(one, other) < len(graph.order) and are_alike(graph.changeovers, *modes)  # type: ignore[arg-type]


@inner
def _neighbour(graph: Graph, node: int, later: bool) -> int:
    own = graph.on_machine[unsigned(node)]
    return as_int64(own.next if later else own.previous)


@inner
def _end_of_batch(graph: Graph, node: int, later: bool) -> int:
    while in_one_batch(graph, node, _neighbour(graph, node, later)):
        node = _neighbour(graph, node, later)
    return node


@inner
def shift(graph: Graph, move: Shift) -> int:
    """Make a shift, and turn it into the one that undoes it. Gives the change in work."""
    operation, mode, previous = move.operation, as_int64(move.mode), move.previous
    move.mode, move.previous = graph.nodes[operation].mode, graph.on_machine[operation].previous
    work = work_of(graph, operation)
    unlink(graph.on_machine, operation)
    set_mode(graph, operation, mode)
    link(graph.on_machine, operation, graph.modes[mode].machine, previous)
    return work_of(graph, operation) - work


@inner
def _mode_on(graph: Graph, operation: int, machine: int) -> int:
    """The operation's mode on a machine with the copy that it has, or NONE."""
    node = graph.nodes[unsigned(operation)]
    for k in range(as_int64(node.first_mode), as_int64(node.end_mode)):
        mode = graph.modes[unsigned(k)]
        if mode.machine == machine and mode.tool == graph.modes[node.mode].tool:
            return k
    return NONE


@inner
def _write_shifts(graph: Graph, shifts: Table[Shift], first: int, last: int, previous: int) -> int:
    """Of the operations from `first` to `last` behind a node. Gives their number, or 0."""
    machine = previous if previous >= len(graph.order) else graph.on_machine[previous].unit
    for count in range(len(shifts)):
        mode = _mode_on(graph, first, as_int64(machine))
        if mode == NONE:
            break
        shifts[count].operation, shifts[count].mode, shifts[count].previous = first, mode, previous
        if first == last:
            return count + 1
        previous, first = first, as_int64(graph.on_machine[first].next)
    return 0


@inner
def _destination(graph: Graph, operation: int, passed: int, later: bool, random: Generator) -> int:
    """Pass some batches from this node on, often up to one like the operation's. Gives the last."""
    joins = uniform(random) < JOIN_BATCH
    while _neighbour(graph, passed, later) < len(graph.order):
        passed = _end_of_batch(graph, _neighbour(graph, passed, later), later)
        is_alike = in_one_batch(graph, operation, _neighbour(graph, passed, later))
        if is_alike if joins else uniform(random) < BATCH_STOP:
            break
    return passed


@inner
def propose(graph: Graph, shifts: Table[Shift], operation: int, random: Generator) -> int:
    """Write the shifts of a move of this operation's batch; give their number, which may be 0.

    The batch, or its beginning or end, goes between two others or changes places with one.
    """
    node, later = graph.nodes[unsigned(operation)], below(random, 2) == 0
    ahead, behind = (
        _end_of_batch(graph, operation, later),
        _end_of_batch(graph, operation, not later),
    )
    if uniform(random) < PART_OF_BATCH:
        behind = operation
    first, last = (behind, ahead) if later else (ahead, behind)
    modes = as_int64(node.end_mode) - as_int64(node.first_mode)
    machine = graph.modes[node.first_mode + below(random, modes)].machine
    passed, is_own = ahead, machine == graph.on_machine[operation].unit
    if not is_own:  # from about the same time
        passed = as_int64(machine)
        while True:
            following = _neighbour(graph, passed, later)
            if following >= len(graph.order) or (graph.nodes[following].end < node.end) != later:
                break
            passed = _end_of_batch(graph, following, later)
    if is_own or below(random, 2):
        passed = _destination(graph, operation, passed, later, random)
    if passed == ahead:
        return 0
    previous = passed if later else _neighbour(graph, passed, later)
    count = _write_shifts(graph, shifts, first, last, previous)
    if count and passed < len(graph.order) and uniform(random) < EXCHANGE_BATCHES:
        other = _end_of_batch(graph, passed, not later)
        if not is_own or _neighbour(graph, other, not later) != ahead:
            begin, end = (other, passed) if later else (passed, other)
            vacated = as_int64(graph.on_machine[first].previous)
            count += _write_shifts(graph, shifts[count:], begin, end, vacated)
    return count
