"""How the operations of a schedule use up the life of each copy."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fmssim.analysis.timeline.activities import ToolUse
from fmssim.analysis.timeline.timeline import Timeline


class WornOut(NamedTuple):
    """A use that needs more life than is left."""

    use: ToolUse
    usage: int
    left: int


def worn_out(timeline: Timeline, is_renewed: Callable[[ToolUse], bool]) -> Iterator[WornOut]:
    """Each copy's first such use that is no fact. Unknown copies are counted together."""
    for (tool, unit), uses in _uses_by_copy(timeline).items():
        life = timeline.tooling.life[tool]
        left = whole = life * (1 if unit else timeline.shop.resources[tool].units or 0)
        for use, usage in uses:
            if is_renewed(use):
                left = min(whole, left + life)
            if usage > left and not use.holder.fact:
                yield WornOut(use, usage, left)
                break
            left = max(0, left - usage)


def _uses_by_copy(timeline: Timeline) -> dict[tuple[int, int | None], list[tuple[ToolUse, int]]]:
    tooling, uses = timeline.tooling, defaultdict(list)
    for operation in timeline.in_order_of_time if tooling.life else ():
        for use, usage in tooling.usage(operation):
            if use.resource in tooling.life:
                uses[use.resource, use.unit].append((use, usage))
    return uses
