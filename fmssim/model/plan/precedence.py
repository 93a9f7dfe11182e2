"""Topological sorting of steps that wait for each other, which names a cycle if there is one."""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from fmssim.model.errors import InputError

K = TypeVar("K", bound=Hashable)
Arc = tuple[int, int, str]  # what goes first, what waits for it, and why
MAX_LINKS_SHOWN = 12


class CircularPlanError(InputError):
    """A plan in which a step waits, through other steps, for itself."""


class DeadlockError(CircularPlanError):
    """A plan whose cycle runs through a machine that has no room for another part."""


def chains(members: Iterable[tuple[K, int]]) -> Iterator[tuple[int, int, K]]:
    """For each member but the first of its group: the one before it, itself, and the group."""
    latest: dict[K, int] = {}
    for group, member in members:
        if group in latest:
            yield latest[group], member, group
        latest[group] = member


def sort_by_arcs(
    keys: Sequence[Any], arcs: Iterable[Arc], describe: Callable[[int], str], source: str
) -> list[int]:
    """Repeatedly take the lowest key among the nodes that wait for nothing."""
    arcs = list(arcs)
    successors: list[list[int]] = [[] for _ in keys]
    waits = [0] * len(keys)
    for first, second, _ in arcs:
        successors[first].append(second)
        waits[second] += 1
    ready = sorted((key, node) for node, key in enumerate(keys) if not waits[node])
    order = []
    while ready:
        node = heapq.heappop(ready)[1]
        order.append(node)
        for successor in successors[node]:
            waits[successor] -= 1
            if not waits[successor]:
                heapq.heappush(ready, (keys[successor], successor))
    if len(order) < len(keys):
        blocked = {second: (first, why) for first, second, why in arcs if waits[first]}
        raise CircularPlanError(
            f"{source}: the plan is cyclic: {describe_cycle(blocked, describe)}; "
            "change the priority of one of these steps"
        )
    return order


def describe_cycle(blocked: dict[int, tuple[int, str]], describe: Callable[[int], str]) -> str:
    """A cycle in words. `blocked` has what each node waits for, and why."""
    node = min(blocked)
    seen: dict[int, int] = {}
    while node not in seen:
        seen[node] = len(seen)
        node = blocked[node][0]
    links = [
        f"waits for {describe(blocked[member][0])} ({blocked[member][1]})"
        for member in list(seen)[seen[node] :]
    ]
    if len(links) > MAX_LINKS_SHOWN:
        hidden = len(links) - MAX_LINKS_SHOWN
        links[MAX_LINKS_SHOWN - 1 : -1] = [f"leads through {hidden} more steps to one"]
    return f"{describe(node)} {', which '.join(links)}"
