"""Check kits, tools and magazines against their routing."""

from collections.abc import Iterator, Sequence

import numpy as np

from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS, suggest
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.machines import machine_counts
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.settings import Settings
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, tool_names


def tooling_problems(routing: Routing, settings: Settings) -> Iterator[str]:
    """Kits inside kits, and keys of tools that neither the routing nor a kit has."""
    # A kit that holds only the tool of its own name is that tool, with a usage.
    kits = {name for name, tools in settings.tooling.kits.items() if list(tools) != [name]}
    for name, tools in settings.tooling.kits.items():
        for inner in (tool for tool in tools if tool in kits):
            yield (
                f"tooling.kits.{name}: '{inner}' is itself a kit; "
                + ("rename the kit or the tool" if inner == name else "list its tools instead")
            )
    known = dict.fromkeys(tool_names(routing, settings))
    known |= {tool: None for tools in settings.tooling.kits.values() for tool in tools}
    for count, name in enumerate(name for name in settings.tools if name not in known):
        if name in kits:
            yield f"tools.{name}: '{name}' is a kit; set these keys on its tools instead"
        else:
            lacks = "neither the routing nor a kit has a" if kits else "the routing has no"
            remedy = suggest(name, known) if count < MAX_PROBLEMS else ""
            yield f"tools.{name}: {lacks} tool '{name}'; {remedy}"


def check_tooling_sizes(routing: Routing, settings: Settings, source: str) -> None:
    """Reject kits, copies and change times above the limits."""
    members = sum(map(len, settings.tooling.kits.values()))
    limits.check_limit(members, limits.KIT_MEMBERS, "tools over all kits", source)
    tools, machines = tool_names(routing, settings), sum(machine_counts(routing, settings))
    counts = list(map(settings.copies_of, tools))
    copies = sum(count if isinstance(count, int) else machines for count in counts)
    each = " (an unlimited tool has one for each machine)" if "unlimited" in counts else ""
    limits.check_limit(copies, limits.TOOL_COPIES, f"tool copies{each}", source)
    if any(machine.tool_change is not None for machine in settings.machines.values()):
        what = "tool change times (one for each machine and tool)"
        limits.check_limit(machines * len(tools), limits.CHANGE_TIMES, what, source)


def tooling_warnings(routing: Routing, settings: Settings) -> Iterator[str]:
    """Warnings about keys of kits and tools that have no effect."""
    tooling, used = settings.tooling, set(routing.tools)
    if unused := [name for name in tooling.kits if name not in used]:
        members = {tool for tools in tooling.kits.values() for tool in tools}
        plain = [name for name in routing.tools if name not in tooling.kits and name not in members]
        hint = f"; no kit is named {_listed(plain)}, so each is read as one tool" if plain else ""
        yield f"tooling.kits: no operation uses {_listed(unused)}; ignored{hint}"
    lasting = {name for name, tool in settings.tools.items() if tool.life is not None}
    if names := [n for n, t in settings.tools.items() if t.renew is not None and n not in lasting]:
        yield f"tools: `renew` has no effect without a tool life; set `life` for {_listed(names)}"
    with_usage = {
        tool: None
        for name in routing.tools
        for tool, usage in tooling.kit(name).items()
        if usage is not None and tool not in lasting
    }
    if with_usage:
        names = list(with_usage)
        yield (
            "tooling.kits: a tool's usage has no effect without a tool life; "
            f"set `life` for {_listed(names)}"
        )
    own = any(m.slots is not None or m.tool_change is not None for m in settings.machines.values())
    if not routing.tools and (own or tooling.model_dump(exclude_defaults=True, exclude={"kits"})):
        yield "tooling: no operation needs a tool, so copies, slots and change times have no effect"


def unusable_option_warnings(shop: Shop) -> Iterator[str]:
    """Kits that do not fit a magazine, and operations that outlast a tool, on some machine."""
    if Feature.MAGAZINES in shop.features and (kits := _unfit_kits(shop)):
        yield (
            "slots: these kits have more tools than the magazine has slots, so they cannot be "
            f"used there: {_listed(kits)}"
        )
    if Feature.TOOL_LIFE in shop.features and (tools := _outlasted_tools(shop)):
        yield (
            "life: these options need more than a tool's whole life, so they cannot be used: "
            f"{_listed(tools)}"
        )


def _unfit_kits(shop: Shop) -> list[str]:
    size = np.array([*(len(kit.tools) for kit in shop.kits), 0])[shop.option_kit]
    slots = shop.tooling.slots[shop.option_machine]
    unfit = (slots != SLOTS_UNSET) & (size > slots)
    pairs = np.unique(np.stack([shop.option_kit, shop.option_machine], axis=1)[unfit], axis=0)
    kits, first, counts = np.unique(pairs[:, 0], return_index=True, return_counts=True)
    return [
        f"{shop.kit_names[kit]} (on {shop.machines[machine]}{_and_more(count - 1)})"
        for kit, machine, count in zip(kits, pairs[first, 1], counts, strict=True)
    ]


def _outlasted_tools(shop: Shop) -> list[str]:
    needs = shop.option_needs
    life = np.append(np.zeros(len(shop.machines), np.int64), shop.tooling.life)
    worn = np.flatnonzero(shop.need_usage > life[needs.resource])
    tools, first, counts = np.unique(needs.resource[worn], return_index=True, return_counts=True)
    return [
        f"{shop.resources[tool].name} (in {shop.describe(shop.operation_of[option])} "
        f"on {shop.machines[shop.option_machine[option]]}{_and_more(count - 1)})"
        for tool, option, count in zip(tools, needs.owner[worn[first]], counts, strict=True)
    ]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + _and_more(len(names) - 5)


def _and_more(count: int) -> str:
    return f" and {count:,} more" if count > 0 else ""
