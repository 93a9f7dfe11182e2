"""One run: build the model, let SimPy run it, and collect the records."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from fmssim.model.collector import collector_paused
from fmssim.model.limits import check_count
from fmssim.model.plan import REQUIRED_COLUMNS, Plan
from fmssim.model.plan.order import Order, order_of
from fmssim.model.plan.plan import OPERATOR_COLUMNS
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import TOOLING_FEATURES
from fmssim.model.scenario.settings import Control
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import DowntimeRecord, Schedule
from fmssim.simulation.calendar import MachineCalendar
from fmssim.simulation.control import PriorityControl, StrictControl
from fmssim.simulation.operators import Operators
from fmssim.simulation.part import PartProcess
from fmssim.simulation.random_streams import RandomStreams
from fmssim.simulation.resources import Pools
from fmssim.simulation.rounds import Rounds
from fmssim.simulation.state import RunState
from fmssim.simulation.stuck import check_finished
from fmssim.simulation.tooling import Tooling
from fmssim.simulation.transport import TransportSystem
from fmssim.simulation.vehicle_rules import VehicleRule, fifo, nearest


def simulate(
    scenario: Scenario,
    plan: Plan,
    *,
    seed: int = 1,
    replication: int = 0,
    vehicle_rule: VehicleRule | None = None,
) -> Schedule:
    """Execute a plan in the SimPy model.

    Args:
        scenario: The cell and the work to be done.
        plan: The plan to execute.
        seed: The seed of the random numbers, in a stochastic scenario.
        replication: The number of the replication, from 0. Simulations with the same `seed` and
            `replication` use common random numbers.
        vehicle_rule: A vehicle dispatching rule for both fleets, in place of `control.vehicles`. It
            is called as `rule(calls, vehicles, now)` and returns one call and one vehicle.

    Returns:
        The schedule: the times of all operations, trips and downtime.

    Raises:
        InputError: If an argument is invalid, or the plan does not fit the scenario.
        NoScheduleError: If the simulation cannot finish.
    """
    check_count("seed", seed, 0)
    check_count("replication", replication, 0)
    rule = vehicle_rule or _rule_of(scenario.settings.control)
    with collector_paused():  # in a large model, it would take as long as the run itself
        return _run(scenario, plan, RandomStreams(scenario, int(seed), int(replication)), rule)


def windows_from_now(shop: Shop, history: Schedule) -> Iterator[DowntimeRecord]:
    """The windows between a history's present and its end, where nothing is left to simulate."""
    now, end = history.now or 0, history.end
    for machine, windows in zip(shop.machines, shop.windows, strict=True):
        calendar = MachineCalendar(windows, history.resolution // shop.resolution)
        for stop in calendar.maintenance.between(now, end):
            yield DowntimeRecord(machine, "maintenance", max(stop.start, now), min(stop.end, end))
        for stop in calendar.breaks.between(now, end):
            yield DowntimeRecord(machine, "break", max(stop.start, now), min(stop.end, end))


def _run(
    scenario: Scenario, plan: Plan, streams: RandomStreams, rule: VehicleRule | None
) -> Schedule:
    shop, strict = scenario.shop, scenario.settings.control.sequence == "strict"
    order = _order(shop, plan, strict, has_rule=rule is not None)
    state = RunState(shop, order, streams)
    if shop.features & TOOLING_FEATURES:
        state.tooling = Tooling(shop, order, _preferred(order, strict), state.clock)
    operators = Operators(state, _preferred(order, strict)) if shop.operators else None
    tool_transport = TransportSystem(state, "tool", rule)
    pools, rounds = Pools(state, tool_transport, operators), Rounds(state, tool_transport)
    control = (StrictControl if strict else PriorityControl)(state, pools, rounds)
    transport = TransportSystem(state, "part", rule)
    parts = [PartProcess(state, part, pools, control, transport) for part in range(len(shop.parts))]
    state.clock.run()
    check_finished(state, parts, operators)
    # The clock can be past the makespan, if an unused unit becomes available later.
    makespan = max(part.completion for part in parts)
    for machine in pools.machines:
        machine.record_windows(max(makespan, state.ticks(shop.past.end)))
    return Schedule(
        streams.resolution,
        tuple(sorted(state.operations, key=attrgetter("setup_start"))),
        tuple(sorted(state.trips, key=attrgetter("start"))),
        tuple(sorted(state.downtime, key=attrgetter("start"))),
        order.notes,
        tool_records=tuple(state.tooling.records) if state.tooling else None,
    )


def _preferred(order: Order, strict: bool) -> list[int]:
    """All operations, in the order in which the control prefers them."""
    return (
        order.operations if strict else sorted(range(len(order.rank)), key=order.rank.__getitem__)
    )


def _rule_of(control: Control) -> VehicleRule | None:
    if control.vehicles == "nearest":
        return nearest
    return fifo if control.vehicles == "fifo" or control.sequence == "priority" else None


def _order(shop: Shop, plan: Plan, strict: bool, has_rule: bool) -> Order:
    """Columns that the control ignores are dropped, so that they cause no error and no note."""
    keeps_parts_in_order = strict or shop.places is not None
    if has_rule:
        kept = [*REQUIRED_COLUMNS]
        kept += ("copy", "copies") if strict or shop.tools_stay else ()
        kept += ("pallet", "fixture", "place", "store") if keeps_parts_in_order else ()
        kept += OPERATOR_COLUMNS if strict else ()
        ignored = set(plan.columns).difference(kept)
        plan = plan.opened(*ignored) if ignored else plan
    order = order_of(shop, plan)
    return order if keeps_parts_in_order else replace(order, notes=tuple(order.choices.notes))
