"""Which of a shop's resources a report shows, and under which headings."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from fmssim.analysis.statistics.open_hours import OPEN_UTILIZATION
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule, TripRecord
from fmssim.report import palette

SHARES = ("utilization", OPEN_UTILIZATION)


class KindTable(NamedTuple):
    """`rows` has the columns name, utilization, `open_utilization` if it is known, and `states`."""

    kind: str
    title: str
    states: list[str]
    rows: pd.DataFrame


def by_kind(utilization: pd.DataFrame, limit: int) -> Iterator[KindTable]:
    """The `limit` busiest of each kind, in the shop's order, with the states that occur."""
    for kind, rows in utilization.groupby("kind", sort=False):
        states = [state for state in palette.STATES if state in rows and rows[state].any()]
        busiest = rows.nlargest(limit, "utilization").sort_index()
        title = kind_title(str(kind), limit, len(rows))
        yield KindTable(str(kind), title, states, busiest.filter(["name", *SHARES, *states]))


def shown_utilization(utilization: pd.DataFrame) -> "pd.Series[float]":
    """The utilization that a chart gives: in a cell that closes, that of the open hours."""
    return utilization.filter(SHARES).iloc[:, -1]


def shop_stations(shop: Shop) -> list[int]:
    """LU, the crib if tools start there, and the machines."""
    homes = [shop.part_fleet.home, *[shop.tool_fleet.home] * bool(shop.tools)]
    return [*dict.fromkeys(homes), *range(len(shop.machines))]


def driven_trips(shop: Shop, schedule: Schedule) -> dict[int, TripRecord]:
    """The trips by their index, but for those of parts that move in no time and need no vehicle."""
    trips = enumerate(schedule.trip_records or ())
    return {i: trip for i, trip in trips if trip.fleet != "part" or not shop.part_fleet.instant}


def kind_title(kind: str, limit: int, count: int) -> str:
    """The heading over `count` resources, of which at most `limit` are shown."""
    title = palette.KINDS[kind].label
    return title if count <= limit else f"{title}, busiest {limit} of {count:,}"
