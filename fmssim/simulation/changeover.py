"""The changeover before an operation: how long it takes, and when it is done."""

import simpy

from fmssim.model.scenario.changeovers import NO_TABLE, UNUSED
from fmssim.simulation.clock import Activity
from fmssim.simulation.machine import Machine
from fmssim.simulation.pool import Claim
from fmssim.simulation.state import RunState


def start_changeover(state: RunState, claim: Claim) -> simpy.Process:
    """Change a machine over once this claim on it is granted."""
    return state.clock.process(_change_over(state, claim))


def _change_over(state: RunState, claim: Claim) -> Activity[None]:
    yield claim
    assert isinstance(claim.pool, Machine)
    time = changeover_time(state, claim.unit.last_operation, claim.operation)
    yield from claim.pool.change_over(claim.operation, state.ticks(time))


def changeover_time(state: RunState, previous: int | None, operation: int) -> int:
    """In the shop's ticks. `previous` is the operation that the machine had last, if any."""
    times, choices = state.shop.changeovers, state.order.choices
    assert times
    machine, option = choices.machine[operation], choices.option[operation]
    family, table = times.option_family.item(option), times.table.item(machine)
    before, source, prepared = state.shop.past.set_up.get(machine, (UNUSED, UNUSED, None))
    if previous is not None:
        before = times.option_family.item(choices.option[previous])
        source, prepared = times.operation_source.item(previous), None
    if option == prepared:
        return 0
    time: int = 0
    if table != NO_TABLE:
        time = times.tables.item(table, before, family)
    elif before not in (UNUSED, family):
        time = times.single.item(machine)
    if source != times.operation_source.item(operation):
        time += times.option_setup.item(option)
    return time
