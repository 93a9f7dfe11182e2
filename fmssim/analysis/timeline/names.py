"""What tool copies and vehicles are called in tables, charts and messages."""

from fmssim.model.scenario.shop import Shop


def copy_name(shop: Shop, tool: str, copy: int) -> str:
    """The tool's own name if it has one copy, else such as `l1#2`."""
    return numbered(tool, copy, int(shop.copies[shop.tools.index(tool)]))


def numbered(tool: str, copy: int, copies: int) -> str:
    return tool if copies == 1 else f"{tool}#{copy}"


def vehicle_name(fleet: str, vehicle: int) -> str:
    """Such as `part AGV 1`."""
    return f"{fleet} AGV {vehicle}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
