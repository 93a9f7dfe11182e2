import random
from collections import Counter

import pytest
from pandas.testing import assert_frame_equal

from fmssim import InputError, NoScheduleError, load, load_sweep, save, solve, sweep
from fmssim.experiments.parallel.executor import Executor, ExecutorError
from fmssim.experiments.sweep import measure
from fmssim.experiments.trial import Budget
from tests.builders import listed_plan, paper_example, plan_of, scenario_of

TWO_PARTS = "p1 1 m1 - 5; p2 1 m2 - 5"
TRAVEL = scenario_of(TWO_PARTS, transport={"travel": 4, "part_agvs": 1})
BUSY = paper_example(transport={"travel": 2}, setup={"tool_change": 1})
QUICK = {"iterations": 2, "workers": 1}


def random_solver(request):
    """A solver that returns another random plan at every setting."""
    shop, stream = request.scenario.shop, random.Random(repr(request.scenario.lifted()))
    rows = listed_plan(request.scenario).assignments
    turns = stream.sample(shop.part_of.tolist(), len(rows))
    places = sorted(range(len(rows)), key=turns.__getitem__)
    return plan_of((*row[:4], place) for row, place in zip(rows, places, strict=True))


@pytest.fixture
def searches(monkeypatch):
    """Counts the searches by fleet size; the pilot's seed 0 is left out."""
    made, search = Counter(), Budget.search

    def counted(budget, scenario, seed, start=None):
        made[scenario.settings.transport.part_agvs] += seed > 0
        return search(budget, scenario, seed, start)

    monkeypatch.setattr(Budget, "search", counted)
    return made


def test_a_row_for_each_combination_and_seed_in_the_order_listed():
    table = sweep(TRAVEL, {"part_agvs": [2, 1], "travel": "0,4"}, seed=5, seeds=2, **QUICK)
    assert table[["part_agvs", "travel", "seed", "makespan"]].values.tolist() == [
        [agvs, travel, seed, makespan]
        for agvs, travel, makespan in [(2, 0, 5), (2, 4, 9), (1, 0, 5), (1, 4, 17)]
        for seed in (5, 6)
    ]
    assert table["part_agv_utilization"].iloc[-1] == pytest.approx(12 / 17)


@pytest.mark.parametrize("solver", [random_solver, "memetic"])
def test_more_is_never_worse_in_whatever_order_the_values_come(solver):
    vary = {
        "part_agvs": [2, "unlimited", 1],
        "tools.l1.copies": [2, 1],
        "pallets": ["unlimited", 2],
    }
    table = sweep(BUSY, vary, solver=solver, **QUICK).replace({"unlimited": 99})
    rows = table[[*vary, "makespan"]].values.tolist()
    assert table["makespan"].nunique() > 1
    for *more, better in rows:
        for *fewer, worse in rows:
            if all(a >= b for a, b in zip(more, fewer, strict=True)):
                assert better <= worse


def test_a_point_whose_own_search_finds_nothing_takes_a_tighter_points_plan():
    def gives_up(request):
        if request.scenario.shop.part_fleet.size > 1:
            raise NoScheduleError("gave up")
        return listed_plan(request.scenario)

    assert (
        sweep(TRAVEL, {"part_agvs": "1..3"}, solver=gives_up, **QUICK)["makespan"].tolist()
        == [17] * 3
    )


def test_a_point_without_a_schedule_is_a_row_with_its_reason():
    def crashes(request):
        if request.scenario.shop.part_fleet.size == 1:
            raise RuntimeError("a fault")
        return listed_plan(request.scenario)

    table = sweep(TRAVEL, {"part_agvs": [-1, 0, 1, 2]}, solver=crashes, **QUICK)
    assert table["status"].tolist() == ["failed", "none exists", "failed", "optimal"]
    for row, words in enumerate(["not a count", "part_agvs is 0", "RuntimeError: a fault"]):
        assert words in table["reason"][row]


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"transport.part_agv": "1,2"}, {}, "did you mean 'part_agvs'"),
        ({"part_agvs": "1", "transport.part_agvs": "2"}, {}, "the same key"),
        ({"part_agvs": "1..200", "travel": "1..200"}, {}, "40,000 sweep points"),
        ({}, {}, "nothing to vary"),
        ({"travel": "1"}, {"seeds": 10**9}, "exceed the limit"),
        ({"travel": "1"}, {"replications": 1}, "replications"),
        ({"travel": "1"}, {"solver": "memetik"}, "did you mean 'memetic'"),
        ({"travel": "1,2"}, {"plan": plan_of("p1 1 m1 - 1")}, "p2 operation 1 is missing"),
    ],
)
def test_what_is_wrong_at_every_point_is_refused(vary, options, message):
    with pytest.raises(InputError, match=message):
        sweep(TRAVEL, vary, **QUICK, **options)


def test_files_are_values_too(tmp_path):
    routing, travel = tmp_path / "r.csv", tmp_path / "t.csv"
    routing.write_text("part,operation,machine,tool,time\np1,1,m1,,7\n", encoding="utf-8")
    travel.write_text(",LU,m1,m2\nLU,0,2,2\nm1,2,0,2\nm2,2,2,0\n", encoding="utf-8")
    table = sweep(TRAVEL, {"routing": [routing], "travel": [travel, 1]}, **QUICK)
    assert table[["travel", "makespan"]].values.tolist() == [[str(travel), 9], [1, 8]]


def test_the_warnings_of_a_varied_file_are_passed_on(tmp_path):
    routing, messages = tmp_path / "a,b.csv", []
    routing.write_text("part,operation,machine,tool,time\nGehäuse,1,m1,,7\n", encoding="cp1252")
    table = sweep(TRAVEL, {"routing": f"'{routing}'"}, notify=messages.append, **QUICK)
    assert table[["routing", "makespan"]].values.tolist() == [[str(routing), 11]]
    assert messages[:-1] == [f"Warning: {warning}" for warning in load(routing).warnings] != []


def test_true_and_1_stay_two_groups_of_rows():
    table = sweep(TRAVEL, {"part_agvs": [1, True]}, **QUICK)
    statuses = table.groupby("part_agvs", sort=False)["status"].agg(list)
    assert statuses.to_dict() == {1: [table["status"][0]], "true": ["failed"]}
    assert table["makespan"][0] == 17


def test_a_lost_cluster_ends_a_sweep_whose_rows_share_their_replications(monkeypatch):
    def lose_cluster(*_, **__):
        raise ExecutorError("no workers")

    monkeypatch.setattr(measure, "replicate", lose_cluster)
    with pytest.raises(ExecutorError, match="no workers"):
        sweep(TRAVEL, {"part_agvs": "0,1"}, replications=2, **QUICK)


@pytest.mark.parametrize(
    ("cell", "key", "makespans"),
    [
        (TRAVEL, "part_agvs", [17, 9]),
        (scenario_of("p1 1 m1 l1 5; p2 1 m2 l1 5"), "tools.l1.copies", [10, 5]),
        (scenario_of(TWO_PARTS + "; p3 1 m3 - 5", pallets=1), "pallets", [15, 10]),
    ],
)
def test_a_held_plan_uses_what_is_added(cell, key, makespans, searches):
    plan = solve(cell, solver="rule")
    assert sweep(cell, {key: [1, 2]}, plan=plan, workers=1)["makespan"].tolist() == makespans
    assert not searches


def test_a_held_plan_keeps_its_machines_however_poor():
    cell = scenario_of("p1 1 m1 - 9; p1 1 m2 - 1")
    table = sweep(cell, {"travel": [0, 1]}, plan=listed_plan(cell), workers=1)
    assert table["makespan"].tolist() == [9, 10]


def test_common_random_numbers_make_a_difference_more_precise_than_either_mean():
    cell = scenario_of("p1 1 m1 - 100", variation={"processing": {"cv": 0.3}})
    second = sweep(cell, {"travel": [0, 1]}, replications=20, **QUICK).iloc[1]
    assert second["makespan_high"] - second["makespan_low"] > 10
    assert (second["difference_low"], second["difference_high"]) == pytest.approx((1, 1))


def test_points_that_differ_only_in_stochastic_keys_share_one_plan(searches):
    messages = []
    table = sweep(BUSY, {"variation.processing.cv": "0,0.2,0.4"}, notify=messages.append, **QUICK)
    assert 1 <= searches.total() <= 2  # the second round is skipped at the lower bound
    assert table["makespan"].nunique() == 3
    assert "each row is a single replication" in messages[0]


def test_the_rows_do_not_depend_on_the_workers():
    cell = BUSY.changed({"variation.processing.cv": 0.2})
    request = {"vary": {"part_agvs": "1..3"}, "iterations": 3, "replications": 4}
    assert_frame_equal(sweep(cell, **request, workers=1), sweep(cell, **request, workers=2))


def test_a_single_row_shares_its_replications_among_the_workers(monkeypatch):
    cell = TRAVEL.changed({"variation.travel.cv": 0.2})
    request = {"vary": {"part_agvs": "1"}, "replications": 8, **QUICK}
    alone = sweep(cell, **request)
    monkeypatch.setattr(Executor, "workers", 2)
    assert_frame_equal(sweep(cell, **request), alone)


def test_after_an_interruption_only_what_is_missing_is_done(tmp_path, searches):
    def press_ctrl_c(done, _):
        if done == 2:
            raise KeyboardInterrupt

    vary, messages, steps = {"part_agvs": "1..3"}, [], []
    whole = sweep(BUSY, vary, **QUICK, progress=lambda *step: steps.append(step))
    assert steps[-1][0] == steps[-1][1]
    needed = searches.copy()
    searches.clear()
    with pytest.raises(KeyboardInterrupt):
        sweep(BUSY, vary, journal=tmp_path, progress=press_ctrl_c, **QUICK)
    for _ in range(2):
        assert_frame_equal(
            sweep(BUSY, vary, journal=tmp_path, notify=messages.append, **QUICK), whole
        )
        assert searches == needed
    assert messages[0].startswith("3 runs; resuming the unfinished ones: about ")
    assert messages[1] == "3 runs, all already done."


def test_a_changed_scenario_is_noticed_and_not_mixed_in(tmp_path):
    messages, options = [], {"vary": {"part_agvs": "1,2"}, "journal": tmp_path, **QUICK}
    sweep(TRAVEL, **options)
    table = sweep(TRAVEL.changed({"travel": 1}), notify=messages.append, **options)
    assert table["makespan"].tolist() == [8, 6]
    assert "changed" in messages[0]


def test_a_saved_sweep_opens_as_it_was(tmp_path):
    table = sweep(TRAVEL, {"part_agvs": "0,1,unlimited", "travel": "0.5,4"}, **QUICK)
    save(table, tmp_path)
    again = load_sweep(tmp_path)
    assert_frame_equal(again, table)
    assert again.attrs == table.attrs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 2}', "format 2, which is newer"),
        ('{"format": 1}', "not a saved sweep"),
        ('{"vary": ["travel"], "rows": [{}]}', "field required"),
    ],
)
def test_other_files_are_refused(tmp_path, text, message):
    (tmp_path / "sweep.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_sweep(tmp_path)
