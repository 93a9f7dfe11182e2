"""Each copy's stays in magazines, as the tool records give them."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from operator import attrgetter

from fmssim.analysis.timeline.activities import ScheduledOperation, ToolEvent, ToolUse
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit

_FIRST = attrgetter("first")


@dataclass(slots=True, eq=False)
class Stay:
    """A copy is in a magazine from one record to another, or to the end."""

    entered: ToolEvent
    first: int  # the position of the operation that put it in; -1 if it is preloaded
    left: ToolEvent | None = None

    def lasts_through(self, operation: ScheduledOperation) -> bool:
        """Positions decide where they can, since operations of zero length tie in time."""
        if self.left is None:
            return True
        if self.left.operation:
            return self.left.operation.position > operation.position
        return self.left.time >= operation.end


class Stays:
    """`contradictions` put in a copy that is in the magazine, or take out one that is not."""

    def __init__(self, timeline: Timeline) -> None:
        self._resources = timeline.shop.resources
        self.all: list[Stay] = []  # in the order of their starts
        self.contradictions: list[ToolEvent] = []
        # By machine and tool, and then by copy.
        self._at: dict[tuple[int, int], dict[int, list[Stay]]] = defaultdict(dict)
        for event in timeline.tool_events:
            if event.action != "renewed":
                self._add(event)

    def is_gone(self, copy: Unit) -> bool:
        """Whether the scenario no longer has the copy, which facts may still name."""
        return copy[1] > (self._resources[copy[0]].units or 0)

    def of_copy(self, machine: int, copy: Unit) -> list[Stay]:
        return self._at[machine, copy[0]].get(copy[1], [])

    def latest(self, use: ToolUse) -> Stay | None:
        """The last stay of the copy that began by this setup. If it is unknown, of any copy."""
        operation = use.holder
        by_copy = self._at[operation.machine, use.resource]
        found = None
        for stays in [by_copy.get(use.unit, [])] if use.unit else by_copy.values():
            if begun := bisect_right(stays, operation.position, key=_FIRST):
                found = stays[begun - 1]
                if found.lasts_through(operation):
                    break
        return found

    def _add(self, event: ToolEvent) -> None:
        stays = self._at[event.machine, event.copy[0]].setdefault(event.copy[1], [])
        present = bool(stays) and stays[-1].left is None
        if present != (event.action == "out"):
            self.contradictions.append(event)
        elif present:
            stays[-1].left = event
        else:
            stays.append(Stay(event, event.operation.position if event.operation else -1))
            self.all.append(stays[-1])
