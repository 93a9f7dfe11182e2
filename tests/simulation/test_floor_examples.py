from fmssim.simulation import simulate
from tests.floor_examples import each_example


@each_example
def test_a_worked_example_has_the_makespan_that_the_manual_gives(example):
    assert simulate(example.scenario, example.plan).makespan == example.makespan
