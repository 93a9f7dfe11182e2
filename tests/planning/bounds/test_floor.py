"""The bound under changeovers, operators, fixtures and places."""

import pytest

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.operators import Hours, Operators
from fmssim.model.scenario.shop import Window
from fmssim.planning.bounds import lower_bound_ticks, sequencing
from fmssim.planning.bounds.unmanned import unmanned_windows
from tests.brute_force import optimum
from tests.builders import scenario_of
from tests.floor_examples import EXAMPLES, each_example, with_setups
from tests.tiny_floors import tiny_floors

QUEUE = "p1 1 m1 - 1; p2 1 m1 - 1; p3 1 m1 - 1"
APART = "p1 1 m1 - 5; p2 1 m2 - 5; p3 1 m3 - 5"
ALWAYS = {f"machines.m{n}.operator": "always" for n in (1, 2, 3)}
FAR_APART = {"stations": ["LU", "m1", "m2"], "times": [[0, 1, 1], [1, 0, 9], [1, 9, 0]]}


@pytest.fixture
def without_sequencing(monkeypatch):
    """As in a shop that is too large to try its orders."""
    monkeypatch.setattr(sequencing, "MAX_OPERATIONS", 0)


def table(times, first=None):
    return {"setup.changeover": {"families": ["p1", "p2", "p3"], "times": times, "first": first}}


@each_example
def test_brute_force_finds_the_worked_examples_and_the_bound_is_no_higher(example):
    assert 0 < lower_bound_ticks(example.scenario.shop) <= optimum(example.scenario)
    assert optimum(example.scenario) == example.makespan


@pytest.mark.parametrize(
    "name", ["families", "first changeover", "setup column", "always attended", "hours"]
)
def test_the_bound_meets_worked_examples(name, without_sequencing):
    assert lower_bound_ticks(EXAMPLES[name].scenario.shop) == EXAMPLES[name].makespan


@pytest.mark.parametrize(
    ("rows", "changes", "value"),
    [
        # Each family has a neighbour at 1, but no order has two such changeovers.
        (QUEUE, table([[0, 1, 1], [7, 0, 7], [7, 7, 0]]), 11),
        # p3 is reached sooner by way of p2, both at first and from p1.
        (QUEUE, table([[0, 1, 9], [9, 0, 1], [9, 9, 0]], [2, 9, 9]), 7),
        (QUEUE, table([[2, 2, 2]] * 3), 7),
        (APART, ALWAYS | {"operators": [{"count": 2}]}, 10),
        (APART, ALWAYS | {"operators": [{"duration": 4, "every": 10}]}, 33),
        (APART, ALWAYS | {"operators": [{"duration": 5}, {"start": 20}]}, 30),
        (APART, {"operators": [{}], "setup.part_load": 2}, 11),
        (APART, {"operators": [{}]} | table([[0] * 3] * 3, [2, 2, 2]), 11),
        (APART, {"fixtures.F": 1, "parts.p1.fixture": "F", "parts.p2.fixture": "F"}, 10),
        (QUEUE, {"travel": 3, "buffers.places": 0}, 12),
        (
            "p1 1 m1 - 1; p1 2 m2 - 1; p2 1 m2 - 1",
            {"transport.travel": FAR_APART, "buffers.places": 0},
            5,
        ),
    ],
)
def test_the_bound_meets_the_optimum(rows, changes, value, without_sequencing):
    scenario = scenario_of(rows).changed(changes)
    assert lower_bound_ticks(scenario.shop) == optimum(scenario) == value


def test_identical_machines_share_the_changes_of_family():
    rows = "; ".join(f"p{n} 1 mill - 2" for n in range(50))
    scenario = scenario_of(rows, machines={"mill": {"count": 2}}, setup={"changeover": 3})
    assert lower_bound_ticks(scenario.shop) == 25 * 2 + 24 * 3


def test_each_product_pays_its_setup_once():
    parts = {name: {"quantity": 20} for name in ("p1", "p2", "p3")}
    scenario = with_setups(scenario_of(QUEUE, parts=parts), [5, 6, 7])
    assert lower_bound_ticks(scenario.shop) == 60 + 18


def test_an_attended_machine_stands_still_only_while_both_shifts_are_away():
    shifts = [{"start": start, "duration": 8, "every": 24} for start in (0, 8)]
    changes = {"operators": shifts, "machines.m1.operator": "always", "parts.p1.quantity": 20}
    assert lower_bound_ticks(scenario_of("p1 1 m1 - 2").changed(changes).shop) == 2 * 24 + 8


def test_unmanned_windows_repeat_once_the_last_single_shift_is_over():
    daily, single = Hours((Window(4, 6, 10, True),)), Hours((Window(0, 6, 0, True),), 16)
    assert unmanned_windows(Operators(0, (daily, single), ())) == [
        Window(4, 2, 0, True),
        Window(16, 4, 10, True),
        Window(24, 2, 10, True),
    ]


def test_the_bound_never_exceeds_the_optimum():
    for scenario in tiny_floors(50):
        best = optimum(scenario)
        try:
            bound = lower_bound_ticks(scenario.shop)
        except NoScheduleError as error:
            assert best is None or not error.proved, scenario.settings
        else:
            assert best is None or bound <= best, scenario.settings
