"""The operators, and the order in which they serve the work that asks for one."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import simpy

from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.operators import Hours
from fmssim.simulation.calendar import NEVER
from fmssim.simulation.clock import Decision, Phase
from fmssim.simulation.state import RunState

# When work would release its operator at nominal times, given the shifts and the start.
Forecast = Callable[[Hours, int], int]


@dataclass
class _Request:
    step: Step
    forecast: Forecast
    answer: simpy.Event
    expected_end: int = 0


@dataclass(eq=False)
class Operator:
    """`queue` has work that lacks only this operator, who serves its first.

    `turns` has the work that the plan gives this operator, until it joins the queue.
    """

    number: int
    hours: Hours
    available: int
    queue: deque[_Request] = field(default_factory=deque)
    turns: deque[Step] = field(default_factory=deque)


class Operators:
    """No queue has work that waits for anything else, so operators cause no deadlock.

    `operations` are all operations, in the order in which the control prefers them.
    """

    def __init__(self, state: RunState, operations: list[int]) -> None:
        assert state.shop.operators
        self._state, self._clock, given = state, state.clock, state.shop.operators
        self.all = [
            Operator(number, hours, state.ticks(state.unit_start(given.resource, number).time))
            for number, hours in enumerate(given.hours)
        ]
        self._position = {operation: position for position, operation in enumerate(operations)}
        self._new: list[_Request] = []  # those of this instant
        self._before_turn: dict[Step, _Request | None] = {}  # None for a turn that is given up
        self._decision = Decision(state.clock, Phase.OPERATORS, self._hand_out)
        for step in state.order.steps:
            if operator := self.named(step):
                operator.turns.append(step)

    def named(self, step: Step) -> Operator | None:
        """The operator that the plan gives a changeover or an operation."""
        choices, number = self._state.order.choices, OPEN
        if step.kind is Kind.OPERATION:
            number = choices.operator[step.operation]
        elif step.kind is Kind.CHANGEOVER:
            number = choices.changeover_operator[step.operation]
        return None if number == OPEN else self.all[number]

    def ask(self, step: Step, forecast: Forecast) -> simpy.Event:
        """Succeeds with the operator once that is free for it, or with None if nobody can do it."""
        request = _Request(step, forecast, self._clock.event())
        self._new.append(request)
        self._decision.schedule()
        return request.answer

    def give_up_turn(self, step: Step) -> None:
        """Record that this work needs no operator."""
        if operator := self.named(step):
            self._before_turn[step] = None
            self._take_turns(operator)

    def release(self, operator: Operator) -> None:
        """Release an operator for the next task."""
        queue = operator.queue
        if queue.popleft().expected_end != self._clock.now:
            self._revise(operator)
        if queue:
            queue[0].answer.succeed(operator)

    def waits(self) -> Iterator[str]:
        """In words, the work that waits for other work of its operator."""
        shop = self._state.shop
        behind = [(r, own, own.queue[0].step) for own in self.all for r in list(own.queue)[1:]]
        for step, request in self._before_turn.items():
            if request and (own := self.named(step)):
                behind.append((request, own, own.turns[0]))
        for request, operator, first in behind:
            yield (
                f"{request.step.describe(shop)} waits for operator {operator.number + 1} "
                f"(held for {first.describe(shop)})"
            )

    def _hand_out(self) -> None:
        requests, self._new = self._new, []
        for request in sorted(requests, key=lambda new: self._position[new.step.operation]):
            if operator := self.named(request.step):
                self._before_turn[request.step] = request
                self._take_turns(operator)
            elif operator := self._first_to_finish(request):
                self._join(operator, request)
            else:
                request.answer.succeed(None)

    def _take_turns(self, operator: Operator) -> None:
        while operator.turns and operator.turns[0] in self._before_turn:
            if request := self._before_turn.pop(operator.turns.popleft()):
                self._join(operator, request)

    def _first_to_finish(self, request: _Request) -> Operator | None:
        unlike = {(own.hours, self._free_from(own)): own.number for own in reversed(self.all)}
        ends = ((request.forecast(*key), number) for key, number in unlike.items())
        end, number = min(ends, default=(NEVER, OPEN))
        return None if end == NEVER else self.all[number]

    def _join(self, operator: Operator, request: _Request) -> None:
        request.expected_end = request.forecast(operator.hours, self._free_from(operator))
        operator.queue.append(request)
        if len(operator.queue) == 1:
            request.answer.succeed(operator)

    def _free_from(self, operator: Operator) -> int:
        """When an operator should be done. Work that is late is assumed to end now."""
        queue, now = operator.queue, self._clock.now
        if queue and queue[0].expected_end < now:
            queue[0].expected_end = now
            self._revise(operator, first=1)
        return queue[-1].expected_end if queue else max(now, operator.available)

    def _revise(self, operator: Operator, first: int = 0) -> None:
        """Forecast the queue again from now, after work has not taken its nominal time."""
        time = self._clock.now
        for request in list(operator.queue)[first:]:
            time = request.expected_end = request.forecast(operator.hours, time)
