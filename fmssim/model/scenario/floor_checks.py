"""Check the keys for changeovers, operators, fixtures and places."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from fmssim.model import limits
from fmssim.model.errors import suggest
from fmssim.model.scenario.changeovers import family_names
from fmssim.model.scenario.routing import NO_FAMILY, Routing
from fmssim.model.scenario.settings import ChangeoverTable, Settings
from fmssim.model.scenario.shop import Shop


def floor_problems(routing: Routing, settings: Settings) -> Iterator[str]:
    for name, part in settings.parts.items():
        if part.fixture is not None and part.fixture not in settings.fixtures:
            remedy = f"say how many there are, such as [fixtures] {part.fixture} = 1"
            if settings.fixtures:
                remedy = f"add it there, or {suggest(part.fixture, settings.fixtures)}"
            yield f"parts.{name}.fixture: [fixtures] has no '{part.fixture}'; {remedy}"


def check_floor_sizes(settings: Settings, source: str) -> None:
    operators = sum(group.count for group in settings.operators)
    limits.check_limit(operators, limits.OPERATORS, "operators", source)
    fixtures = sum(count for count in settings.fixtures.values() if count != "unlimited")
    limits.check_limit(fixtures, limits.FIXTURES, "fixtures", source)


def initial_place_problems(shop: Shop) -> Iterator[str]:
    for name, start in zip(shop.parts, shop.part_starts, strict=True):
        if shop.places and start.station in shop.places.capacity:
            yield (
                f"initial state: {name} starts at {shop.machines[start.station]}, which has "
                "limited buffer places; start it at LU"
            )


def floor_warnings(routing: Routing, settings: Settings, shop: Shop) -> Iterator[str]:
    """Warnings about keys that change no schedule."""
    yield from _changeover_warnings(routing, settings)
    machines = settings.machines.values()
    if not settings.operators and any(own.operator == "always" for own in machines):
        yield "machines: `operator` has no effect without operators; add [[operators]] with a count"
    if settings.operators and not shop.operators:
        yield (
            "operators: they have no work, because no changeover or setup needs one; "
            'give changeover or setup times, or set operator = "always" for a machine'
        )
    used = {part.fixture for part in settings.parts.values()}
    if unused := [name for name in settings.fixtures if name not in used]:
        yield f"fixtures: no part uses {', '.join(unused[:5])}; set parts.NAME.fixture"
    given = {settings.buffers.places, *(own.places for own in machines)} - {None, "unlimited"}
    if given and settings.buffers.store and shop.part_fleet.instant:
        yield (
            "buffers: places have no effect, because travel to the central buffer takes no time; "
            "set transport.travel, or buffers.store = false"
        )
    if not given and not settings.buffers.store:
        yield "buffers.store: it has no effect while places are unlimited; set buffers.places"


def _changeover_warnings(routing: Routing, settings: Settings) -> Iterator[str]:
    given = [settings.setup.changeover, *(own.changeover for own in settings.machines.values())]
    tables = [table for table in given if isinstance(table, ChangeoverTable)]
    # A reader names the variants of a product "pin (W1)", and gives them its family.
    keyed = (
        p.family and not name.startswith(f"{p.family} (") for name, p in settings.parts.items()
    )
    has_families = routing.families or any(keyed)
    if has_families and not any(given):
        yield "family: it has no effect without a changeover time; set setup.changeover"
    if settings.setup.changeover_scale != 1 and not any(given) and routing.option_setup is None:
        yield "setup.changeover_scale: there is no changeover to scale; set setup.changeover"
    if any(given) and len(family_names(routing, settings)) == 1 and not tables:
        yield (
            "changeover: this time applies only when the family changes, but all operations have "
            "the same family; give a table with `first`, or add a setup column to the routing"
        )
    if routing.option_family is not None:
        starts = routing.option_start[routing.part_start[:-1]]
        all_given = np.minimum.reduceat(routing.option_family, starts) != NO_FAMILY
        named = {name for name, part in settings.parts.items() if part.family}
        if overridden := [name for name in compress(routing.parts, all_given) if name in named]:
            yield (
                f"family: the routing gives a family in every row of {', '.join(overridden[:5])}, "
                "so parts.NAME.family is ignored for these parts"
            )
    if tables:
        used = set(family_names(routing, settings))
        listed = dict.fromkeys(name for table in tables for name in table.families)
        if unused := [name for name in listed if name not in used]:
            yield f"changeover: no operation has the family {', '.join(unused[:5])}; ignored"
