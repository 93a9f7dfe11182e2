"""Random scenarios and plans for Hypothesis. tests/random_cases.py has quicker, seeded ones."""

from hypothesis import strategies as st

from tests.builders import plan_of, scenario_of, tool_name

FEATURES = ("transport", "setup", "copies", "pallets", "windows", "dates", "quantity", "objective")
TIMES = st.sampled_from([0, 1, 1, 2, 3, 4, 5, 7, 0.5, 2.25, 0.1])
OBJECTIVES = ("tardiness", "flow-time", "late-parts", "max-lateness")
WHOLE_TIMES = st.integers(0, 6)


@st.composite
def scenarios(draw, features=FEATURES, parts=4, operations=3, options=3, times=TIMES):
    """Each of `features` is on about half of the time; "policy" and "control" may be added.

    No plan can get stuck in one of these, but a policy may admit no schedule.
    """
    machines = [f"m{i + 1}" for i in range(draw(st.integers(1, 3)))]
    pairs = st.tuples(st.sampled_from(machines), st.sampled_from([None, "l1", "l1", "l2", "l3"]))
    rows = [
        (f"p{part + 1}", str(step + 1), machine, tool, draw(times))
        for part in range(draw(st.integers(1, parts)))
        for step in range(draw(st.integers(1, operations)))
        for machine, tool in draw(st.lists(pairs, min_size=1, max_size=options, unique=True))
    ]
    routing = scenario_of(rows).routing
    on = {feature for feature in features if draw(st.booleans())}
    settings = {"parts": {p: {} for p in routing.parts}, "tools": {t: {} for t in routing.tools}}
    if "transport" in on:
        settings["transport"] = draw(_transport(routing.machines, times))
    if "setup" in on:
        settings["setup"] = {"tool_change": draw(times), "part_load": draw(times)}
    for tool in settings["tools"].values():
        if "copies" in on:
            tool["copies"] = draw(st.integers(1, 2))
        if "setup" in on and draw(st.booleans()):
            tool["change"] = draw(times)
    if "dates" in on:
        for part in settings["parts"].values():
            part |= {"release": draw(times), "due": draw(st.none() | st.integers(-3, 20))}
    if "quantity" in on:
        settings["parts"]["p1"]["quantity"] = 2
    if "pallets" in on:
        settings["pallets"] = draw(st.integers(1, 3))
    if "windows" in on:
        settings["maintenance"] = draw(st.lists(_window(routing.machines), min_size=1, max_size=3))
    if "objective" in on:
        settings["objective"] = draw(st.sampled_from(OBJECTIVES))
        for part in settings["parts"].values():
            part["weight"] = draw(st.sampled_from([1, 1, 0, 0.5, 3]))
            part.setdefault("due", draw(st.none() | st.integers(-3, 20)))
    if "policy" in on:
        settings["policy"] = draw(st.sampled_from(["part-movement", "tool-movement"]))
    if "control" in on:
        settings["control"] = {
            "sequence": draw(st.sampled_from(["strict", "priority"])),
            "vehicles": draw(st.sampled_from(["plan", "fifo", "nearest"])),
        }
    return scenario_of(rows, **settings)


@st.composite
def _transport(draw, machines, times):
    def travel():
        if draw(st.booleans()):
            return draw(times)
        stations = ["LU", *machines, *(["crib"] if draw(st.booleans()) else [])]
        return {"stations": stations, "times": [[draw(times) for _ in stations] for _ in stations]}

    fleet = st.sampled_from([1, 1, 2, "unlimited"])
    return {
        "travel": travel(),
        "tool_travel": travel() if draw(st.booleans()) else None,
        "handling": draw(st.sampled_from([0, 0, 1])),
        "part_agvs": draw(fleet),
        "tool_agvs": draw(fleet),
        "return_parts": draw(st.booleans()),
        "tools_preloaded": draw(st.booleans()),
    }


@st.composite
def _window(draw, machines):
    pauses = draw(st.booleans())
    return {
        "machine": draw(st.none() | st.sampled_from(machines)),
        "start": draw(st.integers(0, 12)),
        "duration": draw(st.integers(1, 4)),
        "every": draw(st.sampled_from([None, 20 if pauses else 60])),
        "pauses": pauses,
    }


@st.composite
def plans(draw, scenario):
    """A valid plan under the dynamic policy that leaves copies, pallets and vehicles open."""
    shop = scenario.shop
    upcoming = shop.part_start[:-1].tolist()
    rows = []
    for priority, part in enumerate(draw(st.permutations(shop.part_of.tolist()))):
        i = upcoming[part]
        upcoming[part] += 1
        k = draw(st.integers(int(shop.option_start[i]), int(shop.option_start[i + 1]) - 1))
        machine = shop.machines[shop.option_machine[k]]
        rows.append((shop.parts[part], shop.operations[i], machine, tool_name(shop, k), priority))
    return plan_of(rows)
