"""The search that improves every child: tabu search where it applies, and annealing elsewhere."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.random import Generator

from fmssim.planning.decoding.problem import MAKESPAN, OPERATION, Problem, owners
from fmssim.planning.decoding.rules import Genes
from fmssim.planning.jit.randomness import generator
from fmssim.planning.search.annealing import new_oven, sweep
from fmssim.planning.search.blurring import blurred, magnified
from fmssim.planning.search.draft import draft_of
from fmssim.planning.search.graph import blank_graph, stretch
from fmssim.planning.search.individual import Child, Individual
from fmssim.planning.search.pricing import new_search
from fmssim.planning.search.relisting import STYLES, relist
from fmssim.planning.search.tabu import tabu_search


class LocalSearch(ABC):
    """An iteration is a fixed `effort`: work counted, never timed, so that a search repeats."""

    def __init__(self, effort: int, good_enough: int, longest: int = 1) -> None:
        self.effort, self.longest = effort, longest
        self.limits = np.array([effort, good_enough], dtype=np.int64)

    @abstractmethod
    def improve(self, child: Child, length: int, random: Generator) -> Genes:
        """Genes found from the child's in `length` iterations. Threads may call this at once."""

    def length(self, iterations: int) -> int:
        """The iterations that the next child takes, after so many.

        One long annealing beats many short ones, and the time limit must not steer the search. So
        each child takes a fixed share of all that went before, up to the `longest`.
        """
        return min(1 + int(0.3 * iterations), self.longest)

    def lengthening(self, iterations: int) -> bool:
        return self.length(iterations) < self.longest

    def abandon(self) -> None:
        """Make every running `improve` return at once."""
        self.limits[0] = 0

    def compile(self, sample: Individual) -> None:
        """An abandoned search must pass through every kernel, or one compiles on the clock."""
        self.abandon()
        self.improve(Child(sample.genes, sample.traits), 1, np.random.default_rng(0))
        self.limits[0] = self.effort


def local_search_for(problem: Problem, first: Individual, good_enough: int) -> LocalSearch:
    """Tabu search needs a makespan that depends on nothing but parts, machines and copies."""
    rules = problem.rules
    lifted = rules.carries or rules.fetches or rules.setups or rules.parts_stay or rules.tools_stay
    limited = rules.pallets[0] < rules.pallets[1] or len(problem.calendar.windows)
    in_range = first.value * stretch(problem) < 2**50
    if rules.objective == MAKESPAN and in_range and not (lifted or limited):
        return Tabu(problem, good_enough)
    return Annealing(problem, first, good_enough)


class Tabu(LocalSearch):
    TENURE = 5.5  # moves, in a job shop

    def __init__(self, problem: Problem, good_enough: int) -> None:
        count = len(problem.operations)
        effort = min(2000 * count**2, max(10_000_000, 20_000 * count), 50_000_000)
        super().__init__(effort, (good_enough + 1) * stretch(problem) - 1)
        self.blank = blank_graph(problem)
        # The more machines an operation can choose from, the less a search runs in circles.
        choices = np.unique(owners(problem) * len(problem.resources) + problem.options.machine)
        self.tenure = max(self.TENURE * (count / len(choices)) ** 0.6, 2)

    def improve(self, child: Child, length: int, random: Generator) -> Genes:
        order, option = child.genes.order >> 2, child.genes.option.copy()
        search = new_search(len(order), generator(int(random.integers(2**62))))
        search.state.thrift = child.traits.thrift
        search.state.tenure = self.tenure * child.traits.daring
        tabu_search(self.blank.copy(), search, order, option, self.limits)
        return Genes(4 * order + OPERATION, option, child.genes.holder)


class Annealing(LocalSearch):
    """Cools from HEAT to COOLING times that, while the blur narrows and at last is gone."""

    HEAT, COOLING = 0.7, 0.12  # the first in `pace`
    BLUR = (1.0, 0.12)  # in mean steps
    THRIFT = 0.04

    def __init__(self, problem: Problem, first: Individual, good_enough: int) -> None:
        count, mean_step = len(problem.operations), max(first.work / first.needed_steps, 1)
        factor = int(1024 / mean_step) + 1  # so that a hundredth of a step is still many ticks
        effort = min(1000 * count**2, 15_000 * count, 6_000_000)
        super().__init__(effort, good_enough * factor, max(1, 2 * count**4 // effort))
        self.problem, self.step = magnified(problem, factor), mean_step * factor
        # What one step adds to the objective: little, where much runs in parallel.
        by_makespan = problem.rules.objective == MAKESPAN
        pace = min(first.makespan / first.needed_steps, mean_step) if by_makespan else mean_step / 2
        self.pace = max(pace * factor, 1)
        # Blurred times would misjudge what fits a gap and which part is late.
        blurs = by_makespan and not len(problem.calendar.windows)
        widths = np.geomspace(*self.BLUR, 9) * self.step
        self.stages = [blurred(self.problem, width) for width in widths if blurs] + [self.problem]

    def improve(self, child: Child, length: int, random: Generator) -> Genes:
        genes, steps = child.genes.copy(), len(child.genes.order)
        draft = draft_of(self.problem, genes, generator(int(random.integers(2**62))))
        oven = new_oven(self.problem, genes)
        state = oven.state[0]
        state.stuck_cost = 100 * self.step * steps
        state.tries = max(8, 800 // steps)  # a short list would leave too little work for a sweep
        # A short annealing cannot win back what a hot start would melt, and gains more by thrift.
        thoroughness = min(self.effort * length / (300 * steps**2), 1)
        hottest = self.HEAT * self.pace * child.traits.daring**0.5 * thoroughness**0.25
        thrift = self.THRIFT * child.traits.thrift**0.5 / max(thoroughness, 0.01) ** 0.4
        state.thrift = thrift * self.pace / self.step
        # A very long list may get less than one sweep, which must not always be of its beginning.
        first, done = int(random.integers(steps)), 0
        while True:
            spent = (done + state.effort / self.effort) / length
            state.heat = hottest * self.COOLING**spent
            sweep(self.stages[int(spent * len(self.stages))], draft, oven, first, self.limits)
            relist(self.problem, genes, oven.before.log, STYLES[random.integers(len(STYLES))])
            if state.effort >= self.effort:
                done, state.effort = done + 1, 0
            if done == length or not self.limits[0] or state.best <= self.limits[1]:
                return oven.best
            first = 0
