"""Results with dates, orders and a re-plan, small enough to check on paper."""

from dataclasses import replace
from datetime import date, datetime
from functools import cache

from fmssim.experiments.replanning import Move, Replanning
from tests.report.results import result_of


@cache
def with_orders():
    """In hours from Friday 2027-03-05 14:00, open Mon-Fri 06:00-22:00, so closed from 8 to 64.

    m1 has A#1 (two pieces, 0-4), A#2 (one, 4-6) and B (6-66). m2 has A#1 (4-6) and A#2 (6-7).
    Both orders are due on Friday, at 10. B is complete on Monday at 08:00, which is 56 late.
    """
    friday = date(2027, 3, 5)
    return result_of(
        "shaft 1 m1 t1 2; shaft 2 m2 - 1; cover 1 m1 t2 4",
        time_unit="h",
        start=datetime(2027, 3, 5, 14),
        calendar={"open": ["Mon-Fri 06:00-22:00"]},
        orders=[
            {"order": "A", "part": "shaft", "quantity": 3, "lot": 2, "due": friday},
            {"order": "B", "part": "cover", "due": friday},
        ],
    )


@cache
def replanned():
    """The same schedule, as if planned again at 5: B came from m2, and A#2 is later on m2."""
    result = with_orders()
    moves = (
        Move("A#2", "2", "time", "m2", "m2", 5.5, 6),
        Move("B", "1", "machine", "m2", "m1", 5, 6),
    )
    changes = Replanning(5, 1, 2, 9, 70, moves, cancelled=("C",), late=("B",))
    now = 5 * result.schedule.resolution
    schedule = replace(result.schedule, now=now, notes=("The parts are taken to be at m1.",))
    return replace(result, schedule=schedule, replanning=changes)
