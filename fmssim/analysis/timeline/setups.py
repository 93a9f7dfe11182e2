"""The setup that each operation owes, given the order of work on the floor."""

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.steps import Work
from fmssim.model.scenario.routing import NO_TOOL


def changes_tool(work: Work) -> bool:
    """Whether the tool must be mounted. Where the copy is not known: whether it surely must."""
    previous = work.after_on_machine
    if work.tool == NO_TOOL:
        return False
    if previous is None or previous.tool != work.tool:
        return True
    return work.copy is not None and work.after_on_copy is not previous


def setup_range(floor: Floor, work: Work) -> tuple[int, int]:
    """The least and the most that the rules can ask. They differ where a table is silent."""
    shop, previous = floor.shop, work.after_on_machine
    change = 0 if work.tool == NO_TOOL else int(shop.tool_change[work.tool]) * floor.scale
    load = shop.part_load * floor.scale
    if follows_a_tie(work):
        return 0, change + load
    if previous is not None and previous is work.after_on_part:
        load = 0
    least = load + (change if changes_tool(work) else 0)
    return least, (load + change if work.copy is None else least)


def follows_a_tie(work: Work) -> bool:
    """Whether it is open which operation came before this one, on its machine or its copy."""
    return any(near and near.tied for near in (work, work.after_on_machine, work.after_on_copy))


def assume_least_setups(floor: Floor) -> bool:
    """Where a record has no `setup_start`, put the least setup right before its processing.

    Tells whether that made any operation begin sooner.
    """
    moved = False
    for work in floor.works:
        if work.record.setup_start is None:
            least, _ = setup_range(floor, work)
            work.begin = floor.stops[work.machine].breaks.rewind(work.start, least)
            moved |= least > 0
    return moved
