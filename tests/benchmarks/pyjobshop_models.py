"""PyJobShop models of a request. This module runs in the peer's environment."""

from itertools import pairwise

from pyjobshop import Model
from pyjobshop_trips import add_part_trips, add_setups, add_tool_trips


def build(request):
    """The model, and the modes that stand for each option and each trip.

    An option is chosen if all modes of one of its lists are. It starts with the first of them.
    """
    model = Model()
    machines = [model.add_machine() for _ in range(request["machines"])]
    # A tool has one copy, and CP-SAT reasons better about a machine than a renewable resource.
    tools = [model.add_machine() for _ in request["tool_change"]]
    if any(request["tool_change"]):
        return model, add_tool_changes(model, request, machines, tools), []
    tasks, modes = add_operations(model, request, machines, tools)
    on_machine = [{} for _ in tasks]
    for (operation, machine, _, _), mode in zip(request["options"], modes, strict=True):
        on_machine[operation].setdefault(machine, []).append(mode)
    for i in later_operations(request):
        if not request["blocks"]:
            model.add_end_before_start(tasks[i - 1], tasks[i])
        elif on_machine[i - 1].keys().isdisjoint(on_machine[i]):
            model.add_end_at_start(tasks[i - 1], tasks[i], -1)
        else:
            model.add_end_at_start(tasks[i - 1], tasks[i])
            add_leaving(model, machines, tasks[i - 1], on_machine[i - 1], on_machine[i])
    for machine, operations, times in request["changeovers"]:
        add_setups(model, machines[machine], [tasks[i] for i in operations], times)
    if request["objective"] == "tardiness":
        model.set_objective(weight_total_tardiness=1)
    trips = add_part_trips(model, request, tasks, on_machine) if request["fleets"] else []
    trips += add_tool_trips(model, request, tasks, modes) if "tool" in request["fleets"] else []
    return model, [(k, [mode]) for k, mode in enumerate(modes)], trips


def later_operations(request):
    """The operations that follow another one of their part."""
    return [i for first, last in pairwise(request["part_start"]) for i in range(first + 1, last)]


def add_operations(model, request, machines, tools):
    """A task for each operation, and a mode for each option. Operators are a renewable resource."""
    scale, blocks, tasks = request["scale"], request["blocks"], []
    operators = model.add_renewable(capacity=request["operators"]) if request["attended"] else None
    spans = pairwise(request["part_start"])
    for (first, last), due, weight in zip(spans, request["due"], request["weight"], strict=True):
        job = model.add_job(weight=weight, due_date=due)
        tasks += [
            model.add_task(
                job, allow_idle=blocks and i + 1 < last, latest_end=request["horizon"] * scale
            )
            for i in range(first, last)
        ]
    visits = [set() for _ in tasks]
    for operation, machine, _, _ in request["options"]:
        visits[operation].add(machine)
    overlaps = {i - 1 for i in later_operations(request) if not visits[i - 1] & visits[i]}
    modes = []
    for operation, machine, tool, ticks in request["options"]:
        demands = [(machines[machine], 0)]
        demands += [(tools[tool], 0)] if tool >= 0 else []
        demands += [(operators, 1)] if ticks and machine in request["attended"] else []
        resources, units = map(list, zip(*demands, strict=True))
        duration = ticks * scale + (blocks and operation in overlaps)
        modes.append(model.add_mode(tasks[operation], resources, duration, units))
    return tasks, modes


def add_leaving(model, machines, task, modes, next_modes):
    """The overlap as a task of its own, which takes no time if the part stays on its machine."""
    leaving = model.add_task()
    model.add_end_at_start(task, leaving)
    for machine, (mode,) in modes.items():
        allowed = [model.add_mode(leaving, machines[machine], 1)]
        if machine in next_modes:
            allowed.append(model.add_mode(leaving, [], 0))
            model.add_mode_dependency(allowed[-1], next_modes[machine])
        model.add_mode_dependency(mode, allowed)


def add_tool_changes(model, request, machines, tools):
    """A mount is a task that holds a machine and a tool: the tool change, then some operations.

    Each operation may open a mount, or run in that of an earlier operation with its tool. Parts
    have one operation, which takes the same time on all machines. This model needs no setup times,
    and gives far better schedules than one with setup times on machines and tools.
    """
    limit = {"optional": True, "latest_end": request["horizon"]}
    work = [model.add_machine() for _ in tools]
    mounts, choices = [[] for _ in tools], []
    for first in range(0, len(request["options"]), len(machines)):
        options = list(enumerate(request["options"][first : first + len(machines)], first))
        _, _, tool, ticks = request["options"][first]
        change = request["tool_change"][tool]
        opened = model.add_task(allow_idle=True, **limit)
        modes = [model.add_mode(opened, [own, tools[tool]], change + ticks) for own in machines]
        mounts[tool].append((opened, modes))
        tasks = [model.add_task(**limit) for _ in mounts[tool]]
        for task, (mount, modes) in zip(tasks, mounts[tool], strict=True):
            runs = model.add_mode(task, work[tool], ticks)
            model.add_mode_dependency(runs, modes)
            model.add_start_before_start(mount, task, change)
            model.add_end_before_end(task, mount)
            choices += [(k, [runs, modes[option[1]]]) for k, option in options]
        model.add_select_exactly_one(tasks)
        model.add_select_all_or_none([opened, tasks[-1]])
    return choices
