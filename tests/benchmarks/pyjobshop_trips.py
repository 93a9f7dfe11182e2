"""PyJobShop models of limited fleets. This module runs in the peer's environment.

Each vehicle is a machine, each trip a task, and each empty trip a setup time. A setup time cannot
depend on a task's mode, so there is an optional trip for each origin and destination.
"""

from itertools import product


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


class Fleet:
    """`choices` has each trip as (fleet, item, vehicle, origin, destination), with its mode."""

    def __init__(self, model, request, name):
        self.model, self.name, self.data = model, name, request["fleets"][name]
        self.home, self.horizon = self.data["home"], request["horizon"]
        self.vehicles = [model.add_machine() for _ in range(self.data["size"])]
        self.trips, self.choices = [], []

    def add_trip(self, item, origin, destination, optional=True):
        """The task and its modes. An item that stays where it is needs no vehicle."""
        model = self.model
        task = model.add_task(optional=optional, latest_end=self.horizon)
        if origin == destination:
            return task, [model.add_mode(task, [], 0)]
        ticks = self.data["travel"][origin][destination] + 2 * self.data["handling"]
        modes = [model.add_mode(task, vehicle, ticks) for vehicle in self.vehicles]
        self.trips.append((task, origin, destination))
        for vehicle, mode in enumerate(modes):
            self.choices.append(((self.name, item, vehicle, origin, destination), [mode]))
        return task, modes

    def add_empty_trips(self):
        ends = [*(destination for _, _, destination in self.trips), self.home]
        times = [[self.data["travel"][end][origin] for _, origin, _ in self.trips] for end in ends]
        for vehicle in self.vehicles:
            add_setups(self.model, vehicle, [task for task, _, _ in self.trips], times)


def add_part_trips(model, request, tasks, on_machine):
    """Each operation has exactly one trip, from its part's previous machine to its own."""
    fleet, part = Fleet(model, request, "part"), -1
    for i, task in enumerate(tasks):
        is_first = i in request["part_start"]
        part += is_first
        pairs, own = (
            list(product([fleet.home] if is_first else on_machine[i - 1], on_machine[i])),
            [],
        )
        for origin, destination in pairs:
            trip, modes = fleet.add_trip(part, origin, destination, optional=len(pairs) > 1)
            own.append(trip)
            model.add_end_before_start(trip, task)
            for mode in modes:
                model.add_mode_dependency(mode, on_machine[i][destination])
            if not is_first:
                model.add_end_before_start(tasks[i - 1], trip)
                for mode in modes:
                    model.add_mode_dependency(mode, on_machine[i - 1][origin])
        model.add_select_exactly_one(own)
    fleet.add_empty_trips()
    return fleet.choices


def add_tool_trips(model, request, tasks, modes):
    """A visit holds a tool from the start of its trip to the end of the operation.

    The visits of a tool are tasks on a machine. A setup time as long as the horizon forbids a
    visit to start anywhere but where the previous one ended.
    """
    fleet = Fleet(model, request, "tool")
    visits_of = [[] for _ in tasks]
    for tool in range(len(request["tool_change"])):
        uses = [
            (o, mode) for o, mode in zip(request["options"], modes, strict=True) if o[2] == tool
        ]
        origins = sorted({fleet.home, *(option[1] for option, _ in uses)})
        route, visits = model.add_machine(), []
        for ((i, machine, _, ticks), mode), origin in product(uses, origins):
            trip, _ = fleet.add_trip(tool, origin, machine)
            visit = model.add_task(optional=True, allow_idle=True, latest_end=fleet.horizon)
            model.add_mode_dependency(model.add_mode(visit, route, ticks), [mode])
            model.add_select_all_or_none([trip, visit])
            model.add_start_at_start(trip, visit)
            model.add_end_before_start(trip, tasks[i])
            model.add_end_at_end(visit, tasks[i])
            visits.append((visit, origin, machine))
            visits_of[i].append(visit)
        ends = [*(machine for _, _, machine in visits), fleet.home]
        times = [[fleet.horizon * (end != origin) for _, origin, _ in visits] for end in ends]
        add_setups(model, route, [visit for visit, _, _ in visits], times)
    for own in visits_of:
        model.add_select_exactly_one(own)
    fleet.add_empty_trips()
    return fleet.choices
