"""The room for parts at each machine, as numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

from fmssim.model.scenario.settings import Machine, Settings


@dataclass(frozen=True, eq=False)
class Places:
    """`capacity` has the machines with limited room: their `places`, and one for the part on them.

    `resource` has the row of each in the shop's resources, with a unit for each part that fits.
    With `store`, a part may wait at LU between two operations.
    """

    capacity: dict[int, int]
    resource: dict[int, int]
    store: bool


def given_places(settings: Settings, machines: Sequence[Machine]) -> dict[int, int]:
    """The `places` of each machine for which they are a number."""
    given = (settings.buffers.places if own.places is None else own.places for own in machines)
    return {machine: places for machine, places in enumerate(given) if places != "unlimited"}


def build_places(
    settings: Settings, machines: Sequence[Machine], parts: int, instant: bool, first_resource: int
) -> Places | None:
    """None if no part ever waits for room: all fit, or the store is reached in no time."""
    capacity = {m: n + 1 for m, n in given_places(settings, machines).items() if n + 1 < parts}
    if not capacity or (instant and settings.buffers.store):
        return None
    resource = {machine: first_resource + row for row, machine in enumerate(capacity)}
    return Places(capacity, resource, settings.buffers.store)
