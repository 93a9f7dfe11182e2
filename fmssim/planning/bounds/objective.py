"""Combining the relaxations into a bound on the objective."""

from typing import NamedTuple, assert_never

import numpy as np

from fmssim.model.scenario.features import SIMULATION_ONLY, TOOLING_FEATURES, Feature, Features
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds import part_costs
from fmssim.planning.bounds.assignment import assignment_bound
from fmssim.planning.bounds.bottlenecks import (
    operation_jobs,
    part_jobs,
    place_jobs,
    tool_delivery_jobs,
    tool_jobs,
)
from fmssim.planning.bounds.changeovers import changeover_bound
from fmssim.planning.bounds.heads_and_tails import (
    UNREACHABLE,
    RouteGraph,
    TimedOptions,
    time_options,
)
from fmssim.planning.bounds.initial_state import without_initial_state
from fmssim.planning.bounds.joint_loads import joint_load_bound
from fmssim.planning.bounds.kits import required_tools
from fmssim.planning.bounds.loads import ResourceLoads
from fmssim.planning.bounds.operators import operator_bound, operator_jobs
from fmssim.planning.bounds.parallel_machines import JobSet, completions, last_completion
from fmssim.planning.bounds.renewals import Renewals
from fmssim.planning.bounds.sequencing import sequencing_bound
from fmssim.planning.bounds.setups import setup_bound
from fmssim.planning.feasibility import Flags, no_time_for, usable_options

# The features under which the relaxations are valid. INITIAL_STATE is not among them, since they
# assume that parts and vehicles start at LU, and tools at the crib.
SUPPORTED: Features = SIMULATION_ONLY | {
    Feature.TOOL_COPIES,
    Feature.UNLIMITED_COPIES,
    Feature.KITS,
    Feature.MAGAZINES,
    Feature.PRELOADING,
    Feature.TOOL_LIFE,
    Feature.MACHINE_TOOL_CHANGES,
    Feature.PARTS_STAY,
    Feature.TOOLS_STAY,
    Feature.TOOL_CHANGES,
    Feature.PART_LOADING,
    Feature.CHANGEOVERS,
    Feature.OPERATORS,
    Feature.OPERATOR_HOURS,
    Feature.FIXTURES,
    Feature.PLACES,
    Feature.STORE,
    Feature.PART_TRANSPORT,
    Feature.TOOL_TRANSPORT,
    Feature.RETURN_TRIPS,
    Feature.PART_AGV_LIMIT,
    Feature.TOOL_AGV_LIMIT,
    Feature.PALLET_LIMIT,
    Feature.RELEASE_DATES,
    Feature.MAINTENANCE,
    Feature.BREAKS,
    Feature.TARDINESS,
    Feature.FLOW_TIME,
    Feature.LATE_PARTS,
    Feature.MAX_LATENESS,
    Feature.WEIGHTS,
}


class CompletionBounds(NamedTuple):
    """Lower bounds on each part's completion, and on the first, second, ... and last of them."""

    by_part: Ints
    by_rank: Ints
    makespan: int


def lower_bound_ticks(shop: Shop, usable: Flags | None = None) -> int:
    """The bound on the objective alone, in the units that `Shop.value` takes."""
    return lower_bounds(shop, usable)[0]


def lower_bounds(shop: Shop, usable: Flags | None = None) -> tuple[int, int]:
    """Bounds on the objective and the makespan of every plan that keeps to the `usable` options.

    Raises NoScheduleError if it proves that there is no such plan.
    """
    simpler = without_initial_state(shop) if Feature.INITIAL_STATE in shop.features else shop
    if simpler.features <= SUPPORTED:
        bounds = _by_relaxations(simpler, usable_options(shop) if usable is None else usable)
    else:
        zeros = np.zeros_like(shop.release)  # valid under any rule
        bounds = CompletionBounds(zeros, zeros, 0)
    return _value_bound(shop, bounds), bounds.makespan


def _value_bound(shop: Shop, bounds: CompletionBounds) -> int:
    match shop.objective:
        case "makespan":
            return bounds.makespan
        case "flow-time":
            return part_costs.flow_time_bound(shop, bounds.by_part, bounds.by_rank)
        case "tardiness":
            return part_costs.tardiness_bound(shop, bounds.by_part, bounds.by_rank)
        case "late-parts":
            return part_costs.late_parts_bound(shop, bounds.by_part, bounds.by_rank)
        case "max-lateness":
            return part_costs.max_lateness_bound(shop, bounds.by_part, bounds.by_rank)
        case unknown:
            assert_never(unknown)


def _by_relaxations(shop: Shop, usable: Flags) -> CompletionBounds:
    routes = RouteGraph(shop, usable)
    options = time_options(shop, usable, routes)
    alone = _completions_alone(shop, options)
    job_sets = [*operation_jobs(shop, options), *part_jobs(shop, options, routes)]
    job_sets += [*operator_jobs(shop, options), *place_jobs(shop, options, routes)]
    if with_tooling := shop.features & TOOLING_FEATURES:
        required = required_tools(shop, options.operation, options.kit, shop.option_time[usable])
        renewals = Renewals(shop, options, required)
        job_sets += tool_jobs(shop, options, required, renewals)
    spans = map(last_completion, [*job_sets, *tool_delivery_jobs(shop, options)])
    makespan = max(int(alone.max()), *spans)
    loads = ResourceLoads(shop, options)
    for multipliers in loads.integer_multipliers(makespan):
        job_sets.append(loads.jobs(multipliers))
        makespan = loads.least_makespan(multipliers, max(makespan, last_completion(job_sets[-1])))
    if with_tooling:
        makespan = setup_bound(loads, required, renewals, multipliers, makespan)
    makespan = operator_bound(shop, options, changeover_bound(loads, multipliers, makespan))
    makespan = joint_load_bound(loads, routes, makespan)
    makespan = sequencing_bound(loads, multipliers, assignment_bound(loads, multipliers, makespan))
    return CompletionBounds(alone, _completions_by_rank(alone, job_sets, makespan), makespan)


def _completions_alone(shop: Shop, options: TimedOptions) -> Ints:
    """Each part's earliest completion if it had the shop to itself."""
    end = options.least(options.end)
    if end.max() >= UNREACHABLE:
        raise no_time_for(shop, int(end.argmax()))
    return options.least(options.end + options.tail)[shop.part_start[1:] - 1]


def _completions_by_rank(alone: Ints, job_sets: list[JobSet], makespan: int) -> Ints:
    """The earliest times of the first, the second, ... and the last completion."""
    earliest = np.sort(alone)
    earliest[-1] = makespan
    for jobs in job_sets:
        served = completions(jobs)
        latest = earliest[len(earliest) - len(served) :]
        np.maximum(latest, served, out=latest)
    return earliest
