"""The annealing by insertion as the memetic solver's local search."""

import math
from copy import copy

import numpy as np
from numpy.random import Generator

from fmssim.model.scenario.features import OBJECTIVE_FEATURES, Feature, Features
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import Problem
from fmssim.planning.jit.randomness import generator
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import (
    ANYWHERE,
    DELAY_WEIGHTS,
    INSERTION_EFFORT_PER_PAIR,
    INSERTION_FINAL_TEMPERATURE,
    INSERTION_STEP,
    INSERTION_TEMPERATURE,
    INSERTION_TIE_BREAK,
    INSERTION_WINDOW,
    INSERTION_WORK_WEIGHT,
    MAX_DEFERRED,
    MAX_INSERTION_EFFORT,
    MAX_INSERTION_RUN_EFFORT,
    MAX_PART_EFFORT,
    MAX_REPAIR_EFFORT,
    MODES_TRIED,
    NEARBY_PARTS,
    ON_TIME_WEIGHT,
    PARTS_OUT,
    RELOCATION_SHARE,
    SKIP_GAP,
    SUM_TEMPERATURE,
)
from fmssim.planning.search.blocking.coding import ListCoding
from fmssim.planning.search.blocking.graph import NEVER, Graph, Mode, Node, Unit
from fmssim.planning.search.blocking.levels import Insertion, Label, Level, Task
from fmssim.planning.search.blocking.loop import Run, Settings, anneal_parts
from fmssim.planning.search.blocking.relocation import Count, Links, Relocation, Relocations
from fmssim.planning.search.blocking.tables import mean_time
from fmssim.planning.search.blocking.trail import Length, Trail
from fmssim.planning.search.individual import Offspring
from fmssim.planning.search.local_search import LocalSearch

SUPPORTED: Features = OBJECTIVE_FEATURES | {
    Feature.PLACES,
    Feature.CHANGEOVERS,
    Feature.TOOL_COPIES,
    Feature.RELEASE_DATES,
    Feature.PART_TRANSPORT,
    Feature.TOOL_TRANSPORT,
    Feature.RETURN_TRIPS,
    Feature.WEIGHTS,
}
LABELS = 4096
RELOCATIONS_PER_OPERATION = 4


class InsertionSearch(LocalSearch):
    """`room` is the share of the options whose machine has room for more than one part."""

    @staticmethod
    def supports(features: Features) -> bool:
        return features <= SUPPORTED

    def __init__(self, problem: Problem, target: int) -> None:
        self.coding, count = ListCoding(problem), len(problem.operations)
        graph = self.coding.graph
        effort = min(INSERTION_EFFORT_PER_PAIR * count**2, MAX_INSERTION_EFFORT)
        super().__init__(effort, target, max(1, int(MAX_INSERTION_RUN_EFFORT * count**4 / effort)))
        self.room = float((graph.units[Unit.capacity][graph.modes[Mode.machine]] != 1).mean())
        self._time = mean_time(problem)

    def improve(self, offspring: Offspring, iterations: int, random: Generator) -> Genes:
        """The offspring's list may deadlock. With no iterations, only a quick repair is made."""
        run = self.anneal(offspring, iterations, random)
        if run.settings.best_value == NEVER:  # no list was completed
            return offspring.genes
        return self.coding.decode(run.best_order, run.best_mode)

    def anneal(self, offspring: Offspring, iterations: int, random: Generator) -> Run:
        order, mode, left_out = self.coding.encode(offspring.genes)
        graph, count = self._graph(order, mode), len(mode)
        settings = self._settings(iterations, offspring.temperature_scale)
        run = Run(settings, np.resize(left_out, len(graph.parts)), *_numbers(3, count))
        relocations = Relocations(
            Relocation.table(RELOCATIONS_PER_OPERATION * count),
            Count.new(),
            Links.table(count),
            *_numbers(1, len(graph.lags)),
            *_numbers(1, MAX_DEFERRED),
        )
        if iterations or len(left_out) * count <= MAX_REPAIR_EFFORT:
            insertion = self._insertion(mode, random)
            anneal_parts(graph, insertion, relocations, run, len(left_out), self.limits)
        return run

    def _graph(self, order: Ints, mode: Ints) -> Graph:
        empty = self.coding.graph
        graph = empty._replace(
            nodes=empty.nodes.copy(),
            units=empty.units.copy(),
            places=empty.places.copy(),
            parts=empty.parts.copy(),
            order=np.resize(order, len(mode)),
            totals=copy(empty.totals),
        )
        nodes, modes = graph.nodes[: len(mode)], graph.modes[mode]
        nodes[Node.mode], nodes[Node.time] = mode, modes[Mode.time]
        nodes[Node.machine], nodes[Node.tool] = modes[Mode.machine], modes[Mode.tool]
        graph.totals.count = len(order)
        return graph

    def _insertion(self, mode: Ints, random: Generator) -> Insertion:
        graph, count = self.coding.graph, len(mode)
        nodes, levels = graph.nodes[:count], Level.table(count + 1)
        work = np.cumsum(graph.modes[Mode.time][nodes[Node.first_mode]])
        levels[Level.rest][:count] = work[nodes[Node.is_last]][nodes[Node.part]] - work
        levels[Level.old_mode][:count], levels[Level.heir] = mode, NONE
        task = Task.new(
            work_weight=INSERTION_WORK_WEIGHT,
            modes=MODES_TRIED,
            max_effort=MAX_PART_EFFORT * count,
            step=INSERTION_STEP * self._time,
        )
        done, stack, best = _numbers(3, count)
        stream = generator(int(random.integers(2**62)))
        return Insertion(
            task, levels, Label.table(LABELS), Trail(done, stack, Length.new()), best, stream
        )

    def _settings(self, iterations: int, temperature_scale: float) -> Settings:
        graph, parts = self.coding.graph, len(self.coding.graph.parts)
        unit = self._time * (SUM_TEMPERATURE if graph.totals.is_sum else 1)
        last = self._by_room(INSERTION_FINAL_TEMPERATURE) * unit
        first = self._by_room(INSERTION_TEMPERATURE) * unit
        return Settings.new(
            iterations=iterations,
            first_temperature=last * (first / last) ** temperature_scale,
            last_temperature=last,
            makespan_weight=INSERTION_TIE_BREAK,
            on_time_weight=ON_TIME_WEIGHT,
            part_share=1 - self._by_room(RELOCATION_SHARE),
            max_parts=min(round(self._by_room(PARTS_OUT)), parts),
            rivals=math.ceil(parts / NEARBY_PARTS),
            window=int(INSERTION_WINDOW * self._time * len(graph.order) / parts),
            anywhere=ANYWHERE,
            min_delay_weight=DELAY_WEIGHTS[0],
            max_delay_weight=DELAY_WEIGHTS[1],
            skip=SKIP_GAP,
            best_value=NEVER,
        )

    def _by_room(self, values: tuple[float, float]) -> float:
        return values[0] + self.room * (values[1] - values[0])


def _numbers(arrays: int, length: int) -> list[Ints]:
    return [np.zeros(length, dtype=np.int64) for _ in range(arrays)]
