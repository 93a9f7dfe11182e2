"""A simpler shop that fits the disjunctive graph, and the way from its plans to the real shop's.

Vehicles, pallets, fixtures, operators and places are unlimited, and machines never stop. Every
operation pays its changeover and its whole setup, but no tool change at a magazine. Tools never
wear, and a kit is its busiest tool. Its clock stops in the breaks that all machines share. Where
those things matter little, its best plans are the real ones.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fmssim.model.scenario.features import FLOOR_FEATURES, TOOLING_FEATURES, Feature, Features
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.past import Past
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import NO_DUE, NO_FIXTURE, Shop, Window
from fmssim.model.scenario.tooling import SLOTS_UNSET, WHOLE_TIME
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.open_time import OpenTime, OpenTimes
from fmssim.planning.decoding.genes import Genes, new_genes, operations_in, units_of, with_trips
from fmssim.planning.decoding.layout import option_numbers, problem_of
from fmssim.planning.decoding.problem import (
    MACHINE,
    PART_FLEET,
    TOOL,
    OperationRow,
    OptionRow,
    Problem,
    UnitState,
)
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.individual import Individual
from fmssim.planning.search.pallets import within_pallets

RELAXED: Features = frozenset(
    {
        Feature.TOOL_CHANGES,
        Feature.PART_LOADING,
        Feature.TOOL_TRANSPORT,
        Feature.PART_AGV_LIMIT,
        Feature.TOOL_AGV_LIMIT,
        Feature.PALLET_LIMIT,
        Feature.MAINTENANCE,
        Feature.BREAKS,
        *TOOLING_FEATURES,
        *FLOOR_FEATURES - {Feature.CHANGEOVERS},
    }
)


def relaxed_problem(shop: Shop, real: Problem, keeps_places: bool = False) -> Problem:
    """The relaxed shop, with the real problem's options and tool copies."""
    open_time, due = common_open_time(shop), shop.due.copy()
    is_dated = (due > 0) & (due != NO_DUE)
    due[is_dated] = open_time.before(due[is_dated])

    def in_open(starts: Collection[Start]) -> list[Start]:
        times = open_time.before(np.array([start.time for start in starts], dtype=np.int64))
        return [
            Start(time, start.station) for time, start in zip(times.tolist(), starts, strict=True)
        ]

    in_open_time = replace(
        _relaxed_shop(shop, keeps_places),
        release=open_time.before(shop.release),
        due=due,
        part_starts=tuple(in_open(shop.part_starts)),
        unit_starts=dict(zip(shop.unit_starts, in_open(shop.unit_starts.values()), strict=True)),
    )
    return _problem_like(real, shop, in_open_time)


def relaxed_with_breaks(shop: Shop, real: Problem, keeps_places: bool = False) -> Problem:
    """The relaxed problem on the real clock, so that its values compare with the real ones."""
    relaxed = replace(_relaxed_shop(shop, keeps_places), windows=_common_breaks(shop))
    return _problem_like(real, shop, relaxed)


def common_open_time(shop: Shop) -> OpenTime:
    """The time outside the breaks that all machines share."""
    return OpenTimes(replace(shop, windows=_common_breaks(shop))).of(np.arange(len(shop.machines)))


def _common_breaks(shop: Shop) -> tuple[tuple[Window, ...], ...]:
    shared = frozenset.intersection(*map(frozenset, shop.windows))
    return (tuple(sorted(window for window in shared if window.pauses)),) * len(shop.machines)


def _problem_like(real: Problem, shop: Shop, relaxed: Shop) -> Problem:
    kept = option_numbers(shop, real) != NONE
    return problem_of(relaxed, kept, int(real.options[OptionRow.variants].max()))


def _relaxed_shop(shop: Shop, keeps_places: bool) -> Shop:
    kept = [ResourceKind.MACHINE, ResourceKind.TOOL] + [ResourceKind.PLACE] * keeps_places
    resources = tuple(
        resource._replace(change=0, units=resource.units if resource.kind in kept else None)
        for resource in shop.resources
    )
    part_fleet, tool_fleet = (
        replace(fleet, vehicles=resources[fleet.resource])
        for fleet in (shop.part_fleet, shop.tool_fleet)
    )
    return replace(
        _with_single_tools(shop) if shop.features & TOOLING_FEATURES else shop,
        resources=resources,
        option_time=shop.option_time + _whole_setups(shop),
        part_load=0,
        windows=((),) * len(shop.machines),
        part_fleet=part_fleet,
        tool_fleet=tool_fleet,
        part_fixture=np.full_like(shop.part_fixture, NO_FIXTURE),
        operators=None,
        past=Past(done=shop.past.done, set_up=shop.past.set_up),
        places=shop.places if keeps_places else None,
        # With these its problem has the real one's type, for which the kernels are compiled.
        features=shop.features
        - (RELAXED - TOOLING_FEATURES - FLOOR_FEATURES - {Feature.TOOL_TRANSPORT}),
    )


def _with_single_tools(shop: Shop) -> Shop:
    """Each kit as the tool with the most work for each copy, or as no tool if all are unlimited."""
    needs, tooling = shop.option_needs, shop.tooling
    share = shop.option_time / np.diff(shop.option_start)[shop.operation_of]
    work = np.bincount(needs.resource, share[needs.owner], len(shop.resources))[
        len(shop.machines) :
    ]
    load = np.where(tooling.unlimited, -1, work[: len(shop.tools)] / shop.copies.clip(1))
    busiest = [max(kit.tools, key=load.item) for kit in shop.kits]
    return replace(
        shop,
        kits=tuple(
            kit._replace(tools=(tool,), usage=(WHOLE_TIME,))
            for kit, tool in zip(shop.kits, busiest, strict=True)
        ),
        option_kit=np.where(
            np.append(tooling.unlimited[busiest], True)[shop.option_kit], NO_TOOL, shop.option_kit
        ),
        tooling=tooling.relaxed(),
        preloaded=False,
    )


def _whole_setups(shop: Shop) -> Ints:
    """By option, the time to load the part and to mount every tool where no magazine keeps it."""
    needs, setups = shop.option_needs, np.full_like(shop.option_time, shop.part_load)
    machine, tool = shop.option_machine[needs.owner], needs.resource - len(shop.machines)
    paid = (tool >= 0) & (shop.tooling.slots[machine] == SLOTS_UNSET)
    np.add.at(setups, needs.owner[paid], shop.tooling.change[machine[paid], tool[paid]])
    return setups


def setup_share(shop: Shop) -> float:
    """The share of the relaxed shop's work that is setup."""
    setups = float(_whole_setups(shop).mean())
    return setups / (setups + float(shop.option_time.mean()) or 1)


def real_genes(shop: Shop, real: Problem, relaxed: Problem, plan: Individual) -> Genes:
    """A plan of the relaxed problem, with its steps in order of time and its vehicles open."""
    option = option_numbers(shop, real)[relaxed.options[OptionRow.source][plan.genes.option]]
    unit = plan.genes.unit[relaxed.operations[OperationRow.step]]
    operations = real.operations
    by_position = np.argsort(np.argsort(plan.genes.order)[relaxed.operations[OperationRow.step]])
    steps, starts = operations[OperationRow.step][by_position], plan.start[by_position]
    # With limited places, a trip stays next to its operation, or it might find no room.
    if real.rules.has_part_transport and not shop.places:
        machine = unit[:, MACHINE]
        first_station = real.initial[UnitState.station][operations[OperationRow.part]]
        origin = np.where(operations[OperationRow.is_first], first_station, np.roll(machine, 1))
        lag = (real.travel[PART_FLEET, origin, machine] + 2 * real.rules.handling) * (
            origin != machine
        )
        steps = np.column_stack([operations[OperationRow.part_trip][by_position], steps]).ravel()
        starts = np.column_stack([starts - lag[by_position], starts]).ravel()
    steps = steps[np.argsort(starts, kind="stable")]
    order = with_trips(real, within_pallets(shop, real, steps))
    # Where the relaxed plan had no choice of copy, machines take different ones as far as they can.
    copy = (unit - units_of(relaxed, plan.genes.option, 0 * option))[:, TOOL]
    had_choice = relaxed.options[OptionRow.variants][plan.genes.option] > 1
    return new_genes(real, order, option, np.where(had_choice, copy, unit[:, MACHINE]))


def relaxed_genes(shop: Shop, real: Problem, relaxed: Problem, genes: Genes) -> Genes:
    """A plan of the real problem, with its operations in the same order."""
    option = option_numbers(shop, relaxed)[real.options[OptionRow.source][genes.option]]
    unit = genes.unit[real.operations[OperationRow.step]]
    copy = (unit - units_of(real, genes.option, 0 * option))[:, TOOL]
    steps = relaxed.operations[OperationRow.step][operations_in(real, genes.order)]
    return new_genes(relaxed, with_trips(relaxed, steps), option, copy)
