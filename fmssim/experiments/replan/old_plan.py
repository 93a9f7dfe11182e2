"""The old plan for the remaining operations, taken from the progress record."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim import planning
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.plan import Assignment, Plan
from fmssim.model.plan.steps import TRIP_COLUMNS
from fmssim.model.record import Record
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Floats

Rows = dict[tuple[str, str], Assignment]


class OldPlan(NamedTuple):
    """The old plan, with the parts that are new at its end.

    `position` is each operation's position in the old sequence, from 0 to 1. It is NaN if the old
    plan does not have the operation, or uses an option that the scenario no longer allows.
    """

    plan: Plan
    position: Floats

    @property
    def is_old(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.position)


def old_rows(record: Record) -> Rows:
    """The rows of the record's plan. A table has its operations in the order of their starts."""
    if record.plan:
        return {(row.part, row.operation): row for row in record.plan.assignments}
    by_start = sorted(record.schedule.operation_records, key=lambda row: (row.start, row.end))
    return {
        (row.part, row.operation): Assignment(
            *row[:4], position, row.copy, row.pallet, copies=row.copies, fixture=row.fixture
        )
        for position, row in enumerate(by_start)
    }


def kept_plan(left: Scenario, rows: Rows) -> OldPlan | None:
    """None if the record has no feasible plan for the remaining work."""
    shop = left.shop
    own = [rows.get(name) for name in shop.operation_index]
    is_old = np.array([bool(row and _is_allowed(shop, i, row)) for i, row in enumerate(own)])
    is_old[list(shop.past.done)] = False
    position = np.full(len(own), np.nan)
    priorities = [row.priority for row in compress(own, is_old) if row]
    position[is_old] = np.argsort(np.argsort(priorities, kind="stable")) / max(len(priorities), 1)
    if not is_old.any():
        return None
    plan = Plan(tuple(_completed_rows(left, own, is_old))).opened("place")
    # The started work, or a change of the scenario, may not allow the choices that the plan made.
    for opened in (plan, plan.opened(*TRIP_COLUMNS.values(), "store"), plan.opened()):
        with suppress(InputError, NoScheduleError):
            return OldPlan(planning.full_plan(left, opened), position)
    return None


def _is_allowed(shop: Shop, operation: int, row: Assignment) -> bool:
    options = range(*shop.option_start[operation : operation + 2])
    return any(_names(shop, option) == (row.machine, row.tool) for option in options)


def _names(shop: Shop, option: int) -> tuple[str, str | None]:
    machine, kit = shop.machines[shop.option_machine[option]], shop.option_kit[option]
    return machine, None if kit == NO_TOOL else shop.kit_names[kit]


def _completed_rows(
    left: Scenario, own: list[Assignment | None], is_old: NDArray[np.bool_]
) -> Iterator[Assignment]:
    """An operation with no old option gets another. New parts go last, one after the other."""
    shop, firsts = left.shop, set(left.shop.part_start.tolist())
    priorities = [row.priority for row in own if row]
    lowest, highest, previous = min(priorities), max(priorities), 0.0
    is_complete = is_old.sum() + len(shop.past.done) == len(own)
    options = [] if is_complete else planning.usable_option_each(left)
    for i, (name, row) in enumerate(zip(shop.operation_index, own, strict=True)):
        if i in shop.past.done:
            trip = ("return_vehicle", "return_trip", "store")
            columns = {column: getattr(row, column) for column in trip if row}
            row = Assignment(*name, *_names(shop, shop.option_start[i]), lowest - 1, **columns)
        elif not is_old[i]:
            priority = row.priority if row else highest + 1 + i
            row = Assignment(*name, *_names(shop, options[i]), priority)
        assert row
        if not is_complete and i not in firsts:
            row = row._replace(priority=max(row.priority, previous))
        previous = row.priority
        yield row
