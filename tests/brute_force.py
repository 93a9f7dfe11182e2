"""The optimum of a tiny scenario, by trying every assignment and every order of steps.

It shares no logic with the planners. A step is a trip, a changeover or an operation, done as early
as the steps before it allow. The state is a dict whose keys are tuples such as ("machine", 0).
"""

import math
from itertools import product

from fmssim.model.scenario.features import TOOLING_FEATURES, Feature
from fmssim.model.scenario.shop import NO_DUE
from fmssim.model.scenario.tooling import SLOTS_UNSET, WHOLE_TIME
from tests.brute_force_floor import changeover_time, work_end, work_ends
from tests.brute_force_tooling import Choice, orders, round_end, tooled


def optimum(scenario, *, order_first=False):
    """The least value of the objective in whole units, or None if there is no schedule.

    Kits, magazines and life need the `order_first` search, which is slower.
    """
    shop = scenario.shop
    assert Feature.INITIAL_STATE not in shop.features, "brute force starts from an empty floor"
    best = math.inf
    for chosen in product(*(choices(shop, i) for i in range(len(shop.operations)))):
        if not (_copies_in_order(shop, chosen) and _obeys_policy(shop, chosen)):
            continue
        if order_first or shop.features & TOOLING_FEATURES:
            for tooling in {tooled(shop, chosen, order) for order in orders(shop)}:
                best = _TripSearch(shop, chosen, tooling, best).best
        else:
            single = [(c.machine, c.copies[0] if c.copies else None, c.time) for c in chosen]
            best = _OrderSearch(shop, single, [c.option for c in chosen], best).best
    return None if best == math.inf else best


def objective_of(shop, ends):
    """The objective's value if the parts end at these ticks."""
    parts = list(
        zip(ends, shop.release.tolist(), shop.due.tolist(), shop.weight.tolist(), strict=True)
    )
    match shop.objective:
        case "makespan":
            return max(ends)
        case "flow-time":
            return sum(weight * (end - release) for end, release, _, weight in parts)
        case "tardiness":
            return sum(weight * max(end - due, 0) for end, _, due, weight in parts)
        case "late-parts":
            return sum(weight for end, _, due, weight in parts if end > due)
    return max((end - due for end, _, due, _ in parts if due != NO_DUE), default=0)


def choices(shop, operation):
    """Each option that can be used, with each choice of copies. A copy is (tool, number)."""
    for k in range(shop.option_start[operation], shop.option_start[operation + 1]):
        machine, time, kit = (
            int(shop.option_machine[k]),
            int(shop.option_time[k]),
            shop.option_kit[k],
        )
        tools, usage = ((), ()) if kit < 0 else (shop.kits[kit].tools, shop.kits[kit].usage)
        usage = tuple(time if used == WHOLE_TIME else used for used in usage)
        fits = (
            shop.tooling.slots[machine] == SLOTS_UNSET or len(tools) <= shop.tooling.slots[machine]
        )
        if fits and (shop.tooling.life[list(tools)] >= usage).all():
            own = ([machine] if shop.tooling.unlimited[t] else range(shop.copies[t]) for t in tools)
            for numbers in product(*own):
                yield Choice(machine, tuple(zip(tools, numbers, strict=True)), time, usage, k)


def _copies_in_order(shop, chosen):
    """Copies are identical, so it is enough to try those first used in the order 0, 1, ..."""
    copies = (copy for choice in chosen for copy in choice.copies)
    used = list(dict.fromkeys(copy for copy in copies if not shop.tooling.unlimited[copy[0]]))
    return all(n == 0 or (tool, n - 1) in used[:i] for i, (tool, n) in enumerate(used))


def _obeys_policy(shop, chosen):
    machine_of = {}
    for part, (machine, copies, *_) in zip(shop.part_of.tolist(), chosen, strict=True):
        items = {"tool-movement": [part], "part-movement": copies}.get(shop.policy, ())
        if any(machine_of.setdefault(item, machine) != machine for item in items):
            return False
    return True


class _OrderSearch:
    """Tries every order of steps for one assignment, and keeps the least value in `best`.

    `chosen` has each operation's machine, its one copy or None, and its time.
    """

    def __init__(self, shop, chosen, options, best):
        self.shop, self.chosen, self.options = shop, chosen, options
        self.best, self.seen = best, set()
        self.first = shop.part_start.tolist()
        self.parts = range(len(shop.parts))
        state = {("next", p): self.first[p] for p in self.parts}
        state |= {("part", p): (int(shop.release[p]), shop.part_fleet.home) for p in self.parts}
        for name, fleet in (("part", shop.part_fleet), ("tool", shop.tool_fleet)):
            state["fleet", name] = ((0, fleet.home),) * min(fleet.size or 0, 2 * len(chosen))
        held = [
            *shop.part_needs.resource.tolist(),
            *(shop.places.resource.values() if shop.places else ()),
        ]
        state |= {("free", row): (0,) * shop.resources[row].units for row in held}
        hours = shop.operators.hours if shop.operators else ()
        state["operators",] = tuple(sorted((hours.index(own), 0) for own in hours))
        self.explore(state)

    def explore(self, state):
        key = frozenset(state.items())
        if key in self.seen or self.value(state) >= self.best:
            return
        self.seen.add(key)
        if all(("done", p) in state for p in self.parts):
            self.best = self.value(state)
        for p in self.parts:
            if ("done", p) not in state:
                for after in self.part_steps(state, p):
                    self.explore(after)
        if self.shop.tool_fleet.size is not None:
            for after in self.tool_steps(state):
                self.explore(after)
        if self.shop.operators and self.shop.changeovers:
            for after in self.changeover_steps(state):
                self.explore(after)

    def changeover_steps(self, state):
        """One that needs an operator is a step of its own, and may come before the part's."""
        for p in self.parts:
            for i in range(state["next", p], self.first[p + 1]):
                if self.attendance(self.chosen[i][0]) != "never" and self.changeover(state, i):
                    yield from self.changeovers(state, i)

    def tool_steps(self, state):
        for copy in {copy for _, copy, _ in self.chosen if copy}:
            yield from self.early_tool_trips(state, copy)

    def value(self, state):
        """A lower bound: the objective if no remaining operation had to wait."""
        ends = [
            state["part", p][0]
            + sum(c[2] for c in self.chosen[state["next", p] : self.first[p + 1]])
            for p in self.parts
        ]
        return objective_of(self.shop, ends)

    def part_steps(self, state, p):
        shop, i = self.shop, state["next", p]
        if ("begun", p) not in state:
            state = state | {("begun", p): True}
            for need in shop.part_needs.of(p):
                if (state := self.taken(state, p, need)) is None:
                    return
        at, home = state["part", p][1], shop.part_fleet.home
        if i == self.first[p + 1]:
            for after in self.part_trips(state, p, home):
                yield self.finished(after, p)
            return
        if shop.places and shop.places.store and state.get(("finished", p)):
            yield from self.part_trips(state, p, home)
        if at != self.chosen[i][0] and shop.parts_make_trips:
            yield from self.part_trips(state, p, self.chosen[i][0])
            return
        stays = shop.part_fleet.instant or not shop.return_parts
        for after in self.operate(state, p, i):
            yield self.finished(after, p) if stays and i + 1 == self.first[p + 1] else after

    def taken(self, state, p, resource):
        """The state once the part has a pallet, fixture or place; or None if all are held."""
        if not state["free", resource]:
            return None
        (free, *others), (ready, at) = state["free", resource], state["part", p]
        return state | {("free", resource): tuple(others), ("part", p): (max(ready, free), at)}

    def freed(self, state, resources, time):
        return state | {("free", r): tuple(sorted((*state["free", r], time))) for r in resources}

    def places_at(self, station):
        rows = self.shop.places.resource if self.shop.places else {}
        return [rows[station]] if station in rows else []

    def finished(self, state, p):
        time, at = state["part", p]
        held = [*self.shop.part_needs.of(p), *self.places_at(at)]
        return self.freed(state, held, time) | {("done", p): True}

    def part_trips(self, state, p, to):
        """A part takes its next place before it leaves its own, so no two can swap."""
        fleet, origin = self.shop.part_fleet, state["part", p][1]
        for places in self.places_at(to):
            if (state := self.taken(state, p, places)) is None:
                return
        for after in self.trips(state, "part", p, to):
            start = after["part", p][0] - int(fleet.travel[origin, to]) - 2 * fleet.handling
            yield self.freed(after, self.places_at(origin), start) | {("finished", p): False}

    def trips(self, state, kind, item, to):
        """The states after each vehicle that could make the trip has made it."""
        fleet = self.shop.part_fleet if kind == "part" else self.shop.tool_fleet
        ready, origin = state.get((kind, item), (0, fleet.home))
        length = int(fleet.travel[origin, to]) + 2 * fleet.handling
        if fleet.size is None or fleet.instant:
            yield state | {(kind, item): (ready + length, to)}
            return
        vehicles = state["fleet", kind]
        for v, (free, at) in enumerate(vehicles):
            end = max(ready, free + int(fleet.travel[at, origin])) + length
            moved = tuple(sorted((*vehicles[:v], (end, to), *vehicles[v + 1 :])))
            yield state | {(kind, item): (end, to), ("fleet", kind): moved}

    def tool_is_at(self, state, copy, machine):
        if self.shop.tool_fleet.instant:
            return True
        if ("tool", copy) not in state:
            return self.shop.tools_preloaded
        return state["tool", copy][1] == machine

    def early_tool_trips(self, state, copy):
        """A copy goes to a machine that has work for it, and leaves only once it has worked."""
        left = [
            self.chosen[i] for p in self.parts for i in range(state["next", p], self.first[p + 1])
        ]
        for machine in {m for m, wanted, _ in left if wanted == copy}:
            if not state.get(("sent", copy)) and not self.tool_is_at(state, copy, machine):
                yield from self.trips(state | {("sent", copy): True}, "tool", copy, machine)

    def operate(self, state, p, i):
        shop, (machine, copy, _) = self.shop, self.chosen[i]
        if copy and not self.tool_is_at(state, copy, machine):
            if shop.tool_fleet.size is not None:
                return
            (state,) = self.trips(state, "tool", copy, machine)
        _, previous = state.get(("machine", machine), (0, None))
        changes = copy and (previous is None or previous != state.get(("last use", copy)))
        setup = int(shop.tool_change[copy[0]]) if changes else 0
        for after in self.worked(state, p, i, state.get(("tool", copy), (0,))[0], setup):
            used = {("tool", copy): after["part", p], ("last use", copy): i, ("sent", copy): False}
            yield after | used if copy else after

    def worked(self, state, p, i, tools_ready, setup):
        """The states after an operation: one for each operator. `setup` lacks the loading."""
        shop, (machine, _, time) = self.shop, self.chosen[i][:3]
        if self.changeover(state, i) and self.attendance(machine) == "never":
            state = next(self.changeovers(state, i), None)
        if state is None or self.changeover(state, i) != 0:
            return
        free, previous = state.get(("machine", machine), (0, None))
        if i == self.first[p] or previous != i - 1:
            setup += shop.part_load
        ready = max(free, state["part", p][0], tools_ready)
        for after, end in self.work(state, machine, ready, setup, time):
            moved = {("next", p): i + 1, ("part", p): (end, machine), ("finished", p): True}
            yield after | moved | {("machine", machine): (end, i), ("changed for", machine): None}

    def changeover(self, state, i):
        """The time that is left to do for an operation; None if another has the machine next."""
        machine = self.chosen[i][0]
        if (upcoming := state.get(("changed for", machine))) is not None:
            return 0 if upcoming == i else None
        _, previous = state.get(("machine", machine), (0, None))
        option = None if previous is None else self.options[previous]
        return changeover_time(self.shop, option, self.options[i])

    def changeovers(self, state, i):
        machine = self.chosen[i][0]
        free, previous = state.get(("machine", machine), (0, None))
        for after, end in self.work(state, machine, free, self.changeover(state, i), 0):
            yield after | {("machine", machine): (end, previous), ("changed for", machine): i}

    def attendance(self, machine):
        return self.shop.operators.attendance[machine] if self.shop.operators else "never"

    def work(self, state, machine, ready, setup, time):
        """Each state and end that a setup or changeover, and the processing after it, can have."""
        windows, operators = self.shop.windows[machine], state["operators",]
        attended = {"never": 0, "setup": setup, "always": setup + time}[self.attendance(machine)]
        if not attended:
            if (end := work_end(windows, ready, setup + time)) is not None:
                yield state, end
            return
        for n, (group, free) in enumerate(operators):
            hours = self.shop.operators.hours[group]
            if ends := work_ends(
                windows, max(ready, free), attended, setup + time - attended, hours
            ):
                others = (*operators[:n], *operators[n + 1 :])
                yield state | {("operators",): tuple(sorted([*others, (group, ends[0])]))}, ends[1]


class _TripSearch(_OrderSearch):
    """The same where each machine's and copy's order is given, with the `tooling` that follows."""

    def __init__(self, shop, chosen, tooling, best):
        self.tooling = tooling
        super().__init__(shop, chosen, [c.option for c in chosen], best)

    def tool_steps(self, state):
        vehicles = state["fleet", "tool"]
        for i, (_, _, calls) in enumerate(self.tooling):
            called = all(h is None or ("end", h) in state for _, h in calls)
            if calls and called and ("delivered", i) not in state:
                for v, vehicle in enumerate(vehicles):
                    end = self.delivery(state, i, vehicle)
                    moved = (*vehicles[:v], (end, self.chosen[i].machine), *vehicles[v + 1 :])
                    yield state | {("delivered", i): end, ("fleet", "tool"): tuple(sorted(moved))}

    def delivery(self, state, i, vehicle):
        free_at = {}
        for station, h in self.tooling[i].calls:
            free_at[station] = max(free_at.get(station, 0), state.get(("end", h), 0))
        return round_end(self.shop.tool_fleet, vehicle, free_at, self.chosen[i].machine)

    def operate(self, state, p, i):
        setup, after, calls = self.tooling[i]
        ready = [state.get(("end", h)) for h in after]
        if calls and self.shop.tool_fleet.size is None:
            ready.append(self.delivery(state, i, None))
        elif calls:
            ready.append(state.get(("delivered", i)))
        if None in ready:
            return
        for later in self.worked(state, p, i, max(ready, default=0), setup):
            yield later | {("end", i): later["part", p][0]}
