import random

import numpy as np
import pytest

from fmssim.planning.bounds import lower_bound_ticks, open_time
from fmssim.planning.bounds.open_time import OpenTimes
from tests.builders import scenario_of

TWO_MACHINES = "p1 1 m1 l1 5; p1 1 m2 l1 5"
NIGHTS = {"start": 10, "duration": 20, "every": 30, "pauses": True}


@pytest.mark.parametrize("seed", range(20))
def test_open_time_equals_a_count_of_ticks(seed):
    rng = random.Random(seed)
    windows = [
        {
            "start": rng.randint(0, 12),
            "duration": rng.randint(1, 4),
            "every": rng.choice([None, 13, 17]),
            "pauses": rng.random() < 0.5,
        }
        for _ in range(3)
    ]
    is_open = np.ones(100, dtype=bool)
    for window in windows:
        for start in range(window["start"], 100, window["every"] or 100):
            is_open[start : start + window["duration"]] = False
    passed = np.append(0, np.cumsum(is_open))
    clock = OpenTimes(scenario_of(TWO_MACHINES, maintenance=windows).shop).of(np.array([0, 1]))
    amounts = np.arange(passed[-1] + 1)
    assert clock.before(np.arange(101)).tolist() == passed.tolist()
    assert clock.reached(amounts).tolist() == np.searchsorted(passed, amounts).tolist()


@pytest.mark.parametrize(
    ("changes", "value"),
    [
        # The tool does two of the 20 parts in each shift.
        ({}, 280),
        ({"tools.l1.copies": 2, "pallets": 1}, 280),
        ({"objective": "flow-time"}, sum(60 * shift + 15 for shift in range(10))),
        ({"maintenance": [NIGHTS | {"machine": "m1"}]}, 100),
    ],
)
def test_tools_and_pallets_stand_still_while_all_machines_do(changes, value):
    scenario = scenario_of(TWO_MACHINES, parts={"p1": {"quantity": 20}}, maintenance=[NIGHTS])
    assert lower_bound_ticks(scenario.changed(changes).shop) == value


def test_repetitions_past_the_limit_count_as_open(monkeypatch):
    monkeypatch.setattr(open_time, "MAX_REPETITIONS", 2)
    scenario = scenario_of(TWO_MACHINES, parts={"p1": {"quantity": 20}}, maintenance=[NIGHTS])
    assert lower_bound_ticks(scenario.shop) == 140
