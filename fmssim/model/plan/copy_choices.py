"""The copy of each tool that a plan gives each operation."""

from collections.abc import Sequence

from fmssim.model.plan.plan import Assignment
from fmssim.model.scenario.shop import Shop

OPEN = -1


def choose_copies(
    shop: Shop, rows: Sequence[Assignment], machines: list[int], tools: list[tuple[int, ...]]
) -> tuple[list[list[int]], list[str]]:
    """Each operation's copies, from 0 or OPEN, and a note for those that the shop does not have."""
    counts, unlimited = shop.copies.tolist(), shop.tooling.unlimited.tolist()
    named = [_named(row, own, counts, unlimited) for row, own in zip(rows, tools, strict=True)]
    short = {
        tool
        for own, given in zip(tools, named, strict=True)
        for tool, copy in zip(own, given, strict=True)
        if copy and (unlimited[tool] or copy > counts[tool])
    }

    def choose(machine: int, tool: int, copy: int | None) -> int:
        if unlimited[tool]:
            return machine
        return copy - 1 if copy and tool not in short else 0 if counts[tool] == 1 else OPEN

    copies = [
        [choose(machine, tool, copy) for tool, copy in zip(own, given, strict=True)]
        for machine, own, given in zip(machines, tools, named, strict=True)
    ]
    if shop.tools_stay:
        _assign_copies_to_machines(shop, copies, machines, tools)
    notes = [
        f"the plan uses more copies of {shop.tools[tool]} than the scenario has, so they are "
        "reassigned"
        for tool in sorted(short)
        if not unlimited[tool]
    ]
    if any(unlimited[tool] for tool in short):
        notes.append(
            "the plan gives copy numbers for tools with unlimited copies; "
            "each machine uses its own copy instead"
        )
    return copies, notes


def _named(
    row: Assignment, tools: tuple[int, ...], counts: list[int], unlimited: list[bool]
) -> Sequence[int | None]:
    """`copy` holds for each tool that has so many, unless `copies` names another."""
    named = row.copies or (None,) * len(tools)
    if row.copy is None:
        return named
    enough = {tool for tool in tools if counts[tool] >= row.copy and not unlimited[tool]}
    return [
        copy or (row.copy if tool in enough or not enough else None)
        for tool, copy in zip(tools, named, strict=False)
    ]


def _assign_copies_to_machines(
    shop: Shop, copies: list[list[int]], machines: list[int], tools: list[tuple[int, ...]]
) -> None:
    """Where tools stay, an open operation takes its machine's copy, or else an unused one."""
    uses = [(i, at, tool) for i, own in enumerate(tools) for at, tool in enumerate(own)]
    counts, used_on = shop.copies.tolist(), shop.past.used_on
    copy_at = {(tool, machine): copy for (tool, copy), machine in used_on.items()}
    copy_at |= {(t, machines[i]): copies[i][at] for i, at, t in uses if copies[i][at] != OPEN}
    taken = {*used_on, *((tool, copies[i][at]) for i, at, tool in uses)}
    for i, at, tool in uses:
        pair = (tool, machines[i])
        if pair not in copy_at:
            copy_at[pair] = next((c for c in range(counts[tool]) if (tool, c) not in taken), 0)
            taken.add((tool, copy_at[pair]))
        if copies[i][at] == OPEN:
            copies[i][at] = copy_at[pair]
