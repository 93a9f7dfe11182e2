"""The verifier's work grows linearly with the schedule. It is counted in steps, not in seconds."""

import gc

import pytest

from fmssim.analysis import verify
from tests.benchmarks.large_shops import cases, large_run, verifier_steps

OPERATIONS, FACTOR = 25, 5
VALID = ("full", "plain")


@pytest.mark.parametrize(
    ("constraints", "forms"),
    [
        ("magazines+kits", VALID),
        ("operators+shifts+store", VALID),
        ("pallets+tool life+calendar+re-planned", VALID),
        ("setups+fixtures+places+breakdowns", (*VALID, "overlaps")),
    ],
)
def test_no_line_runs_disproportionately_more_often_for_a_larger_schedule(constraints, forms):
    """A line in a quadratic loop would run 25 times as often, however cheap it is."""
    small, large = (cases(constraints, size, 6) for size in (OPERATIONS, FACTOR * OPERATIONS))
    for form in forms:
        (few, _), (many, violations) = verifier_steps(*small[form]), verifier_steps(*large[form])
        assert bool(violations) == (form == "overlaps")
        limits = {line: 2.5 * FACTOR * max(few[line], 4 * OPERATIONS) for line in many}
        assert {line: count for line, count in many.items() if count > limits[line]} == {}, form


def test_the_garbage_collector_does_not_pass_over_the_timeline_while_it_grows():
    scenario, schedule = large_run("transport", 100, 6)
    assert verify(scenario, schedule) == []

    def collections():
        return sum(generation["collections"] for generation in gc.get_stats())

    thresholds, before = gc.get_threshold(), collections()
    gc.set_threshold(50, 10**6, 10**6)
    try:
        verify(scenario, schedule)
    finally:
        gc.set_threshold(*thresholds)
    assert collections() - before <= 3  # some may be due just before and just after
