"""How long the setup before an operation takes."""

from fmssim.simulation.pool import Claim
from fmssim.simulation.state import RunState


def setup_time(state: RunState, claims: list[Claim], part_previous: int | None) -> int:
    """The time to load the part and to mount each unit, unless it is still on the machine.

    `claims` are those of the operation, with the machine first. `part_previous` is the operation
    that the part had last, if any.
    """
    previous = claims[0].unit.last_operation
    time = state.shop.part_load if previous is None or previous != part_previous else 0
    for claim in claims[1:]:
        if previous is None or previous != claim.unit.last_operation:
            time += claim.pool.change
    return state.ticks(time)
