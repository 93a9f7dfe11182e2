"""Identical machines: `count` turns the routing's `mill` into `mill#1`, `mill#2` and so on."""

from dataclasses import replace

import numpy as np

from fmssim.model.scenario.resources import repeat_spans
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.settings import Breakdowns, Machine, Reliability, Settings


def machine_counts(routing: Routing, settings: Settings) -> list[int]:
    """How many there are of each of the routing's machines."""
    default = Machine()
    return [settings.machines.get(name, default).count for name in routing.machines]


def machine_groups(routing: Routing, settings: Settings) -> dict[str, str]:
    """Each machine of the shop, in order, with its name in the routing."""
    return {
        name if count == 1 else f"{name}#{number}": name
        for name, count in zip(routing.machines, machine_counts(routing, settings), strict=True)
        for number in range(1, count + 1)
    }


def with_each_machine(routing: Routing, settings: Settings) -> Routing:
    """The routing with each option repeated for each of its identical machines."""
    counts = machine_counts(routing, settings)
    if max(counts) == 1:
        return routing
    start, machine = repeat_spans(np.cumsum([0, *counts]), routing.option_machine)
    option = np.repeat(np.arange(len(routing.option_machine)), np.diff(start))
    setup, family = routing.option_setup, routing.option_family
    return replace(
        routing,
        machines=tuple(machine_groups(routing, settings)),
        option_start=start[routing.option_start],
        option_machine=machine,
        option_tool=routing.option_tool[option],
        option_time=routing.option_time[option],
        option_setup=None if setup is None else setup[option],
        option_family=None if family is None else family[option],
    )


def machine_settings(groups: dict[str, str], settings: Settings) -> list[Machine]:
    """Each machine's own keys, filled up with those of its name in the routing."""
    given = {
        name: {key: value for key, value in own if value is not None}
        for name, own in settings.machines.items()
    }
    return [Machine(**given.get(group, {}) | given.get(name, {})) for name, group in groups.items()]


def machine_breakdowns(groups: dict[str, str], settings: Settings) -> Breakdowns:
    """The breakdowns, with the keys of a name in the routing given to each of its machines."""
    given = {
        name: own.model_dump(exclude_none=True)
        for name, own in settings.breakdowns.machines.items()
    }
    machines = {
        name: Reliability(**given.get(group, {}) | given.get(name, {}))
        for name, group in groups.items()
        if name in given or group in given
    }
    return settings.breakdowns.model_copy(update={"machines": machines})
