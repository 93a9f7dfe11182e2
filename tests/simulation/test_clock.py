import random
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.simulation import simulate
from fmssim.simulation.clock import Clock, Decision, Phase
from tests.strategies import FEATURES, plans, scenarios


def test_decisions_come_in_their_phases_after_all_other_events_of_their_instant():
    clock, log = Clock(), []
    machines = Decision(clock, Phase.MACHINES, lambda: log.append("machines"))
    pallets = Decision(clock, Phase.PALLETS, lambda: log.append("pallets"))

    def process():
        machines.schedule(), pallets.schedule(), machines.schedule()
        for delay in (0, 0, 1):
            yield clock.timeout(delay)
            log.append(clock.now)

    clock.process(process())
    clock.run()
    assert log == [0, 0, "pallets", "machines", 1]


@settings(max_examples=60)
@given(st.data(), st.integers(0, 99))
def test_the_order_of_the_event_queue_does_not_matter(data, seed):
    crowded = scenarios((*FEATURES, "control"), parts=6, times=st.sampled_from([0, 1, 1, 2]))
    scenario = data.draw(crowded)
    plan = data.draw(plans(scenario))
    schedule = Clock.schedule

    def at_a_random_position(clock, *event, **timing):
        clock._eid = iter([positions.random()])
        schedule(clock, *event, **timing)

    positions = random.Random(seed)
    with patch.object(Clock, "schedule", at_a_random_position):
        shuffled = simulate(scenario, plan)
    usual = simulate(scenario, plan)
    assert set(shuffled.operation_records) == set(usual.operation_records)
    assert set(shuffled.trip_records) == set(usual.trip_records)
