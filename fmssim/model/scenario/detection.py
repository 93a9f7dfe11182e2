"""Which features are active in a shop. A key that can change no schedule turns none on."""

from fmssim.model.scenario.features import Feature, Features
from fmssim.model.scenario.operators import Hours
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.settings import Control, Settings
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_LIFE


def features_of(shop: Shop, settings: Settings) -> Features:
    parts_travel = not shop.part_fleet.instant
    tools_travel = bool(shop.tools) and not shop.tool_fleet.instant
    windows = [window for own in shop.windows for window in own]
    spreads = (settings.variation.processing, settings.variation.travel)
    reliabilities = map(shop.breakdowns.of, shop.machines)
    tooling = shop.tooling
    longest_change = tooling.change.max(axis=0)
    at_release = [(time, shop.part_fleet.home) for time in shop.release.tolist()]
    in_force = {
        Feature.TOOL_COPIES: shop.copies[~tooling.unlimited].max(initial=0) > 1,
        Feature.UNLIMITED_COPIES: tooling.unlimited.any(),
        Feature.KITS: not all(kit.plain for kit in shop.kits),
        Feature.MAGAZINES: shop.tools and (tooling.slots != SLOTS_UNSET).any(),
        Feature.PRELOADING: shop.tools and shop.preloaded,
        Feature.TOOL_LIFE: (tooling.life != UNLIMITED_LIFE).any(),
        Feature.PARTS_STAY: shop.parts_stay,
        Feature.TOOLS_STAY: shop.tools_stay,
        Feature.TOOL_CHANGES: longest_change.any(),
        Feature.MACHINE_TOOL_CHANGES: (longest_change != shop.tool_change).any(),
        Feature.PART_LOADING: shop.part_load,
        Feature.CHANGEOVERS: shop.changeovers,
        Feature.OPERATORS: shop.operators,
        Feature.OPERATOR_HOURS: shop.operators and set(shop.operators.hours) - {Hours()},
        Feature.FIXTURES: shop.resources_of(ResourceKind.FIXTURE),
        Feature.PLACES: shop.places,
        Feature.STORE: shop.places and shop.places.store,
        Feature.PART_TRANSPORT: parts_travel,
        Feature.TOOL_TRANSPORT: tools_travel and shop.tool_fleet.size != 0,
        Feature.RETURN_TRIPS: parts_travel and shop.return_parts,
        Feature.PART_AGV_LIMIT: parts_travel and shop.part_fleet.size is not None,
        Feature.TOOL_AGV_LIMIT: tools_travel and shop.tool_fleet.size is not None,
        Feature.PALLET_LIMIT: shop.pallets is not None,
        Feature.RELEASE_DATES: shop.release.any(),
        Feature.MAINTENANCE: any(not window.pauses for window in windows),
        Feature.BREAKS: any(window.pauses for window in windows),
        Feature.TARDINESS: shop.objective == "tardiness",
        Feature.FLOW_TIME: shop.objective == "flow-time",
        Feature.LATE_PARTS: shop.objective == "late-parts",
        Feature.MAX_LATENESS: shop.objective == "max-lateness",
        Feature.WEIGHTS: (shop.weight != shop.weight_resolution).any(),
        Feature.VARIATION: any(spread and spread.cv for spread in spreads),
        Feature.BREAKDOWNS: any(machine.mtbf and machine.mttr for machine in reliabilities),
        Feature.CONTROL: settings.control != Control(),
        Feature.INITIAL_STATE: shop.unit_starts or list(shop.part_starts) != at_release,
    }
    return frozenset(feature for feature in Feature if in_force[feature])
