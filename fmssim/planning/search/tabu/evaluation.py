"""Estimating the moves of one critical operation from heads and tails, without making them."""

from typing import NamedTuple

from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import Generator, below
from fmssim.planning.jit.tables import Flag, Int, Real, Row, Table, Ticks, Unsigned
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Neighbours,
    added_changeover,
    changeover,
    changeover_between,
    earliest_end,
    has_changeovers,
    lags_on,
    longest_tail,
    relink,
    tool_lag,
    unlink,
)
from fmssim.planning.search.tabu.blocks import Critical, stays_on_path
from fmssim.planning.search.tabu.tabu_list import TabuList, forbidden_until, new_tabu_list

TABU_COST = 2**59  # so that a tabu move is made only if all are tabu, and then any of them


class TabuStatus(Row):
    moves: Int  # made so far
    best: Ticks
    work: Ticks  # the change in processing, travel and changeovers since the search began
    effort: Int
    tenure: Int
    has_lags: Flag
    work_weight: Real


class BestMove(Row):
    cost: Ticks
    ties: Int  # the moves with this cost; 0 until one is found
    operation: Unsigned
    mode: Unsigned
    machine: Unsigned  # the nodes behind which the operation goes
    tool: Unsigned


class SavedTimes(Row):
    end: Ticks
    tail: Ticks
    operation: Unsigned


class TabuState(NamedTuple):
    """`saved` holds the ends and tails that were changed while an operation is out of the graph."""

    status: TabuStatus
    move: BestMove
    path: Table[Critical]
    saved: Table[SavedTimes]
    tabu: TabuList
    random: Generator


def new_tabu_state(
    operations: int, tenure: int, work_weight: float, random: Generator
) -> TabuState:
    return TabuState(
        status=TabuStatus.new(tenure=tenure, work_weight=work_weight),
        move=BestMove.new(),
        path=Critical.table(operations),
        saved=SavedTimes.table(2 * operations),
        tabu=new_tabu_list(),
        random=random,
    )


@inner
def _last_done_by(graph: Graph, links: Table[Neighbours], unit: int, time: int) -> int:
    """The last node of a unit that has ended by `time`, searched from where it was found last."""
    node = links[unit].cursor
    while graph.nodes[node].end > time and node != unit:
        node = links[node].previous
    while links[node].next != unit and graph.nodes[links[node].next].end <= time:
        node = links[node].next
    links[unit].cursor = node
    return node


@inner
def _take_out(graph: Graph, saved: Table[SavedTimes], operation: int) -> tuple[int, int]:
    """Unlink an operation, and shorten the ends and tails beside it on its machine and tool.

    Gives the count of nodes saved, and the longest path left through those that changed. None
    grows, even if a longer changeover follows: their order must still show which moves are safe.
    """
    nodes, count, longest = graph.nodes, 0, 0
    ready, rest = nodes[nodes[operation].before].end, nodes[nodes[operation].after].tail
    unlink(graph.on_machine, operation)
    unlink(graph.on_tool, operation)
    for links in (graph.on_machine, graph.on_tool):
        for forward in (True, False):
            other = links[operation].next if forward else links[operation].previous
            while other < len(graph.order):
                node, old = nodes[other], saved[count]
                old.operation, old.end, old.tail = other, node.end, node.tail
                if forward:
                    node.end = earliest_end(graph, other)
                else:
                    node.tail = longest_tail(graph, other)
                if has_changeovers(graph):
                    node.end, node.tail = min(node.end, old.end), min(node.tail, old.tail)
                if node.end == old.end and node.tail == old.tail:
                    break
                count, longest = count + 1, max(longest, node.end + node.tail - node.time)
                if node.tail <= rest if forward else node.end <= ready:
                    break  # no position beyond this one is evaluated
                other = links[other].next if forward else links[other].previous
    if has_changeovers(graph):
        previous, following = graph.on_machine[operation].previous, graph.on_machine[operation].next
        joined = changeover_between(graph, previous, following)
        longest = max(longest, nodes[previous].end + joined + nodes[following].tail)
    return count, longest


@inner
def _put_back(graph: Graph, saved: Table[SavedTimes], operation: int, count: int) -> None:
    for index in range(count - 1, -1, -1):
        old = saved[index]
        graph.nodes[old.operation].end, graph.nodes[old.operation].tail = old.end, old.tail
    relink(graph.on_machine, operation)
    relink(graph.on_tool, operation)


@inner
def _consider(
    graph: Graph,
    state: TabuState,
    own: Critical,
    k: int,
    behind: tuple[int, int],
    costs: tuple[int, int],
    shorter: bool,
) -> None:
    """Keep a move if it is the cheapest so far, and could shorten the path.

    `costs` has the cost without the change in changeover time, and with it. `shorter` says that the
    mode or that change alone shortens the path.
    """
    move, (machine, tool), (estimate, cost) = state.move, behind, costs
    operation, node, mode = own.operation, graph.nodes[own.operation], graph.modes[k]
    if not shorter and stays_on_path(graph, own, machine, tool):
        return
    # Aspiration applies only if the mode stays, since the estimate is less exact otherwise.
    if k != node.mode or estimate >= state.status.best:
        for links, insertion in (
            (graph.on_machine, (operation, mode.machine, machine)),
            (graph.on_tool, (operation, mode.tool, tool)),
        ):
            if forbidden_until(graph, state.tabu, links, insertion) > state.status.moves:
                cost = TABU_COST
                break
    if cost <= move.cost:
        move.ties = move.ties + 1 if cost == move.cost else 1
        if move.ties == 1 or below(state.random, move.ties) == 0:
            move.cost, move.operation, move.mode = cost, operation, k
            move.machine, move.tool = machine, tool


@inner
def evaluate_moves(graph: Graph, state: TabuState, own: Critical) -> None:
    """Consider every mode of an operation, at every position that no other position dominates.

    The cost is the longest path near the move, plus the weighted change in processing, travel and
    changeovers. Positions start behind all that ends before the part is ready, and go on past
    whichever of the two successors has the longer tail. None of them makes a cycle.
    """
    nodes, status, move = graph.nodes, state.status, state.move
    node = nodes[own.operation]
    ready, rest = nodes[node.before].end, nodes[node.after].tail
    removed = added_changeover(graph, own.operation)
    most_saved = int(status.work_weight * removed) if removed > 0 else 0
    saved, left = _take_out(graph, state.saved, own.operation)
    lags = node.lag_in + node.lag_out
    length = node.time + node.lag_in * own.fixed_in + node.lag_out * own.fixed_out
    for k in range(node.first_mode, node.end_mode):
        mode = graph.modes[k]
        extra = int(status.work_weight * (mode.time - node.time - lags))
        no_gain = own.fixed_in and own.fixed_out and mode.time >= length + max(removed, 0)
        if no_gain or max(ready + mode.time + rest, left) + extra - most_saved > move.cost:
            break  # the modes that follow are slower still
        lag_in, lag_out = 0, 0
        if status.has_lags:
            lag_in, lag_out = lags_on(graph, node, mode.machine)
            extra += int(status.work_weight * (lag_in + lag_out))
        shorter = mode.time + lag_in * own.fixed_in + lag_out * own.fixed_out < length
        arrival, onward = ready + lag_in, rest + lag_out
        machine = _last_done_by(graph, graph.on_machine, mode.machine, ready)
        tool = _last_done_by(graph, graph.on_tool, mode.tool, ready)
        while True:
            status.effort += 2
            end = max(arrival, nodes[machine].end, nodes[tool].end) + mode.time
            if end + onward + extra - most_saved > move.cost:
                break
            next_machine, next_tool = graph.on_machine[machine].next, graph.on_tool[tool].next
            machine_tail, tool_tail = nodes[next_machine].tail, nodes[next_tool].tail
            tail = max(onward, machine_tail, tool_tail)
            fetched = nodes[tool].end + tool_lag(graph, graph.on_machine[tool].unit, mode.machine)
            sent_on = tool_tail + tool_lag(graph, mode.machine, graph.on_machine[next_tool].unit)
            change = 0
            if has_changeovers(graph):
                into = changeover(graph, nodes[machine].mode, k)
                out = changeover(graph, k, nodes[next_machine].mode)
                end = max(end, nodes[machine].end + into + mode.time)
                sent_on = max(sent_on, out + machine_tail)
                change = into + out - changeover_between(graph, machine, next_machine) - removed
            estimate = max(max(end, fetched + mode.time) + max(tail, sent_on), left) + extra
            cost = estimate + int(status.work_weight * change) if change else estimate
            if cost <= move.cost:
                gains = shorter or change < 0
                _consider(graph, state, own, k, (machine, tool), (estimate, cost), gains)
            if len(graph.exits):  # nothing beyond a segment can be passed
                machine_tail *= next_machine < len(graph.order)
                tool_tail *= next_tool < len(graph.order)
                tail = max(onward, machine_tail, tool_tail)
            if tail == onward:
                break
            if machine_tail == tail:
                machine = next_machine
            if tool_tail == tail:
                tool = next_tool
    status.effort += saved + 2
    _put_back(graph, state.saved, own.operation, saved)
