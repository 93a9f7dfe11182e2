"""The copies that a plan has in the magazines before time 0, which therefore need no trip."""

from collections import Counter

from fmssim.model.plan.choices import OPEN, Choices
from fmssim.model.scenario.past import Copy as Copy
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET


def preloaded_copies(shop: Shop, choices: Choices, operations: list[int]) -> dict[Copy, int]:
    """The machine of each preloaded copy. A machine takes those that it is the first to use."""
    if not shop.preloaded:
        return {}
    slots, counts = shop.tooling.slots.tolist(), shop.copies.tolist()
    free: dict[int, int] = {}  # the slots still to fill, on each machine met so far
    used: set[Copy] = set()
    lowest_unused: Counter[int] = Counter()
    preloaded: dict[Copy, int] = {}
    has_tool: set[tuple[int, int]] = set()  # machine and tool
    machines = len(set(choices.machine))
    for i in operations:
        if len(free) == machines and not any(free.values()):
            break
        machine, held = choices.machine[i], choices.held(i)
        if slots[machine] == SLOTS_UNSET:
            free[machine] = 0 if machine in free else len(held)
        if free.setdefault(machine, slots[machine]):
            held.sort(key=lambda copy: (-shop.tooling.change.item(machine, copy[0]), copy[0]))
        for tool, number in held:
            if number == OPEN:
                while (tool, lowest_unused[tool]) in used:
                    lowest_unused[tool] += 1
                if (machine, tool) in has_tool or lowest_unused[tool] == counts[tool]:
                    continue
            copy = tool, lowest_unused[tool] if number == OPEN else number
            in_initial_state = (len(slots) + tool, copy[1]) in shop.unit_starts
            if free[machine] and copy not in used and not in_initial_state:
                preloaded[copy] = machine
                has_tool.add((machine, tool))
                free[machine] -= 1
            used.add(copy)
    return preloaded
