"""The relaxations put together, for each objective."""

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.branching import by_branching
from fmssim.planning.bounds.chains import FAR, Options, Ways, time_options
from fmssim.planning.bounds.demand import Demand, completions, last_completion
from fmssim.planning.bounds.loads import Loads
from fmssim.planning.bounds.resources import operation_demands, part_demands, tool_deliveries
from fmssim.planning.bounds.sequencing import by_sequencing
from fmssim.planning.feasibility import usable_options


def lower_bound_ticks(shop: Shop) -> int:
    """A bound on the objective, in ticks. Raises NoScheduleError where it proves there is none."""
    usable = usable_options(shop)
    ways = Ways(shop, usable)
    options = time_options(shop, usable, ways)
    alone = _completions_alone(shop, options)
    demands = [*operation_demands(shop, options), *part_demands(shop, options, ways)]
    spans = map(last_completion, [*demands, *tool_deliveries(shop, options)])
    makespan = max(int(alone.max()), *spans)
    loads = Loads(shop, options)
    for price in loads.price_lists(makespan):
        demands.append(loads.demand(price))
        makespan = loads.least_makespan(price, max(makespan, last_completion(demands[-1])))
    makespan = by_sequencing(loads, price, by_branching(loads, price, makespan))
    if shop.objective == "makespan":
        return makespan
    in_turn = _completions_in_turn(alone, demands, makespan)
    if shop.objective == "flow-time":
        return int(in_turn.sum() - shop.release.sum())
    # Tardiness is least when the earliest completion meets the earliest due date, and so on.
    return max(_tardiness(alone, shop.due), _tardiness(in_turn, np.sort(shop.due)))


def _completions_alone(shop: Shop, options: Options) -> Ints:
    """Each part's earliest completion if it had the shop to itself."""
    end = options.least(options.end)
    if end.max() >= FAR:
        raise NoScheduleError(
            f"by the time {shop.describe(int(end.argmax()))} can start, no gap "
            "between maintenance windows is long enough for it; widen the gaps, or let the "
            "windows pause work with pauses = true",
            proved=True,
        )
    return options.least(options.end + options.tail)[shop.part_start[1:] - 1]


def _completions_in_turn(alone: Ints, demands: list[Demand], makespan: int) -> Ints:
    """The earliest times of the first, the second, ... and the last completion."""
    earliest = np.sort(alone)
    earliest[-1] = makespan
    for demand in demands:
        served = completions(demand)
        latest = earliest[len(earliest) - len(served) :]
        np.maximum(latest, served, out=latest)
    return earliest


def _tardiness(completion: Ints, due: Ints) -> int:
    return int(np.maximum(completion - due, 0)[due != NO_DUE].sum())
