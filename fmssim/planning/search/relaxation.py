"""A simpler shop that fits the disjunctive graph, and the way from its plans to the real shop's.

Vehicles and pallets are unlimited, tools travel in no time, machines never stop, and every
operation pays its whole setup. Where those things matter little, its best plans are the real ones.
"""

from dataclasses import replace

import numpy as np

from fmssim.model.scenario.features import Feature, Features
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.genes import Genes, new_genes, with_trips
from fmssim.planning.decoding.layout import option_numbers, problem_of
from fmssim.planning.decoding.problem import (
    MACHINE,
    PART_FLEET,
    OperationRow,
    OptionRow,
    Problem,
)
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.individual import Individual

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
    }
)


def relaxed_problem(shop: Shop, real: Problem) -> Problem:
    """The relaxed shop, with the real problem's options and tool copies."""
    kept = option_numbers(shop, real) != NONE
    return problem_of(_relaxed_shop(shop), kept, int(real.options[OptionRow.variants].max()))


def _relaxed_shop(shop: Shop) -> Shop:
    kept = (ResourceKind.MACHINE, ResourceKind.TOOL)
    resources = tuple(
        resource._replace(change=0, units=resource.units if resource.kind in kept else None)
        for resource in shop.resources
    )
    part_fleet, tool_fleet = (
        replace(fleet, vehicles=resources[fleet.resource])
        for fleet in (shop.part_fleet, shop.tool_fleet)
    )
    return replace(
        shop,
        resources=resources,
        option_time=shop.option_time + _whole_setups(shop),
        part_load=0,
        windows=((),) * len(shop.machines),
        part_fleet=part_fleet,
        tool_fleet=replace(tool_fleet, travel=0 * tool_fleet.travel, handling=0),
        features=shop.features - RELAXED,
    )


def _whole_setups(shop: Shop) -> Ints:
    """By option, the time to load the part and to mount every tool."""
    needs, change = shop.option_needs, np.array([resource.change for resource in shop.resources])
    return shop.part_load + np.add.reduceat(change[needs.resource], needs.start[:-1])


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
    if real.rules.has_part_transport:
        machine = unit[:, MACHINE]
        origin = np.where(
            operations[OperationRow.is_first], real.rules.load_unload, np.roll(machine, 1)
        )
        lag = (real.travel[PART_FLEET, origin, machine] + 2 * real.rules.handling) * (
            origin != machine
        )
        steps = np.column_stack([operations[OperationRow.part_trip][by_position], steps]).ravel()
        starts = np.column_stack([starts - lag[by_position], starts]).ravel()
    order = with_trips(real, steps[np.argsort(starts, kind="stable")])
    genes = new_genes(real, order, option, 0 * option)
    genes.unit[operations[OperationRow.step]] = unit
    return genes
