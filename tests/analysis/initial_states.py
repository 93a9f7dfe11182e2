"""Initial states written out by hand."""

from dataclasses import replace

from fmssim.model.scenario.initial_state import Availability, InitialState
from fmssim.model.scenario.resources import ResourceKind

NUMBERED = {
    "part-agv": (ResourceKind.PART_AGV, "part AGVs"),
    "tool-agv": (ResourceKind.TOOL_AGV, "tool AGVs"),
    "pallet": (ResourceKind.PALLET, "pallets"),
    "operator": (ResourceKind.OPERATOR, "operators"),
    "fixture": (ResourceKind.FIXTURE, "F"),
}


def starting_from(scenario, text):
    """Entries are "name time [station]", separated by semicolons.

    A name is that of a part or machine, or such as `l1#2`, `part-agv#1` or `pallet#1`.
    The fixtures are those of kind F.
    """
    parts, units = {}, {}
    for name, time, *station in (entry.split() for entry in text.split(";")):
        availability = Availability(float(time), *station)
        resource, _, number = name.partition("#")
        if name in scenario.shop.parts:
            parts[name] = availability
        else:
            kind = ResourceKind.MACHINE if name in scenario.shop.machines else ResourceKind.TOOL
            units[*NUMBERED.get(resource, (kind, resource)), int(number or 1)] = availability
    return replace(scenario, initial_state=InitialState(parts, units))
