from fmssim.analysis import verify
from fmssim.simulation import simulate
from tests.floor_examples import each_example


@each_example
def test_a_worked_example_has_the_makespan_that_the_manual_gives(example):
    schedule = simulate(example.scenario, example.plan)
    assert schedule.makespan == example.makespan
    assert verify(example.scenario, schedule) == []
