"""A scenario's routing, wherever it is: in a file, in the scenario itself or in a DataFrame."""

from collections.abc import Mapping

import pandas as pd

from fmssim.formats.files import read_bytes
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.reading import ParsedRouting
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.scenario.inline import inline_routing
from fmssim.formats.scenario.opening import ScenarioData
from fmssim.formats.scenario.routing_source import (
    ROUTING_OPTIONS,
    read_routing_file,
    read_routing_grid,
    with_unused,
)
from fmssim.formats.tables.grid import CellGrid, frame_grid
from fmssim.model.errors import InputError
from fmssim.model.scenario.settings import Settings


def routing_hints(keys: Settings, has_orders: bool) -> KitHints:
    """What the scenario's keys say about how its routing is to be read."""
    slots = (keys.tooling.slots, *(machine.slots for machine in keys.machines.values()))
    return KitHints(
        names={*keys.tools, *keys.tooling.kits},
        has_kits="kits" in keys.tooling.model_fields_set,
        has_magazines=any(size is not None for size in slots),
        has_orders=has_orders,
        machines=set(keys.machines),
        objective=keys.objective,
    )


def routing_of(
    scenario: ScenarioData,
    options: ReadOptions,
    unit: str,
    hints: KitHints,
    sheets: Mapping[str, CellGrid] | None,
) -> ParsedRouting:
    """`sheets` are those of the routing's workbook that may hold it."""
    source, given = scenario.source, scenario.data.get("routing")
    if isinstance(given, pd.DataFrame):
        return read_routing_grid(frame_grid(given), options, unit, hints)
    if scenario.content is None and (file := scenario.file("routing")):
        scenario.content, scenario.routing_source = read_bytes(file), str(file)
    if scenario.content is not None:
        return read_routing_file(
            scenario.content, scenario.routing_source, options, unit, hints, sheets
        )
    if given is None:
        raise InputError(
            f'{source}: routing: this key is required; add routing = "FILE.csv" at the top'
        )
    read = inline_routing(given, source, unit, hints)
    return with_unused(read, source, "inline", options, ROUTING_OPTIONS)
