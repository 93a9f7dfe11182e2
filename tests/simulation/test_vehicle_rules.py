import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.model.errors import InputError
from fmssim.simulation import Call, fifo, nearest, simulate
from tests.simulation.runs import line, run, trips
from tests.strategies import plans, scenarios

THREE_PARTS = "p1 1 m1 - 1; p2 1 m2 - 1; p3 1 m3 - 1"
ONE_AGV = {"travel": 4, "part_agvs": 1}


def carried(schedule):
    return [trip[1] for trip in trips(schedule) if trip[1]]


@pytest.mark.parametrize(
    ("vehicles", "order"), [("fifo", ["p1", "p2", "p1"]), ("nearest", ["p1", "p1", "p2"])]
)
def test_fifo_serves_the_oldest_call_and_nearest_the_shortest_empty_leg(vehicles, order):
    rows = "p1 1 m1 - 0; p1 2 m2 - 1; p2 1 m3 - 1"
    assert carried(run(rows, transport=ONE_AGV, control={"vehicles": vehicles})) == order


@pytest.mark.parametrize(
    ("vehicles", "order"), [("fifo", ["p1", "p3", "p2"]), ("nearest", ["p1", "p2", "p3"])]
)
def test_ties_go_to_the_part_that_is_first_in_the_routing(vehicles, order):
    schedule = run(
        THREE_PARTS,
        "p3 1 m3 - 1; p2 1 m2 - 2; p1 1 m1 - 3",
        transport=ONE_AGV,
        parts={"p2": {"release": 1}},
        control={"vehicles": vehicles},
    )
    assert carried(schedule) == order


def test_fifo_sends_the_nearest_idle_vehicle():
    schedule = run(
        THREE_PARTS,
        transport={"travel": line(LU=0, m1=5, m2=2, m3=1), "part_agvs": 2},
        parts={"p3": {"release": 10}},
        control={"vehicles": "fifo"},
    )
    assert trips(schedule)[-1] == (2, "p3", "LU", "m3", 12, 13)


def test_a_users_rule_sees_every_call_and_idle_vehicle_in_the_users_unit():
    seen = []

    def most_urgent(calls, vehicles, now):
        seen.append((calls, vehicles, now))
        return min(calls, key=lambda call: call.due), vehicles[-1]

    schedule = run(
        THREE_PARTS,
        rule=most_urgent,
        transport={"travel": 0.5, "part_agvs": 2},
        parts={f"p{n}": {"release": 1.5, "due": 10 - n} for n in (1, 2, 3)},
    )
    assert [trip[:2] for trip in trips(schedule)] == [(1, "p2"), (2, "p3"), (2, None), (2, "p1")]
    calls, vehicles, now = seen[0]
    assert (len(calls), now) == (3, 1.5)
    assert calls[1] == Call("part", "p2", "LU", "m2", 1.5, "p2", 8, 1, 1)
    assert [(v.number, v.station, v.travel["m1"]) for v in vehicles] == [
        (1, "LU", 0.5),
        (2, "LU", 0.5),
    ]


@pytest.mark.parametrize(
    "rule",
    [
        lambda calls, vehicles, now: None,
        lambda calls, vehicles, now: (vehicles[0], calls[0]),
        lambda calls, vehicles, now: (calls[0], vehicles[0]._replace(number=7)),
    ],
)
def test_a_rule_must_pick_from_what_it_is_given(rule):
    with pytest.raises(InputError, match="must return a pair of one of the calls"):
        run(THREE_PARTS, rule=rule, transport=ONE_AGV)


@settings(max_examples=25)
@given(st.data(), st.sampled_from([fifo, nearest]))
def test_built_in_rules_choose_the_same_from_a_short_list_as_from_the_whole(data, rule):
    scenario = data.draw(scenarios(("dates", "quantity"), parts=6))
    scenario = scenario.changed({"travel": 2, "part_agvs": 2, "tool_agvs": 2})
    plan = data.draw(plans(scenario))
    as_user_rule = simulate(scenario, plan, vehicle_rule=lambda *shown: rule(*shown))
    assert simulate(scenario.changed({"control.vehicles": rule.__name__}), plan) == as_user_rule
