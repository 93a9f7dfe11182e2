"""The annealing: a move takes a few parts out, and inserts them again one by one."""

import math
from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner, nonallocating_kernel
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.jit.tables import NONE, Int, Real, Row
from fmssim.planning.search.blocking.graph import NEVER, Graph, set_mode
from fmssim.planning.search.blocking.insertion import insert
from fmssim.planning.search.blocking.levels import Insertion
from fmssim.planning.search.blocking.relocation import (
    Relocations,
    list_relocations,
    make_relocation,
)
from fmssim.planning.search.blocking.times import sort_by_time, update_heads, update_tails
from fmssim.planning.search.local_search import Limits


class Settings(Row):
    iterations: Real
    first_temperature: Real
    last_temperature: Real
    makespan_weight: Real  # it breaks ties
    on_time_weight: Real  # of the value beside the makespan, once a plan with no late part is known
    part_share: Real  # of the effort, for moves of whole parts
    max_parts: Int  # that a move takes out
    rivals: Int  # each further part is the nearest in time of so many
    window: Int  # a part is inserted at most so far from where one was taken out,
    anywhere: Real  # or with this probability anywhere
    min_delay_weight: Real
    max_delay_weight: Real
    skip: Real
    part_moves: Int  # that were accepted
    relocations: Int  # likewise
    best_value: Int
    best_makespan: Int


class Run(NamedTuple):
    """`out` has the parts that a move has taken out, and `order` the list before that."""

    settings: Settings
    out: Ints
    order: Ints
    best_order: Ints
    best_mode: Ints


@inner
def _cost(graph: Graph, search: Insertion, run: Run) -> float:
    totals = graph.totals
    settings, work = run.settings, search.task.work_weight * totals.excess
    if totals.is_sum and not settings.best_value:
        return settings.on_time_weight * totals.cost + totals.makespan + work
    return totals.cost + settings.makespan_weight * totals.makespan + work


@inner
def _evaluate(graph: Graph) -> None:
    for is_sorted in range(1 + graph.totals.has_choice_of_place):
        if is_sorted:
            sort_by_time(graph)
        update_heads(graph)


@inner
def _take_out(graph: Graph, search: Insertion, run: Run) -> int:
    """Take parts out that are made at about the same time, and give their number."""
    settings, parts, random = run.settings, graph.parts, search.random
    count = 1 + below(random, settings.max_parts)
    rivals = 1 if uniform(random) < settings.anywhere else settings.rivals
    time = 0
    for number in range(count):
        chosen, distance, draws = 0, NEVER, rivals if number else 1
        while draws:
            part = below(random, len(parts))
            if not parts[part].is_out:
                draws -= 1
                if abs(parts[part].start - time) < distance:
                    chosen, distance = part, abs(parts[part].start - time)
        time = time if number else parts[chosen].start
        parts[chosen].is_out, run.out[number] = True, chosen
    graph.totals.count = 0
    for operation in run.order:
        if not parts[graph.nodes[operation].part].is_out:
            graph.order[graph.totals.count] = operation
            graph.totals.count += 1
    return count


@inner
def _put_back(
    graph: Graph, search: Insertion, run: Run, count: int, threshold: float, limits: Limits
) -> bool:
    """Insert the parts that are out. False as soon as the cost passes the threshold."""
    settings, task, random = run.settings, search.task, search.random
    for number in range(count + 1):
        _evaluate(graph)
        if _cost(graph, search, run) > threshold:
            return False
        if number == count:
            break
        update_tails(graph)
        other = number + below(random, count - number)
        task.part, run.out[other] = run.out[other], run.out[number]
        run.out[number] = task.part
        task.earliest, task.latest, task.bound, task.skip = 0, NEVER, math.inf, settings.skip
        if threshold == math.inf:
            task.skip = 0
        elif uniform(random) >= settings.anywhere:
            time = graph.parts[run.out[below(random, count)]].start
            task.earliest, task.latest = time - settings.window, time + settings.window
        if graph.totals.is_sum:
            ratio = settings.max_delay_weight / settings.min_delay_weight
            task.delay_weight = settings.min_delay_weight * ratio ** uniform(random)
        else:
            task.bound = threshold - task.work_weight * graph.totals.excess
        if not (limits.effort and insert(graph, search)):
            return False
    return True


@inner
def _accept(graph: Graph, search: Insertion, run: Run) -> None:
    settings, totals = run.settings, graph.totals
    for position in range(len(run.order)):
        run.order[position] = graph.order[position]
        search.levels[position].old_mode = graph.nodes[position].mode
    for part in graph.parts:
        part.start = graph.nodes[part.first].end - graph.nodes[part.first].time
    if (totals.value, totals.makespan) < (settings.best_value, settings.best_makespan):
        settings.best_value, settings.best_makespan = totals.value, totals.makespan
        for position in range(len(run.order)):
            run.best_order[position] = graph.order[position]
            run.best_mode[position] = graph.nodes[position].mode


@inner
def _draw_relocation(
    graph: Graph, search: Insertion, relocations: Relocations, temperature: float
) -> tuple[int, float]:
    """A move that may add less than the allowance drawn for it, or NONE; and that allowance."""
    for _ in range(4 * relocations.listed.moves):
        graph.totals.effort += 1
        number = below(search.random, relocations.listed.moves)
        allowance = -temperature * math.log(1 - uniform(search.random))
        if relocations.moves[number].loss <= allowance:
            return number, allowance
    return NONE, -temperature * math.log(1 - uniform(search.random))


@nonallocating_kernel
def anneal_parts(
    graph: Graph, search: Insertion, relocations: Relocations, run: Run, count: int, limits: Limits
) -> None:
    """Insert the first `count` parts of `run.out`, which the list lacks, and then anneal."""
    settings, totals, cost, threshold = run.settings, graph.totals, math.inf, math.inf
    cooling = settings.last_temperature / settings.first_temperature
    relocation, is_listed, part_effort, effort_before = NONE, True, 0, 0
    while True:
        is_accepted = is_listed and _put_back(graph, search, run, count, threshold, limits)
        if is_accepted:
            settings.part_moves += count > 0
            settings.relocations += relocation != NONE
            _accept(graph, search, run)
            cost = _cost(graph, search, run)
            if settings.part_share < 1:
                update_tails(graph)
                list_relocations(graph, relocations, search.random)
        elif relocation != NONE:
            move = relocations.moves[relocation]
            operation = as_int64(move.operation)
            move.loss = _cost(graph, search, run) - cost if is_listed else math.inf
            set_mode(graph, operation, search.levels[operation].old_mode)
        for number in run.out[:count]:
            part = graph.parts[number]
            part.is_out = False
            for operation in range(as_int64(part.first), as_int64(part.end)):
                set_mode(graph, operation, search.levels[operation].old_mode)
        part_effort += (totals.effort - effort_before) * (count > 0)
        effort, effort_before = settings.iterations * limits.effort, totals.effort
        if totals.effort >= effort or settings.best_value <= limits.target:
            return
        temperature = settings.first_temperature * cooling ** (totals.effort / effort)
        relocation, allowance = NONE, -temperature * math.log(1 - uniform(search.random))
        if part_effort > settings.part_share * totals.effort:
            relocation, allowance = _draw_relocation(graph, search, relocations, temperature)
        threshold, count, is_listed = cost + allowance, 0, True
        if relocation == NONE:
            count = _take_out(graph, search, run)
        else:
            is_listed = make_relocation(
                graph, relocations, relocations.moves[relocation], run.order
            )
