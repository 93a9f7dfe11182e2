import pytest

from fmssim import analysis
from tests.analysis.statistics.test_floor import NIGHTS, example, run_of


def path(run):
    return [link[:4] for link in analysis.critical_path(*run)]


def makeup(run):
    return {(share.kind, share.name): share.time for share in analysis.bottleneck(*run).makeup}


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("families", {("machine", "m1"): 13}),
        ("first changeover", {("part", "p1"): 7, ("machine", "m1"): 4}),
        ("one operator", {("part", "p2"): 5, ("operator", "operators"): 4}),
        ("always attended", {("operator", "operators"): 14}),
        ("hours", {("machine", "m1"): 15, ("operator-hours", "operators"): 10}),
        ("one fixture", {("fixture", "F"): 12}),
        ("blocking", {("part", "p3"): 9, ("place", "m1"): 4, ("part", "p1"): 2}),
        ("swap by the store", {("part", "p2"): 7, ("place", "m2"): 2}),
    ],
)
def test_the_owners_of_the_path(name, times):
    assert makeup(example(name)) == times


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("setup column", ("changeover", "m1", "the changeover of m1")),
        ("one operator", ("operator", "operators", "operator 1, busy at m1")),
        ("hours", ("operator-hours", "operators", "operator 1, who was off shift")),
        ("one fixture", ("fixture", "F", "a fixture F, held by p1#1")),
        ("blocking", ("place", "m1", "buffer space at m1, taken by p2")),
        (
            "no swap with travel",
            ("place", "m2", "part p2, on its way from LU after waiting for buffer space at m2"),
        ),
    ],
)
def test_what_an_operation_waited_for(name, cause):
    assert cause in analysis.waited_for(*example(name))


def test_the_path_leaves_an_operation_with_its_operator():
    assert path(example("one operator")) == [
        ("setup", "m1", 0, 2),
        ("setup", "m2", 2, 4),
        ("processing", "m2", 4, 9),
    ]


def test_a_night_inside_a_changeover_is_the_absence_of_the_operators():
    run = run_of("p1 1 m1 - 4; p2 1 m1 - 1", setup={"changeover": 3}, operators=NIGHTS)
    assert path(run)[1:4] == [
        ("changeover", "m1", 4, 6),
        ("away", "operator 1", 6, 20),
        ("changeover", "m1", 20, 21),
    ]
    assert analysis.bottleneck(*run).sentence == (
        "The bottleneck is the time in which the operators are off shift, which accounts for 64% "
        "of the critical path; next is machine m1, with 36%."
    )


def test_a_wait_for_an_operator_counts_for_the_operators_inside_a_machines_block():
    """p2 is loaded on m1 from 9 to 11. p3 is released at 10, and lacks the operator until 11."""
    run = run_of(
        "p1 1 m1 - 7; p2 1 m1 - 1; p3 1 m2 - 5; p4 1 m2 - 5",
        setup={"part_load": 2},
        operators=[{}],
        parts={"p3": {"release": 10}, "p4": {"release": 10}},
    )
    assert makeup(run) == {
        ("machine", "m2"): 14,
        ("machine", "m1"): 10,
        ("operator", "operators"): 1,
    }
