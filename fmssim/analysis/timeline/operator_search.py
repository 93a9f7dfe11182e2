"""A search for an operator for each task, and times for the changeovers that are not listed.

It is Giffler and Thompson's: the operator who can finish a task soonest does next one of the tasks
that can start before then. The most urgent is tried first.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import NamedTuple

from fmssim.analysis.timeline.activities import Task
from fmssim.analysis.timeline.changeovers import (
    changeover_gaps,
    earliest_changeover,
    leeway,
    unlisted_changeovers,
)
from fmssim.analysis.timeline.spans import Span
from fmssim.analysis.timeline.tasks import operators_for, tasks
from fmssim.analysis.timeline.timeline import Timeline

SEARCH_STEPS = 5_000  # besides two for each task


@dataclass(slots=True, eq=False)
class Work:
    """A task, and who can do it: the lowest of each group of operators that are alike.

    A changeover that is not listed has a `time`, and lies in one of the `gaps`. Its `task` has the
    times at which it is certainly in progress: from its latest start to its earliest end.
    """

    task: Task
    operators: Sequence[int]
    gaps: Sequence[Span]
    time: int | None = None


class Turn(NamedTuple):
    """An operator does the work from `start` to `end`."""

    work: Work
    operator: int
    start: int
    end: int


class _Branch(NamedTuple):
    waiting: tuple[Work, ...]
    free: tuple[int, ...]
    done: int
    choices: list[Turn]  # those not yet tried, the best last


def work_for_operators(timeline: Timeline) -> Iterator[Work]:
    """All but the changeovers that fit nowhere. The timeline must have its setups.

    Of the facts, only those count that keep an operator after the re-planning time.
    """
    operators = timeline.operators
    for task in tasks(timeline):
        if not timeline.is_past(task.start):
            able = [operators.lowest_alike[one] for one in operators_for(timeline, task)]
            yield Work(task, able, [(task.start, task.end)])
        elif task.operator and task.end > timeline.now:
            yield Work(task, [operators.lowest_alike[task.operator]], [(task.start, task.end)])
    for operation, time in unlisted_changeovers(timeline):
        if operators.needed_at(operation.machine) and (own := leeway(timeline, operation, time)):
            named = operation.record.changeover_operator
            named = named if named in operators.lowest_alike else None
            task = Task("changeover", operation, own.latest_start, own.earliest_end, named)
            able = [operators.lowest_alike[one] for one in own.operators if one]
            yield Work(task, able, changeover_gaps(timeline, operation), time)


class OperatorSearch:
    """`stuck` is work that found no operator, where the search got furthest."""

    def __init__(self, timeline: Timeline, works: Sequence[Work]) -> None:
        self.turns: list[Turn] = []
        self.stuck: Work | None = None
        self._timeline, self._works = timeline, sorted(works, key=lambda work: work.gaps[0])
        named = {work.task.operator for work in works if work.task.operator}
        others = ([n for n in own if n not in named] for own in timeline.operators.alike.values())
        self._named, self._others = sorted(named), list(filter(None, others))
        self._free = [0] * (timeline.operators.count + 1)  # by operator
        self._waiting, self._furthest = list[Work](), -1
        self._turn = lru_cache(maxsize=4096)(self._earliest_turn)

    def run(self) -> bool | None:
        """Whether all work can be done. None if there were too many ways to try."""
        branches: list[_Branch] = []
        seen = set()
        for _ in range(SEARCH_STEPS + 2 * len(self._works)):
            if len(self.turns) == len(self._works):
                return True
            choices = self._choices()
            if len(choices) == 1:
                self._take(choices[0])
                continue
            if choices and (state := self._state()) not in seen:
                seen.add(state)
                branches.append(
                    _Branch((*self._waiting,), (*self._free,), len(self.turns), choices)
                )
            if not branches:
                return False
            branch = branches[-1]
            self._waiting, self._free = list(branch.waiting), list(branch.free)
            del self.turns[branch.done :]
            self._take(branch.choices.pop())
            if not branch.choices:
                branches.pop()
        return None

    def run_with_overlaps(self) -> None:
        """Take back no choice. Work that finds nobody free goes to an operator who is busy."""
        while len(self.turns) < len(self._works):
            self._furthest = -1
            if choices := self._choices():
                self._take(choices[-1])
            elif work := self.stuck:
                turn = self._turn(work, work.task.operator or work.operators[0], 0)
                assert turn
                self._take(turn)

    def _state(self) -> Hashable:
        """All that the rest depends on. It does not matter which of alike operators is free."""
        first = self._waiting[0].gaps[0][0]
        free = [time if time > first else first for time in self._free].__getitem__
        others = (tuple(sorted(map(free, alike))) for alike in self._others)
        return len(self.turns), (*self._waiting,), (*map(free, self._named),), *others

    def _choices(self) -> list[Turn]:
        """Of operators with the same shifts, the first to be free finishes any task earliest."""
        free, of_group = self._free.__getitem__, self._timeline.operators.alike
        first_free = {lowest: min(alike, key=free) for lowest, alike in of_group.items()}
        soonest, tied, position = inf, list[Work](), 0
        while position < len(self._waiting) or self._admit_work_before(soonest):
            work, position, end = self._waiting[position], position + 1, inf
            for group in work.operators:
                if turn := self._next_turn(work, work.task.operator or first_free[group]):
                    end = min(end, turn.end)
            if end == inf:
                if len(self.turns) > self._furthest:
                    self.stuck, self._furthest = work, len(self.turns)
                return []
            if end < soonest:
                soonest, tied = end, []
            if end == soonest:
                tied.append(work)
        operator = min(self._lowest_to_finish(work, soonest) for work in tied)
        turns = (self._next_turn(one, operator) for one in self._waiting)
        choices = [turn for turn in turns if turn and turn.start < soonest]
        return sorted(choices, key=lambda turn: (-turn.work.task.start, -turn.end))

    def _lowest_to_finish(self, work: Work, end: float) -> int:
        """Of interchangeable operators, only the first to be free is considered."""
        if work.task.operator:
            return work.task.operator
        others = (min(alike, key=self._free.__getitem__) for alike in self._others)
        in_time = (one for one in sorted([*self._named, *others]) if self._free[one] <= end)
        turns = (self._next_turn(work, one) for one in in_time)
        return next(turn.operator for turn in turns if turn and turn.end == end)

    def _next_turn(self, work: Work, operator: int) -> Turn | None:
        return self._turn(work, operator, max(work.gaps[0][0], self._free[operator]))

    def _admit_work_before(self, time: float) -> bool:
        position = len(self.turns) + len(self._waiting)
        if admitted := position < len(self._works) and self._works[position].gaps[0][0] < time:
            self._waiting.append(self._works[position])
        return admitted

    def _earliest_turn(self, work: Work, operator: int, free: int) -> Turn | None:
        task, timeline = work.task, self._timeline
        able = timeline.operators.lowest_alike[operator] in work.operators
        if not able or task.operator not in (None, operator):
            return None
        if work.time is None:
            return Turn(work, operator, task.start, task.end) if free <= task.start else None
        gaps = [(max(start, free), end) for start, end in work.gaps if free < end]
        span = earliest_changeover(timeline, task.operation.machine, operator, gaps, work.time)
        return Turn(work, operator, *span) if span else None

    def _take(self, turn: Turn) -> None:
        self.turns.append(turn)
        self._waiting.remove(turn.work)
        self._free[turn.operator] = max(self._free[turn.operator], turn.end)
