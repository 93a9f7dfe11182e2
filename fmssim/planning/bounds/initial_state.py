"""A relaxation of a shop with an initial state, for which the other bounds hold."""

from dataclasses import replace

import numpy as np

from fmssim.model.scenario.features import OBJECTIVE_FEATURES, Feature
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.past import Past
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.shop import NO_FIXTURE, Shop, Window

KEPT = OBJECTIVE_FEATURES | {
    Feature.TOOL_COPIES,
    Feature.UNLIMITED_COPIES,
    Feature.KITS,
    Feature.WEIGHTS,
}


def without_initial_state(shop: Shop) -> Shop:
    """Only machines and tools are limited, and nothing but processing takes time.

    A part is released when it is available, and a machine has a break until it is.
    """
    limited = (ResourceKind.MACHINE, ResourceKind.TOOL)
    resources = tuple(
        resource._replace(change=0, units=resource.units if resource.kind in limited else None)
        for resource in shop.resources
    )
    part_fleet, tool_fleet = (
        replace(fleet, vehicles=resources[fleet.resource], travel=0 * fleet.travel, handling=0)
        for fleet in (shop.part_fleet, shop.tool_fleet)
    )
    release, windows = np.array([start.time for start in shop.part_starts]), _windows(shop)
    kinds = {Feature.BREAKS if w.pauses else Feature.MAINTENANCE for own in windows for w in own}
    return replace(
        shop,
        policy="dynamic",
        resources=resources,
        release=release,
        part_load=0,
        windows=windows,
        part_fleet=part_fleet,
        tool_fleet=tool_fleet,
        tooling=shop.tooling.relaxed(),
        preloaded=False,
        part_starts=tuple(Start(time, part_fleet.home) for time in release.tolist()),
        unit_starts={},
        part_fixture=np.full_like(shop.part_fixture, NO_FIXTURE),
        changeovers=None,
        operators=None,
        places=None,
        features=(shop.features & KEPT) | kinds | {Feature.RELEASE_DATES},
        past=Past(),
    )


def _windows(shop: Shop) -> tuple[tuple[Window, ...], ...]:
    """An operation of the past waits for no window, so its machine has none."""
    with_done = set(shop.option_machine[shop.option_start[list(shop.past.done)]].tolist())
    late = [shop.unit_start(machine, 0).time for machine in range(len(shop.machines))]
    return tuple(
        () if machine in with_done else (*own, *[Window(0, time, 0, True)] * (time > 0))
        for machine, (own, time) in enumerate(zip(shop.windows, late, strict=True))
    )
