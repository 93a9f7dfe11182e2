"""What the units of resources are called in tables, charts and messages."""

from fmssim.model.scenario.resources import Resource, ResourceKind
from fmssim.model.scenario.shop import Shop

# The `kind` of a resource in the statistics.
KIND_KEYS = {
    ResourceKind.MACHINE: "machine",
    ResourceKind.TOOL: "tool",
    ResourceKind.PART_AGV: "part-agv",
    ResourceKind.TOOL_AGV: "tool-agv",
    ResourceKind.PALLET: "pallets",
    ResourceKind.FIXTURE: "fixture",
    ResourceKind.OPERATOR: "operator",
    ResourceKind.PLACE: "place",
}
# These have names from the scenario. The units of all other kinds only have numbers.
NAMED_KINDS = (ResourceKind.MACHINE, ResourceKind.TOOL, ResourceKind.FIXTURE)


def unit_name(resource: Resource, unit: int) -> str:
    """Such as `m1`, `l1#2` or `part AGV 1`."""
    if resource.kind not in NAMED_KINDS:
        return f"{resource.kind.value} {unit}"
    return resource.name if resource.units == 1 else f"{resource.name}#{unit}"


def unit_text(resource: Resource, unit: int) -> str:
    """Such as `machine m1`, `tool l1#2` or `part AGV 1`."""
    name = unit_name(resource, unit)
    return f"{resource.kind.value} {name}" if resource.kind in NAMED_KINDS else name


def copy_name(shop: Shop, tool: str, copy: int) -> str:
    """The tool's own name if it has one copy, else such as `l1#2`."""
    return unit_name(shop.resources[len(shop.machines) + shop.tools.index(tool)], copy)


def vehicle_name(fleet: str, vehicle: int) -> str:
    """Such as `part AGV 1`."""
    return f"{fleet} AGV {vehicle}"
