"""The places at machines with limited room, which every control hands out in the plan's order."""

from fmssim.model.plan.steps import Kind
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.simulation.clock import Phase
from fmssim.simulation.pool import Claim, Pool
from fmssim.simulation.state import RunState


def claim_places(state: RunState) -> dict[int, Claim]:
    """The claim on a place for each operation whose part comes to a machine with limited room."""
    if not state.shop.places:
        return {}
    choices, rows = state.order.choices, state.shop.places.resource
    pools = {machine: Pool(state, row, Phase.PALLETS) for machine, row in rows.items()}
    return {
        i: pools[choices.machine[i]].claim(i, ANYWHERE, choices.place[i])
        for kind, i in state.order.steps
        if kind is Kind.PART_TRIP and choices.machine[i] in pools
    }
