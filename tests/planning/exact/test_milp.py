import pytest

from fmssim.model.errors import InputError
from fmssim.planning.exact.milp import solver as milp
from fmssim.planning.exact.milp.scope import check_settings, slot_length
from fmssim.planning.solve import solve
from tests.builders import paper_example, scenario_of
from tests.exact_models import proved_optimum, task_for


def test_nothing_beats_14_on_the_papers_example():
    scenario = paper_example()
    assert proved_optimum(milp, scenario, solve(scenario, solver="rule")) == 14


@pytest.mark.parametrize(("pauses", "best"), [(False, 13), (True, 9)])
def test_maintenance_blocks_or_pauses_work(pauses, best):
    window = {"start": 4, "duration": 3, "pauses": pauses}
    assert proved_optimum(milp, scenario_of("p1 1 m1 - 6", maintenance=[window])) == best


def test_an_operation_of_no_length_cannot_lie_inside_another():
    scenario = scenario_of("p1 1 m1 - 6; p2 1 m2 - 3; p2 2 m1 - 0; p2 3 m2 - 3")
    assert proved_optimum(milp, scenario) == 9


def test_slots_are_as_long_as_the_times_allow():
    scenario = scenario_of("p1 1 m1 l1 3000000; p2 1 m2 l1 4500000")
    assert slot_length(task_for(scenario)) == 1_500_000
    assert proved_optimum(milp, scenario) == 7_500_000


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"transport": {"travel": 1}}, "transport.travel"),
        ({"transport": {"handling": 1}}, "transport.handling"),
        ({"setup": {"part_load": 1}}, "setup.part_load"),
        ({"tools": {"l1": {"change": 2}}}, "tools.l1.change"),
        ({"tools": {"l1": {"copies": 2}}}, "tools.l1.copies"),
        ({"parts": {"p2": {"release": 3}}}, "parts.p2.release"),
        ({"pallets": 2}, "pallets"),
        ({"objective": "flow-time"}, "objective"),
    ],
)
def test_other_settings_are_refused_by_name(settings, key):
    with pytest.raises(InputError, match=f"does not cover {key}; use --solver cpsat"):
        check_settings(paper_example(**settings))


def test_settings_that_change_no_schedule_are_accepted():
    idle = {"transport": {"part_agvs": 1}, "pallets": 3, "parts": {"p1": {"due": 5}}}
    assert solve(paper_example(**idle), solver="milp", iterations=0).search.solver == "milp"
