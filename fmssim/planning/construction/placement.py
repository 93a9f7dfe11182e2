"""Where parts and tools stay under the two static policies."""

from itertools import pairwise

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.past import Copy
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.feasibility import Flags, usable_options

MAX_SECONDS = 20  # for the 0-1 model; reached only where the copies barely suffice
TIME_LIMIT_REACHED = 1  # SciPy's status


def policy_options(shop: Shop, usable: Flags) -> Ints:
    """An option for each operation that obeys the policy and spreads the load."""
    option = _greedy(shop, usable)
    if option is None:
        option = _greedy(shop, _mountable(shop, usable))
    assert option is not None
    return option


def on_fixed_mounts(shop: Shop, usable: Flags) -> Flags:
    """Where tools stay: usable options of which any choice leaves each copy on one machine."""
    chosen, tools = policy_options(shop, usable), _kit_tools(shop)
    mounted = np.zeros((len(shop.tools) + 1, len(shop.machines)), dtype=bool)
    mounted[tools[shop.option_kit[chosen]], shop.option_machine[chosen, None]] = True
    mounted[np.append(shop.copies >= len(shop.machines), True)] = True
    in_place = np.asarray(mounted[tools].all(axis=1))[shop.option_kit, shop.option_machine]
    return usable_options(shop, in_place)


def _kit_tools(shop: Shop) -> Ints:
    """A row of tools for each kit and a last one for no tool, filled up with NO_TOOL."""
    tools = np.full((len(shop.kits) + 1, max([1, *(len(k.tools) for k in shop.kits)])), NO_TOOL)
    for row, kit in zip(tools, shop.kits, strict=False):
        row[: len(kit.tools)] = kit.tools
    return tools


def _staying_copies(shop: Shop) -> list[tuple[Copy, int]]:
    """The copies that were used in the past and may not move, each with its machine."""
    return list(shop.past.used_on.items()) if shop.tools_stay else []


def _greedy(shop: Shop, usable: Flags) -> Ints | None:
    """Assign the operations with the fewest options first. None if a tool's copies run out."""
    if shop.parts_stay:
        usable = _on_one_machine(shop, usable)
    machine_load = np.zeros(len(shop.machines))
    # The last entry stands for "no tool", which never runs out.
    tool_load, copies = np.zeros(len(shop.tools) + 1), np.append(shop.copies, np.inf)
    spare, kit_tools = copies + (0 if shop.tools_stay else np.inf), _kit_tools(shop)
    mounted = np.zeros((len(copies), len(shop.machines)), dtype=bool)
    for (tool, _), station in _staying_copies(shop):
        mounted[tool, station], spare[tool] = True, spare[tool] - 1
    chosen = np.empty(len(shop.operations), dtype=np.int64)
    choices = np.bincount(shop.operation_of[usable])
    for i in np.argsort(choices, kind="stable"):
        own = np.arange(shop.option_start[i], shop.option_start[i + 1])
        tools = kit_tools[shop.option_kit[own]]
        at_hand = mounted[tools, shop.option_machine[own, None]] | (spare[tools] > 0)
        allowed = usable[own] & at_hand.all(axis=1)
        own, tools = own[allowed], tools[allowed]
        if not own.size:
            return None
        machine, time = shop.option_machine[own], shop.option_time[own]
        # Time counts twice: it delays this operation, and all that come after it.
        best = np.argmin(np.maximum(machine_load[machine], tool_load[tools].max(axis=1)) + 2 * time)
        chosen[i], taken = own[best], tools[best]
        machine_load[machine[best]] += time[best]
        tool_load[taken] += time[best] / copies[taken]
        spare[taken] -= ~mounted[taken, machine[best]]
        mounted[taken, machine[best]] = True
    return chosen


def _on_one_machine(shop: Shop, usable: Flags) -> Flags:
    """Keep the options on one machine for each part: the one that would finish it first."""
    load = np.zeros(len(shop.machines))
    stay = np.empty(len(shop.parts), dtype=np.int64)
    spans = list(pairwise(shop.part_start.tolist()))
    for part in np.argsort(-np.diff(shop.part_start), kind="stable"):
        first, last = spans[part]
        own = np.arange(shop.option_start[first], shop.option_start[last])
        own = own[usable[own]]
        machines, column = np.unique(shop.option_machine[own], return_inverse=True)
        times = np.full((last - first, len(machines)), np.inf)
        np.minimum.at(times, (shop.operation_of[own] - first, column), shop.option_time[own])
        work = times.sum(axis=0)
        best = np.argmin(load[machines] + 2 * work)
        stay[part] = machines[best]
        load[machines[best]] += work[best]
    allocated: Flags = shop.option_machine == stay[shop.part_of[shop.operation_of]]
    return usable & allocated


def _mountable(shop: Shop, usable: Flags) -> Flags:
    """Options that the copies suffice for, from a 0-1 model that asks for the fewest more."""
    from scipy import sparse  # slow to import, and seldom needed
    from scipy.optimize import LinearConstraint, milp

    def members(group: Ints, count: int = 0) -> sparse.csr_array:
        """A row for each group, with a one for each of its members."""
        shape = (max(count, group.max() + 1), len(group))
        return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))), shape)

    option = np.flatnonzero(usable)
    operation, machine = shop.operation_of[option], shop.option_machine[option]
    # An option has a use for each of its tools, or one of no tool.
    kits = _kit_tools(shop)[shop.option_kit[option]]
    user, place = np.nonzero((kits != NO_TOOL) | (np.arange(kits.shape[1]) == 0))
    pairs = kits[user, place] * len(shop.machines) + machine[user]
    _, sample, pair = np.unique(pairs, return_index=True, return_inverse=True)
    stays, stay = np.unique(
        shop.part_of[operation] * len(shop.machines) + machine, return_inverse=True
    )
    tools, each = len(shop.tools), sparse.eye_array(len(option))
    staying = np.array([(t, m) for (t, _), m in _staying_copies(shop)], dtype=np.int64).reshape(
        -1, 2
    )
    is_new = ~np.isin(pairs[sample], staying[:, 0] * len(shop.machines) + staying[:, 1])
    mounts = members((kits[user, place][sample] - NO_TOOL) * is_new, tools + 1)[1:]
    spare = shop.copies - np.bincount(staying[:, 0], minlength=tools)
    # Columns: option taken, tool mounted on machine, part kept on machine, copies lacking.
    matrix = sparse.block_array(
        [
            [-members(operation), None, None, None],
            [members(user).T, -members(pair).T, None, None],
            [each, None, -members(stay).T, None],
            [None, mounts, None, -sparse.eye_array(tools)],
            [None, None, members(stays // len(shop.machines)), None],
        ]
    )
    machines_each = np.full(len(shop.parts), 1 if shop.parts_stay else np.inf)
    served, tied = np.full(len(shop.operations), -1), np.zeros(len(user) + len(option))
    upper = np.concatenate([served, tied, spare, machines_each])
    columns = np.arange(matrix.shape[1])
    found = milp(
        columns >= len(columns) - tools,
        constraints=LinearConstraint(matrix, ub=upper),
        integrality=columns >= len(option),
        options={"time_limit": MAX_SECONDS},
    )
    if found.x is None and found.status != TIME_LIMIT_REACHED:  # the model is always feasible
        raise RuntimeError(f"HiGHS could not solve the model: {found.message}")
    if found.x is None:
        raise NoScheduleError(
            "mounting each copy of a tool on one machine took too long; add copies"
        )
    mounted, kept = np.split(found.x[len(option) : -tools] > 0.5, [len(sample)])
    allowed = np.zeros_like(usable)
    allowed[option] = (np.bincount(user, ~mounted[pair]) == 0) & kept[stay]
    if found.fun > 0.5:
        lacking = found.x[-tools:]
        raise _too_few_copies(shop, allowed, int(lacking.argmax()), found.mip_dual_bound > 0.5)
    return allowed


def _too_few_copies(shop: Shop, allowed: Flags, tool: int, proved: bool) -> NoScheduleError:
    uses = np.flatnonzero(allowed & (_kit_tools(shop) == tool).any(axis=1)[shop.option_kit])
    choices = np.bincount(shop.operation_of[allowed])[shop.operation_of[uses]]
    uses = uses[np.argsort(choices, kind="stable")]
    machines, first = np.unique(shop.option_machine[uses], return_index=True)
    needed = " and ".join(
        f"on {shop.machines[machine]} ({shop.describe(shop.operation_of[k])})"
        for machine, k in zip(machines, uses[first], strict=True)
    )
    by_policy = shop.policy == "part-movement"
    reason = "policy part-movement keeps" if by_policy else "with 0 tool AGVs, the shop keeps"
    return NoScheduleError(
        f"{reason} each copy of a "
        f"tool on one machine, but {shop.tools[tool]} has {shop.copies[tool]} and is needed "
        f"{needed}; add a copy, or {'use policy dynamic' if by_policy else 'a tool AGV'}",
        proved,
    )
