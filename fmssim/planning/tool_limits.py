"""The options that are ruled out by tool copies, magazine slots or tool life."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_LIFE
from fmssim.model.ticks import Ints

Flags = NDArray[np.bool_]
# The options that a limit allows, and its error for the options of an operation that has none left.
Limit = tuple[Flags, Callable[[Shop, Ints], NoScheduleError]]


def tool_limits(shop: Shop) -> Iterator[Limit]:
    fleet, tooling = shop.tool_fleet, shop.tooling
    if fleet.size == 0 and not fleet.instant and not shop.tools_preloaded:
        yield shop.option_kit == NO_TOOL, _no_vehicle
    has_copies = [shop.copies[list(kit.tools)].all() for kit in shop.kits]
    yield np.array([*has_copies, True])[shop.option_kit], _no_copy
    slots = tooling.slots[shop.option_machine]
    yield (slots == SLOTS_UNSET) | (_sizes(shop)[shop.option_kit] <= slots), _no_slots
    if (tooling.life != UNLIMITED_LIFE).any():
        yield np.logical_and.reduceat(_overuse(shop) <= 0, shop.option_needs.start[:-1]), _no_life


def _sizes(shop: Shop) -> Ints:
    """The number of tools in each kit, followed by 0 for options without a tool."""
    return np.array([*(len(kit.tools) for kit in shop.kits), 0])


def _overuse(shop: Shop) -> Ints:
    """By need, the amount by which its usage exceeds the full tool life."""
    life = np.append(np.full(len(shop.machines), UNLIMITED_LIFE), shop.tooling.life)
    overuse: Ints = shop.need_usage - life[shop.option_needs.resource]
    return overuse


def _needs(shop: Shop, options: Ints) -> str:
    kits = [shop.kits[kit] for kit in np.unique(shop.option_kit[options])]
    names = " or ".join(kit.name for kit in kits)
    kind = "tool" if all(kit.plain for kit in kits) else "kit"
    return f"{shop.describe(shop.operation_of[options[0]])} needs the {kind} {names}"


def _no_vehicle(shop: Shop, options: Ints) -> NoScheduleError:
    return NoScheduleError(
        f"{_needs(shop, options)}, but transport.tool_agvs is 0; give at least 1, "
        "or set transport.tools_preloaded",
        proved=not shop.preloaded,  # preloaded copies alone might do, but no solver looks for that
    )


def _no_copy(shop: Shop, options: Ints) -> NoScheduleError:
    kits = [shop.kits[kit] for kit in np.unique(shop.option_kit[options])]
    lacking = dict.fromkeys(next(t for t in kit.tools if not shop.copies[t]) for kit in kits)
    names = " or ".join(shop.tools[tool] for tool in lacking)
    members = "" if all(kit.plain for kit in kits) else f", including the tool {names}"
    return NoScheduleError(
        f"{_needs(shop, options)}{members}, which has 0 copies; give at least 1", True
    )


def _no_slots(shop: Shop, options: Ints) -> NoScheduleError:
    slots = shop.tooling.slots[shop.option_machine[options]]
    sizes = _sizes(shop)[shop.option_kit[options]]
    best = int(np.argmin(sizes - slots))
    machine = shop.machines[shop.option_machine[options[best]]]
    return NoScheduleError(
        f"{_needs(shop, options[[best]])}, which is too large for the magazine: it takes "
        f"{sizes[best]} {'slot' if sizes[best] == 1 else 'slots'}, and {machine} has "
        f"{slots[best]}; add slots, or split the operation",
        proved=True,
    )


def _no_life(shop: Shop, options: Ints) -> NoScheduleError:
    needs, overuse = shop.option_needs, _overuse(shop)
    worst = [
        needs.start[k] + overuse[needs.start[k] : needs.start[k + 1]].argmax() for k in options
    ]
    need = worst[int(overuse[worst].argmin())]
    tool = needs.resource[need] - len(shop.machines)
    return NoScheduleError(
        f"{shop.describe(shop.operation_of[options[0]])} uses the tool "
        f"{shop.tools[tool]} for {shop.time(shop.need_usage[need])}, but the tool life is only "
        f"{shop.time(shop.tooling.life[tool])}; increase the life, reduce the usage, "
        "or split the operation",
        proved=True,
    )
