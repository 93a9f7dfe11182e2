"""For brute force: what kits, magazines and tool life make of one order of the operations.

It shares no logic with the planners. A copy is (tool, number), and `chosen` has each operation's
`Choice`. Magazines are emptied by looking ahead in the order, as the rules are worded.
"""

import math
from typing import NamedTuple

from fmssim.model.scenario.tooling import SLOTS_UNSET


class Choice(NamedTuple):
    machine: int
    copies: tuple
    time: int
    usage: tuple
    option: int


class Tooled(NamedTuple):
    """An operation's time for changes and renewals, and the operations that must end before it.

    `calls` has (station, operation or None) for each missing copy: where it is, and after what.
    """

    setup: int
    after: frozenset
    calls: frozenset


def orders(shop, done=()):
    """Every order of the operations that keeps each part's own."""
    if len(done) == len(shop.operations):
        yield done
    for i in range(len(shop.operations)):
        if i not in done and (i in shop.part_start or i - 1 in done):
            yield from orders(shop, (*done, i))


def tooled(shop, chosen, order):
    """A `Tooled` for each operation, in the routing's order."""
    magazines = _preloaded(shop, chosen, order)
    station = {copy: machine for machine, own in enumerate(magazines) for copy in own}
    last, life_left, found = {}, {}, {}
    for position, i in enumerate(order):
        machine, copies, _, usage, _ = chosen[i]
        setup, calls = 0, set()
        for copy, used in zip(copies, usage, strict=True):
            tool, whole_life = copy[0], shop.tooling.life[copy[0]]
            at = station.get(copy, machine if shop.tools_preloaded else shop.tool_fleet.home)
            if at != machine and not shop.tool_fleet.instant:
                calls.add((at, last.get(copy)))
            if copy not in magazines[machine]:
                setup += shop.tooling.change[machine, tool]
            if life_left.get(copy, whole_life) < used:
                setup += shop.tooling.renew[machine, tool]
                life_left[copy] = whole_life
            life_left[copy] = life_left.get(copy, whole_life) - used
            station[copy] = machine
        after = {last[held] for held in (machine, *copies) if held in last}
        found[i] = Tooled(int(setup), frozenset(after), frozenset(calls))
        last |= dict.fromkeys((machine, *copies), i)
        magazines = [own - set(copies) for own in magazines]
        later = [chosen[j] for j in order[position + 1 :]]
        magazines[machine] = {*copies, *_kept(shop, chosen[i], magazines[machine], later)}
    return tuple(found[i] for i in sorted(found))


def _kept(shop, choice, others, later):
    """Those of the magazine's other copies for which there is still room."""
    machine, slots = choice.machine, shop.tooling.slots[choice.machine]

    def taken_out_last_first(copy):
        uses = [(n, use.machine) for n, use in enumerate(later) if copy in use.copies]
        needed = uses[0][0] if uses and uses[0][1] == machine else math.inf
        return needed, -shop.tooling.change[machine, copy[0]], copy

    room = 0 if slots == SLOTS_UNSET else slots - len(choice.copies)
    return sorted(others, key=taken_out_last_first)[:room]


def _preloaded(shop, chosen, order):
    magazines = [set() for _ in shop.machines]
    used, begun = set(), set()
    for machine, copies, *_ in (chosen[i] for i in order if shop.preloaded):
        slots = shop.tooling.slots[machine]
        if slots == SLOTS_UNSET:
            slots = 0 if machine in begun else len(copies)
        for copy in sorted(copies, key=lambda c: (-shop.tooling.change[machine, c[0]], c)):
            if copy not in used and len(magazines[machine]) < slots:
                magazines[machine].add(copy)
        used.update(copies)
        begun.add(machine)
    return magazines


def round_end(fleet, vehicle, free_at, machine):
    """When a round ends. `free_at` has each call's station, and when its copies are all free.

    `vehicle` is (free from, station), or None in an unlimited fleet.
    """
    left = sorted(free_at)
    time, at = vehicle or (0, max(left, key=lambda station: fleet.travel[station, machine]))
    while left:
        call = at if at in left else min(left, key=lambda station: fleet.travel[at, station])
        time = max(time + fleet.travel[at, call], free_at[call]) + fleet.handling
        left.remove(at := call)
    return int(time + fleet.travel[at, machine] + fleet.handling)
