"""Report what is waiting for what, if SimPy runs out of events with work left."""

from collections.abc import Sequence
from itertools import chain, islice

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.resources import ResourceKind
from fmssim.simulation.operators import Operators
from fmssim.simulation.part import PartProcess
from fmssim.simulation.pool import Pool
from fmssim.simulation.state import RunState

MAX_SHOWN = 5


def check_finished(
    state: RunState, parts: Sequence[PartProcess], operators: Operators | None
) -> None:
    """Raise an error for a run that cannot finish: the causes, then the parts that they block."""
    unfinished = [part for part in parts if part.life.is_alive]
    if not unfinished:
        return
    causes = sorted(state.clock.stuck_causes)[:MAX_SHOWN]
    waits = filter(None, (_describe_wait(state, part) for part in unfinished))
    held_up = islice(chain(operators.waits() if operators else (), waits), MAX_SHOWN)
    heading = (
        f"the simulation cannot continue at {state.when(state.clock.now)}, "
        f"with {len(unfinished):,} of {len(parts):,} parts unfinished:"
    )
    raise NoScheduleError("\n  ".join([heading, *causes, *held_up]))


def _describe_wait(state: RunState, part: PartProcess) -> str | None:
    waits = [
        f"{_label(pool)} (held for {', '.join(map(state.shop.describe, served[:MAX_SHOWN]))})"
        for pool, _ in part.needs
        if (served := _operations_served(pool))
        and part.operation not in served
        and not _is_unlimited(state, pool)
    ]
    if not waits:
        return None
    return f"{state.shop.describe(part.operation)} waits for {' and '.join(waits[:MAX_SHOWN])}"


def _is_unlimited(state: RunState, pool: Pool) -> bool:
    """An operation waits for a machine's own copy only as long as it waits for the machine."""
    tool = pool.resource - len(state.shop.machines)
    return pool.kind is ResourceKind.TOOL and bool(state.shop.tooling.unlimited[tool])


def _label(pool: Pool) -> str:
    if pool.kind is ResourceKind.PLACE:
        return f"a buffer place at {pool.name}"
    if pool.kind is ResourceKind.FIXTURE:
        return f"the fixture {pool.name}"
    named_by_user = pool.kind in (ResourceKind.MACHINE, ResourceKind.TOOL)
    return pool.name if named_by_user else f"a {pool.kind.value}"


def _operations_served(pool: Pool) -> list[int]:
    return [unit.claims[0].operation for unit in pool.units if unit.claims]
