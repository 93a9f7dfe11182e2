"""Check a plan's rows against their kits, magazines and tool lives."""

from collections.abc import Iterator, Sequence

from fmssim.model.plan.plan import Assignment
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, WHOLE_TIME, Kit

_NO_KIT = Kit("", (), (), plain=True)


def kit_problems(
    shop: Shop, rows: Sequence[Assignment], options: list[int]
) -> Iterator[tuple[int, str]]:
    """Operations whose copies do not match their kit, or whose option cannot be used, and why."""
    kits, times = shop.option_kit[options].tolist(), shop.option_time[options].tolist()
    slots = shop.tooling.slots[shop.option_machine[options]].tolist()
    life = shop.tooling.life.tolist()
    for i, row in enumerate(rows):
        kit = _NO_KIT if kits[i] == NO_TOOL else shop.kits[kits[i]]
        size = len(kit.tools)
        if row.copies and len(row.copies) != size:
            cause = f"has a kit of size {size}, but the column copies lists {len(row.copies)}"
            yield i, f"{cause}; give a copy number or - for each tool, in the kit's order"
        if slots[i] != SLOTS_UNSET and slots[i] < size:
            cause = f"uses {kit.name}, of size {size}, on {row.machine}"
            yield i, f"{cause}, which has slots = {slots[i]}; solve again, or add slots"
        for tool, usage in zip(kit.tools, kit.usage, strict=True):
            used = (
                times[i] if usage == WHOLE_TIME else usage * shop.part_pieces.item(shop.part_of[i])
            )
            if used > life[tool]:
                cause = f"uses {shop.tools[tool]} for {shop.time(used)} on {row.machine}"
                remedy = "solve again, or increase the tool's life"
                yield i, f"{cause}, but the tool's life is {shop.time(life[tool])}; {remedy}"
