"""How long the setup before an operation takes."""

from fmssim.model.plan.preloading import Copy
from fmssim.simulation.pool import Claim
from fmssim.simulation.state import RunState


def setup_time(state: RunState, claims: list[Claim], part_previous: int | None) -> int:
    """The time to load the part and to put in each copy, unless it is still on the machine.

    `claims` are those of the operation, with the machine first. `part_previous` is the operation
    that the part had last, if any.
    """
    shop, machine, previous = state.shop, claims[0].station, claims[0].unit.last_operation
    was_loaded = shop.past.loaded.get(machine) == shop.part_of.item(claims[0].operation)
    is_loaded = previous == part_previous and (previous is not None or was_loaded)
    time = 0 if is_loaded else shop.part_load
    if state.tooling:
        copies = copies_held(state, claims)
        return state.ticks(time + state.tooling.setup_time(claims[0].operation, copies))
    for claim in claims[1:]:
        copy = claim.pool.resource - len(shop.machines), claim.number
        was_mounted = shop.past.mounted.get(copy) == machine
        if previous != claim.unit.last_operation or (previous is None and not was_mounted):
            time += claim.pool.change
    return state.ticks(time)


def copies_held(state: RunState, claims: list[Claim]) -> list[Copy]:
    """The copies that an operation's granted claims stand for, in the order of its kit."""
    tools = state.order.choices.tools[claims[0].operation]
    return [(tool, claim.number) for tool, claim in zip(tools, claims[1:], strict=True)]
