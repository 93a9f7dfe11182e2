"""The orders, lots, dates, layout and prices of a scenario as it was read."""

import datetime
from typing import Any

import numpy as np

from fmssim.model.dates import DateScale
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.layout import Network
from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.ticks import Ints


def plant_overview(scenario: Scenario) -> dict[str, Any]:
    """The keys of `check` for those of them that the scenario has."""
    shop, settings = scenario.shop, scenario.settings
    sizes = shop.part_pieces
    found = {
        "orders": _orders(scenario),
        "lots": sizes.max() > 1
        and {"pieces": int(sizes.sum()), "smallest": int(sizes.min()), "largest": int(sizes.max())},
        "release": shop.release.any() and _points(shop.release[shop.release > 0], shop),
        "due": _points(shop.due[shop.due != NO_DUE], shop, due=True),
        "start": settings.start and settings.start.isoformat(),
        "calendar": _calendar(scenario),
        "layout": _layout(scenario),
        "prices": settings.prices.model_dump(mode="json", exclude_defaults=True),
    }
    return {key: value for key, value in found.items() if value}


def _orders(scenario: Scenario) -> dict[str, Any]:
    lines = scenario.settings.orders
    if not lines:
        return {}
    products = {line.part for line in lines}
    return {
        "names": list(dict.fromkeys(line.order for line in lines)),
        "lines": len(lines),
        "pieces": sum(line.quantity for line in lines),
        "products": len(products),
        "not_ordered": [name for name in scenario.routing.parts if name not in products],
    }


def _points(ticks: Ints, shop: Shop, due: bool = False) -> dict[str, Any]:
    """How many parts have a release or due date, and the first and the last of these."""
    if not ticks.size:
        return {}
    ends = {"first": shop.time(ticks.min()), "last": shop.time(ticks.max())}
    dates = {
        f"{end}_date": _text(time, shop.dates, due) for end, time in ends.items() if shop.dates
    }
    return {"parts": len(ticks), **ends, **dates}


def _text(time: float, dates: DateScale, due: bool) -> str:
    """A due date at midnight is the day that ends then."""
    date = dates.date_of(time)
    if due and date.time() == datetime.time() and date > datetime.datetime.min:
        return f"{date - datetime.timedelta(days=1):%a %Y-%m-%d}"
    return dates.text(time)


def _calendar(scenario: Scenario) -> dict[str, Any]:
    calendar = scenario.settings.calendar
    own = {name: list(m.open) for name, m in scenario.settings.machines.items() if m.open}
    if not (calendar.open or calendar.closed or own):
        return {}
    return {"open": list(calendar.open or ()), "closed": list(calendar.closed), "machines": own}


def _layout(scenario: Scenario) -> dict[str, Any]:
    shop, transport = scenario.shop, scenario.settings.transport
    if not transport.layout:
        return {}
    nodes, drives = Network(transport.layout).nodes, shop.part_fleet.travel[:-1, :-1]
    origin, destination = np.unravel_index(drives.argmax(), drives.shape)
    return {
        "paths": len(transport.layout.paths),
        "nodes": len(nodes),
        "positions": sum(node in nodes for node in transport.layout.positions),
        "speed": transport.speed,
        "longest_drive": {
            "from": shop.stations[origin],
            "to": shop.stations[destination],
            "time": shop.time(drives.max()),
        },
    }
