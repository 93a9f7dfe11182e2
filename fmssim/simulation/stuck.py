"""Saying who waits for what, when SimPy runs out of events with work left."""

from collections.abc import Sequence
from itertools import islice

from fmssim.model.errors import NoScheduleError
from fmssim.simulation.floor import Floor
from fmssim.simulation.part import Part
from fmssim.simulation.pool import Pool

MAX_SHOWN = 5


def check_finished(floor: Floor, parts: Sequence[Part]) -> None:
    """Refuse a stuck run. The causes come first, then the parts that they hold up."""
    unfinished = [part for part in parts if part.life.is_alive]
    if not unfinished:
        return
    causes = sorted(floor.clock.dead_ends)[:MAX_SHOWN]
    held_up = islice(filter(None, (_wait_of(floor, part) for part in unfinished)), MAX_SHOWN)
    heading = (
        f"the run is stuck at {floor.time(floor.clock.now)}, "
        f"with {len(unfinished):,} of {len(parts):,} parts unfinished:"
    )
    raise NoScheduleError("\n  ".join([heading, *causes, *held_up]))


def _wait_of(floor: Floor, part: Part) -> str | None:
    waits = [
        f"{pool.name} (held for {', '.join(map(floor.shop.describe, holders[:MAX_SHOWN]))})"
        for pool in part.needs
        if pool and (holders := _holders(pool)) and part.operation not in holders
    ]
    if not waits:
        return None
    return f"{floor.shop.describe(part.operation)} waits for {' and '.join(waits)}"


def _holders(pool: Pool) -> list[int]:
    return [unit.claims[0].operation for unit in pool.units if unit.claims]
