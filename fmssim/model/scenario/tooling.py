"""Kits, magazines and tool life as numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fmssim.model.scenario.routing import Routing, natural_key
from fmssim.model.scenario.settings import Machine, Settings, Tool
from fmssim.model.ticks import Ints

WHOLE_TIME = -1  # the usage of a tool that cuts for all of its option's nominal time
SLOTS_UNSET = -1  # the machine keeps only the tools of its last operation
UNLIMITED_SLOTS = 10**9
UNLIMITED_LIFE = 2**61


class Kit(NamedTuple):
    """What a name in the routing's tool column stands for: tools by number, in the given order.

    `usage` is in ticks, or WHOLE_TIME. A `plain` tool is a kit of one, with the tool's own name.
    """

    name: str
    tools: tuple[int, ...]
    usage: tuple[int, ...]
    plain: bool


@dataclass(frozen=True, eq=False)
class ToolingData:
    """`slots` is by machine, `change` and `renew` by machine and tool, and the rest by tool.

    A tool that is `unlimited` has a copy for each machine, with that machine's number.
    """

    slots: Ints
    change: Ints
    renew: Ints
    life: Ints
    unlimited: NDArray[np.bool_]

    @property
    def takes_time(self) -> bool:
        """Whether any change or renewal does."""
        return bool(self.change.any() or self.renew[:, self.life != UNLIMITED_LIFE].any())

    def relaxed(self) -> Self:
        """The same tools with no magazines, change times or wear."""
        return replace(
            self,
            slots=np.full_like(self.slots, SLOTS_UNSET),
            change=np.broadcast_to(np.int64(0), self.change.shape),
            life=np.full_like(self.life, UNLIMITED_LIFE),
        )


def tool_names(routing: Routing, settings: Settings) -> tuple[str, ...]:
    """The routing's plain tools and the tools of its kits, in natural order."""
    if not settings.tooling.kits:
        return routing.tools
    names = dict.fromkeys(tool for name in routing.tools for tool in settings.tooling.kit(name))
    return tuple(sorted(names, key=natural_key))


def tooling_times(
    routing: Routing, settings: Settings, tools: Sequence[str], machines: Sequence[Machine]
) -> Iterator[float]:
    """Every time that `build_kits` and `build_tooling` turn into ticks."""
    own = _own(settings, tools)
    if any(tool.change is None for tool in own):
        yield from _machine_changes(settings, machines)
    for tool in own:
        yield from (time for time in (tool.change, tool.life, tool.renew) if time is not None)
    for name in routing.tools:
        yield from (time for time in settings.tooling.kit(name).values() if time is not None)


def build_kits(
    routing: Routing, settings: Settings, tools: Sequence[str], ticks: Callable[[float], int]
) -> tuple[Kit, ...]:
    """A kit for each name in the routing's tool column."""
    number = {name: i for i, name in enumerate(tools)}
    kits = []
    for name in routing.tools:
        members = settings.tooling.kit(name)
        usage = tuple(WHOLE_TIME if time is None else ticks(time) for time in members.values())
        kits.append(Kit(name, tuple(number[t] for t in members), usage, list(members) == [name]))
    return tuple(kits)


def build_tooling(
    settings: Settings,
    tools: Sequence[str],
    machines: Sequence[Machine],
    ticks: Callable[[float], int],
) -> ToolingData:
    """A tool's own times override a machine's, and a machine's keys override the general ones."""

    def by_tool(key: str, unset: int) -> Ints:
        times = (getattr(tool, key) for tool in own)
        return np.array([unset if t is None else ticks(t) for t in times], dtype=np.int64)

    own, shape = _own(settings, tools), (len(machines), len(tools))
    at_machine = np.array(list(map(ticks, _machine_changes(settings, machines))), dtype=np.int64)
    if np.ptp(at_machine) == 0:
        at_machine = at_machine[:1]  # one row serves all machines, and takes no more memory
    own_change, own_renew = by_tool("change", -1), by_tool("renew", -1)
    change = np.where(own_change < 0, at_machine[:, None], own_change)
    slots = [settings.tooling.slots if m.slots is None else m.slots for m in machines]
    return ToolingData(
        slots=np.array(list(map(_slots, slots)), dtype=np.int64),
        change=np.broadcast_to(change, shape),
        renew=np.broadcast_to(np.where(own_renew < 0, change, own_renew), shape),
        life=by_tool("life", UNLIMITED_LIFE),
        unlimited=np.array([settings.copies_of(name) == "unlimited" for name in tools], dtype=bool),
    )


def _own(settings: Settings, tools: Sequence[str]) -> list[Tool]:
    default = Tool()
    return [settings.tools.get(name, default) for name in tools]


def _machine_changes(settings: Settings, machines: Sequence[Machine]) -> list[float]:
    general = settings.setup.tool_change
    return [general if m.tool_change is None else m.tool_change for m in machines]


def _slots(slots: int | str | None) -> int:
    if slots is None:
        return SLOTS_UNSET
    return min(slots, UNLIMITED_SLOTS) if isinstance(slots, int) else UNLIMITED_SLOTS
