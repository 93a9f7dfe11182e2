"""The shop that is left at the present: its operations, and a clock that starts there."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.remainder.facts import Facts
from fmssim.model.remainder.parts import PartState, UnitStarts, part_states
from fmssim.model.remainder.units import copy_wear, last_machines, mounted_copies, unit_starts
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.detection import features_of
from fmssim.model.scenario.features import TOOLING_FEATURES, Feature
from fmssim.model.scenario.initial_state import InitialState, Start
from fmssim.model.scenario.operators import Hours
from fmssim.model.scenario.past import Past, SetUpFor
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.scenario.windows import Window, from_time_zero
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Ints


def remainder(scenario: Scenario, history: Schedule) -> Scenario | None:
    """What is left to plan after a history with full records, or None if nothing is.

    It has the history's ticks, counted from its `now`, and serves `solve` and `simulate` only.
    """
    shop = scenario.shop
    if shop.resolution != history.resolution:
        shop = replace(scenario, initial_state=InitialState(resolution=history.resolution)).shop
    facts = Facts(shop, history)
    states, freed = part_states(facts)
    parts = [part for part in states if not part.is_complete]
    if not parts:
        return None
    left, options = _with_operations_left(shop, parts)
    left = _from_the_present(left, parts, unit_starts(facts) | freed, facts.now)
    left = replace(left, past=_past(facts, parts, left, options))
    features = features_of(left, scenario.settings) | (shop.features & TOOLING_FEATURES)
    has_history = bool(history.operation_records or history.trip_records or facts.changeovers)
    return scenario.for_shop(
        replace(left, features=features | {Feature.INITIAL_STATE} if has_history else features)
    )


def without_opening_stops(scenario: Scenario) -> Scenario:
    """The same shop, where a machine that starts in a single stop is available from its end.

    The searches on the graph know when a machine is first available, but not its windows.
    """
    shop, starts, windows = scenario.shop, dict(scenario.shop.unit_starts), []
    for machine, own in enumerate(shop.windows):
        time, passed = shop.unit_start(machine, 0).time, set()
        for window in sorted(window for window in own if not window.every):
            if window.start <= time:
                time = max(time, window.start + window.duration)
                passed.add(window)
        windows.append(tuple(window for window in own if window not in passed))
        if time:
            starts[machine, 0] = Start(time, machine)
    shop = replace(shop, windows=tuple(windows), unit_starts=starts)
    kinds = {Feature.MAINTENANCE, Feature.BREAKS, Feature.INITIAL_STATE}
    in_force = features_of(shop, scenario.settings) & kinds
    features = (shop.features - {Feature.MAINTENANCE, Feature.BREAKS}) | in_force
    return scenario.for_shop(replace(shop, features=features))


def _keeps_last_operation(shop: Shop, part: PartState) -> bool:
    """Whether its next trip may be the return, or one to the store."""
    may_be_stored = shop.places and shop.places.store and part.place is not None
    return part.is_machined or bool(may_be_stored and part.done and not part.has_moved)


def _with_operations_left(shop: Shop, parts: list[PartState]) -> tuple[Shop, Ints]:
    """Also the whole shop's number of each option that is left."""
    operations, options, sizes, part_sizes, done = list[int](), list[int](), [], [], {}
    for part in parts:
        first, end = shop.part_start[part.number : part.number + 2].tolist()
        begin = len(operations)
        if _keeps_last_operation(shop, part):
            done[len(options)] = part.station
            operations.append(part.done[-1].operation)
            options.append(part.done[-1].option)
            sizes.append(1)
        for operation in range(first + len(part.done), end):
            own = _options(shop, part, operation)
            operations.append(operation)
            options += own
            sizes.append(len(own))
        part_sizes.append(len(operations) - begin)
    numbers, chosen = [part.number for part in parts], np.array(options, dtype=np.int64)
    machine, kit, time = (
        x[chosen] for x in (shop.option_machine, shop.option_kit, shop.option_time)
    )
    has_moved = [k for k, station in done.items() if machine[k] != station]
    machine[list(done)], kit[list(done)], time[list(done)] = list(done.values()), NO_TOOL, 0
    if changeovers := shop.changeovers:
        family, setup = changeovers.option_family[chosen], changeovers.option_setup[chosen]
        family[has_moved], setup[list(done)] = 0, 0  # the first family is in every table
        changeovers = replace(
            changeovers,
            option_family=family,
            option_setup=setup,
            operation_source=changeovers.operation_source[operations],
        )
    left = replace(
        shop,
        parts=tuple(shop.parts[part] for part in numbers),
        operations=tuple(shop.operations[operation] for operation in operations),
        part_start=np.cumsum([0, *part_sizes]),
        option_start=np.cumsum([0, *sizes]),
        option_machine=machine,
        option_kit=kit,
        option_time=time,
        release=shop.release[numbers],
        due=shop.due[numbers],
        weight=shop.weight[numbers],
        part_fixture=shop.part_fixture[numbers],
        part_orders=tuple(shop.part_orders[part] for part in numbers),
        part_products=tuple(shop.part_products[part] for part in numbers),
        part_pieces=shop.part_pieces[numbers],
        changeovers=changeovers,
    )
    return left, chosen


def _options(shop: Shop, part: PartState, operation: int) -> Sequence[int]:
    options = range(*shop.option_start[operation : operation + 2].tolist())
    if not (shop.parts_stay and part.done):
        return options
    machine = part.done[-1].machine
    if own := [option for option in options if shop.option_machine[option] == machine]:
        return own
    raise NoScheduleError(
        f"policy tool-movement keeps {shop.parts[part.number]} on {shop.machines[machine]}, which "
        f"cannot do its operation {shop.operations[operation]}; use policy dynamic",
        proved=True,
    )


def _from_the_present(shop: Shop, parts: list[PartState], starts: UnitStarts, now: int) -> Shop:
    def shifted(windows: Iterable[Window]) -> tuple[Window, ...]:
        return tuple(
            w for own in windows for w in from_time_zero(own._replace(start=own.start - now))
        )

    def hours(own: Hours) -> Hours:
        return Hours(shifted(own.away), None if own.leaves is None else max(own.leaves - now, 0))

    home, operators, starts = shop.part_fleet.home, shop.operators, dict(starts)
    for machine, own in enumerate(shop.windows):
        # Work of zero length may be done as a window begins, but not in one that has begun.
        ends = [_end_of_stop(window, now) for window in own]
        if (end := max([starts.get((machine, 0), Start(0, 0)).time, *ends])) > now:
            starts[machine, 0] = Start(end, machine)
    return replace(
        shop,
        release=np.maximum(shop.release - now, 0),
        due=np.where(shop.due == NO_DUE, NO_DUE, shop.due - now),
        windows=tuple(map(shifted, shop.windows)),
        closed_hours=tuple(map(shifted, shop.closed_hours)),
        operators=operators and replace(operators, hours=tuple(map(hours, operators.hours))),
        preloaded=shop.preloaded and not now,
        part_starts=tuple(
            Start(max(part.time - now, 0), part.station if shop.parts_make_trips else home)
            for part in parts
        ),
        unit_starts={unit: Start(max(time - now, 0), at) for unit, (time, at) in starts.items()},
    )


def _end_of_stop(window: Window, time: int) -> int:
    """The end of the stop that began before this time and lasts beyond it, or else 0."""
    since = time - window.start
    since = since % window.every if window.every and since > 0 else since
    return time - since + window.duration if 0 < since < window.duration else 0


def _past(facts: Facts, parts: list[PartState], left: Shop, options: Ints) -> Past:
    whole, firsts = facts.shop, left.part_start.tolist()
    last = {id(part.done[-1]): number for number, part in enumerate(parts) if part.done}
    return Past(
        now=facts.now,
        end=max(facts.history.end - facts.now, 0),
        done=frozenset(firsts[n] for n, p in enumerate(parts) if _keeps_last_operation(whole, p)),
        held={n: part.units for n, part in enumerate(parts) if part.has_begun},
        places={n: part.place for n, part in enumerate(parts) if part.place is not None},
        loaded={m: last[id(fact)] for m, fact in facts.last_on.items() if id(fact) in last},
        set_up=_set_up(facts, options),
        mounted=mounted_copies(facts),
        used_on=last_machines(facts),
        wear=copy_wear(facts),
    )


def _set_up(facts: Facts, options: Ints) -> dict[int, SetUpFor]:
    shop, times = facts.shop, facts.shop.changeovers
    if times is None:
        return {}

    def set_up_for(option: int) -> SetUpFor:
        source = times.operation_source.item(shop.operation_of[option])
        return SetUpFor(times.option_family.item(option), source)

    set_up = {machine: set_up_for(fact.option) for machine, fact in facts.last_on.items()}
    for changeover in facts.changeovers:
        machine, option = facts.station[changeover.machine], facts.option_of(changeover)
        last = facts.last_on.get(machine)
        if option is not None and (last is None or last.record.end <= changeover.start):
            begun = any(fact.operation == shop.operation_of[option] for fact in facts.operations)
            left = [] if begun else np.flatnonzero(options == option).tolist()
            set_up[machine] = set_up_for(option)._replace(prepared=left[0] if left else None)
    return set_up
