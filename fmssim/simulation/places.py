"""The places in limited buffers, which every control allocates in the plan's sequence."""

from fmssim.model.plan.steps import Kind
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.simulation.clock import Phase
from fmssim.simulation.pool import Claim, Pool
from fmssim.simulation.state import RunState


def claim_places(state: RunState) -> tuple[dict[int, Claim], dict[int, Claim]]:
    """The claims of the parts that start in a place, by part, and all later ones.

    Those are by the operation for which a part comes to a machine with limited buffers.
    """
    shop, choices = state.shop, state.order.choices
    if not shop.places:
        return {}, {}
    rows = shop.places.resource
    pools = {machine: Pool(state, row, Phase.PALLETS) for machine, row in rows.items()}
    first = {
        part: pools[shop.part_starts[part].station].claim(
            shop.part_start.item(part), ANYWHERE, place
        )
        for part, place in shop.past.places.items()
    }
    return first, {
        i: pools[choices.machine[i]].claim(i, ANYWHERE, choices.place[i])
        for kind, i in state.order.steps
        if kind is Kind.PART_TRIP and choices.machine[i] in pools
    }
