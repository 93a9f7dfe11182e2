"""One entry of a plan's order."""

from enum import IntEnum
from typing import NamedTuple

from fmssim.model.scenario.shop import Shop


class Kind(IntEnum):
    PART_TRIP = 0
    TOOL_TRIP = 1
    OPERATION = 2
    RETURN = 3
    CHANGEOVER = 4


_NAMES = (
    "the part's trip to {}",
    "the tool's trip to {}",
    "{}",
    "the return after {}",
    "the changeover for {}",
)
OF_PART = (Kind.PART_TRIP, Kind.OPERATION, Kind.RETURN)  # the kinds that need the part


class Step(NamedTuple):
    """An operation, a trip to it, its changeover, or the return to LU that follows it.

    A kit's round is one trip. A return after any operation but a part's last goes to the store.
    """

    kind: Kind
    operation: int

    def describe(self, shop: Shop) -> str:
        return _NAMES[self.kind].format(shop.describe(self.operation))
