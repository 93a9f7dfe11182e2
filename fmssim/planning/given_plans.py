"""Complete, evaluate or repair a given plan. The decoder is slow to import, so it loads lazily."""

import numpy as np
from numpy.typing import NDArray

from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Floats, Number


def full_plan(scenario: Scenario, plan: Plan) -> Plan:
    """A complete plan that keeps every choice of the given one."""
    from fmssim.planning.decoding.planned_times import completed

    return completed(scenario.shop, plan)


def planned_values(scenario: Scenario, plan: Plan) -> tuple[Number, Number]:
    """The value and the makespan, by nominal times and under the default control."""
    from fmssim.planning.decoding.planned_times import decode

    times = decode(scenario.shop, plan)
    return scenario.shop.value(times.value), scenario.shop.time(times.makespan)


def usable_option_each(scenario: Scenario) -> list[int]:
    """An option for each operation that can be used, obeys the policy and spreads the load."""
    from fmssim.planning.construction.placement import policy_options
    from fmssim.planning.feasibility import usable_options

    return list(policy_options(scenario.shop, usable_options(scenario.shop)).tolist())


def repaired_plan(scenario: Scenario, plan: Plan, position: Floats) -> Plan:
    """The plan, or a better one that follows the old sequence positions in `position`."""
    from fmssim.planning.construction.repair import repaired

    return repaired(scenario.shop, plan, position)


def nearest_plan(scenario: Scenario, plan: Plan, old: Plan, is_old: NDArray[np.bool_]) -> Plan:
    """A plan as good as `plan` that is nearer to `old`, in the operations that `is_old` marks."""
    from fmssim.planning.search.stability import nearest_to

    return nearest_to(scenario.shop, plan, old, is_old)
