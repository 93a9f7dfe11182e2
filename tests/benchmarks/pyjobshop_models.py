"""PyJobShop models of a request. This module runs in the peer's environment."""

from itertools import pairwise, product

from pyjobshop import Model


def build(request):
    """The model, and the modes that stand for each option and each trip.

    An option is chosen if all modes of one of its lists are. It starts with the first of them.
    """
    model = Model()
    machines = [model.add_machine() for _ in range(request["machines"])]
    # CP-SAT's no-overlap constraint is much stronger than a cumulative one of capacity 1.
    tools = [
        model.add_machine() if copies == 1 else model.add_renewable(capacity=copies)
        for copies in request["copies"]
    ]
    if any(request["tool_change"]):
        return model, add_tool_changes(model, request, machines, tools), []
    tasks, modes = add_operations(model, request, machines, tools)
    on_machine = [{} for _ in tasks]
    for (operation, machine, _, _), mode in zip(request["options"], modes, strict=True):
        on_machine[operation][machine] = mode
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
    trips = add_trips(model, request, tasks, on_machine) if request["fleet"] else []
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
        demands += [(tools[tool], int(request["copies"][tool] > 1))] if tool >= 0 else []
        demands += [(operators, 1)] if ticks and machine in request["attended"] else []
        resources, units = map(list, zip(*demands, strict=True))
        duration = ticks * scale + (blocks and operation in overlaps)
        modes.append(model.add_mode(tasks[operation], resources, duration, units))
    return tasks, modes


def add_leaving(model, machines, task, modes, next_modes):
    """The overlap as a task of its own, which takes no time if the part stays on its machine."""
    leaving = model.add_task()
    model.add_end_at_start(task, leaving)
    for machine, mode in modes.items():
        allowed = [model.add_mode(leaving, machines[machine], 1)]
        if machine in next_modes:
            allowed.append(model.add_mode(leaving, [], 0))
            model.add_mode_dependency(allowed[-1], [next_modes[machine]])
        model.add_mode_dependency(mode, allowed)


def add_setups(model, machine, tasks, times):
    """The last row of `times` is for an unused machine. It follows an empty task at time 0."""
    previous = list(tasks)
    if any(times[-1]):
        previous.append(model.add_task(latest_start=0))
        model.add_mode(previous[-1], machine, 0)
    for before, row in zip(previous, times, strict=False):
        for after, ticks in zip(tasks, row, strict=True):
            if ticks and before is not after:
                model.add_setup_time(machine, before, after, ticks)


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


def add_trips(model, request, tasks, on_machine):
    """Each vehicle is a machine, each trip a task, and each empty trip a setup time.

    An operation has an optional trip for each origin and destination, and exactly one is selected.
    If the two are the same, the part stays and needs no vehicle.
    """
    fleet, later = request["fleet"], set(later_operations(request))
    travel, home = fleet["travel"], fleet["home"]
    vehicles = [model.add_machine() for _ in range(fleet["size"])]
    trips, trip_modes = [], []
    for i, task in enumerate(tasks):
        pairs, own = list(product(on_machine[i - 1] if i in later else [home], on_machine[i])), []
        for origin, destination in pairs:
            trip = model.add_task(optional=len(pairs) > 1, latest_end=request["horizon"])
            own.append(trip)
            if origin == destination:
                modes = [model.add_mode(trip, [], 0)]
            else:
                ticks = travel[origin][destination] + 2 * fleet["handling"]
                modes = [model.add_mode(trip, vehicle, ticks) for vehicle in vehicles]
                trips.append((trip, origin, destination))
                trip_modes += [
                    ((i, v, origin, destination), [mode]) for v, mode in enumerate(modes)
                ]
            model.add_end_before_start(trip, task)
            if i in later:
                model.add_end_before_start(tasks[i - 1], trip)
            for mode in modes:
                model.add_mode_dependency(mode, [on_machine[i][destination]])
                if i in later:
                    model.add_mode_dependency(mode, [on_machine[i - 1][origin]])
        model.add_select_exactly_one(own)
    ends = [*(destination for _, _, destination in trips), home]
    empty = [[travel[end][origin] for _, origin, _ in trips] for end in ends]
    for vehicle in vehicles:
        add_setups(model, vehicle, [trip for trip, _, _ in trips], empty)
    return trip_modes
