"""The rules of parts, machines and tools."""

from collections.abc import Iterator, Sequence

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.names import counted
from fmssim.analysis.timeline.setups import changes_tool, setup_range
from fmssim.analysis.timeline.steps import Work
from fmssim.analysis.verification.checks.finding import (
    Finding,
    Findings,
    excesses,
    listed,
    work_text,
)


def part_order(floor: Floor) -> Findings:
    """A part's operations follow its release, and each other."""
    for work in floor.works:
        previous, release = work.after_on_part, floor.release[work.part]
        if previous and work.begin < previous.end:
            message = f"{work_text(floor, work)} starts before {work_text(floor, previous)} ends"
            yield Finding("order", work.begin, message, (work, previous))
        elif not previous and work.begin < release:
            limit = f"its part's release at {floor.time(release)}" if release else "time 0"
            message = f"{work_text(floor, work)} starts before {limit}"
            yield Finding("release", work.begin, message, (work,))


def machines_exclusive(floor: Floor) -> Findings:
    """A machine runs one operation at a time."""
    for name, works in zip(floor.shop.machines, floor.on_machine, strict=True):
        for pair in _overlaps(works):
            both = " and ".join(f"{w.name} ({floor.span(w.begin, w.end)})" for w in pair)
            yield Finding("machine", pair[1].begin, f"machine {name} runs {both} at once", pair)


def copies_exclusive(floor: Floor) -> Findings:
    """A copy of a tool serves one operation at a time."""
    for copy, works in floor.on_copy.items():
        for pair in _overlaps(works):
            message = f"tool {floor.copy_name(*copy)} is {_places(floor, pair)} at once"
            yield Finding("tool", pair[1].begin, message, pair)


def enough_copies(floor: Floor) -> Findings:
    """Where copies are not named, no more are in use at once than there are."""
    for name, works, copies in zip(floor.shop.tools, floor.on_tool, floor.copies, strict=True):
        if works and works[0].copy is None:
            for positions in excesses([(work.begin, work.end) for work in works], copies):
                crowd = tuple(works[position] for position in positions)
                stock = counted(copies, "copy", "copies")
                message = f"tool {name} has {stock}, but is {_places(floor, crowd)} at once"
                yield Finding("copies", crowd[-1].begin, message, crowd)


def policy_kept(floor: Floor) -> Findings:
    """What the policy keeps on one machine stays there."""
    policy = floor.shop.policy
    for subject, works, allowed in _stayers(floor):
        visits = list({work.machine: work for work in reversed(works)}.values())
        if len(visits) > allowed:
            visits.sort(key=lambda work: work.begin)
            message = f"under {policy} {subject}, but it is {_places(floor, visits)}"
            yield Finding("policy", visits[allowed].begin, message)


def right_setups(floor: Floor) -> Findings:
    """A recorded setup lasts as long as the tool change and the part load that are due."""
    for work in floor.works:
        if work.record.setup_start is None:
            continue
        taken = floor.stops[work.machine].pauses.free_time(work.begin, work.start)
        least, most = setup_range(floor, work)
        if not least <= taken <= most:
            due = floor.time(least) if least == most else floor.span(least, most)
            message = (
                f"{work_text(floor, work)} has a setup of {floor.time(taken)}, "
                f"but needs {due}{_setup_reasons(floor, work) if least == most else ''}"
            )
            yield Finding("setup", work.begin, message, (work,))


def _overlaps(works: Sequence[Work]) -> Iterator[tuple[Work, Work]]:
    """Each operation that begins too soon, after the one that then still holds the resource."""
    holder = None
    for work in works:
        if holder and work.begin < holder.end:
            yield holder, work
        if not holder or work.end >= holder.end:
            holder = work


def _stayers(floor: Floor) -> Iterator[tuple[str, Sequence[Work], int]]:
    """What may not move, its operations, and how many machines they may use."""
    shop = floor.shop
    if shop.policy == "tool-movement":
        for name, works in zip(shop.parts, floor.on_part, strict=True):
            yield f"part {name} stays on one machine", works, 1
    elif shop.policy == "part-movement":
        for copy, works in floor.on_copy.items():
            yield f"tool {floor.copy_name(*copy)} stays on one machine", works, 1
        for name, works, copies in zip(shop.tools, floor.on_tool, floor.copies, strict=True):
            if works and works[0].copy is None:
                yield f"tool {name} has {copies} copies, for one machine each", works, copies


def _places(floor: Floor, works: Sequence[Work]) -> str:
    return listed(
        [f"on {w.record.machine} ({w.name}, {floor.span(w.begin, w.end)})" for w in works]
    )


def _setup_reasons(floor: Floor, work: Work) -> str:
    reasons = []
    if changes_tool(work) and floor.shop.tool_change[work.tool]:
        reasons.append(f"mount {work.record.tool}")
    if floor.shop.part_load and not (work.after_on_machine is work.after_on_part is not None):
        reasons.append(f"load {work.record.part}")
    return f" to {' and '.join(reasons)}" if reasons else ""
