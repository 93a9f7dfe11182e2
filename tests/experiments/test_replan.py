import datetime
import json
import random

import pytest

import fmssim
from fmssim.model.errors import InputError
from tests.builders import scenario_of
from tests.cli.terminal import answer

HEADER = "part,operation,machine,tool,start,end\n"
PIECES = [("a", "1", machine, None, 4) for machine in ("m1", "m2")]


def table(tmp_path, *rows):
    path = tmp_path / "done.csv"
    path.write_text(HEADER + "\n".join(rows))
    return path


def replan(scenario, record, at, **options):
    result = fmssim.replan(scenario, record, at, iterations=3, workers=1, **options)
    assert result.violations == ()
    return result


def run(scenario):
    return fmssim.run(scenario, iterations=3, workers=1)


def times(result):
    return {row[:2]: (row.machine, row.start, row.end) for row in result.schedule.operation_records}


def test_a_piece_that_took_longer_is_a_fact_and_the_rest_starts_at_the_present(tmp_path):
    scenario = scenario_of(PIECES, parts={"a": {"quantity": 3}})
    result = replan(scenario, table(tmp_path, "a#1,1,m1,,0,7"), 7)
    assert (result.makespan, result.status, result.planned_makespan) == (11, "optimal", 11)
    assert times(result)["a#1", "1"] == ("m1", 0, 7)
    assert (result.replanning.done, result.replanning.under_way) == (1, 0)


def test_work_under_way_keeps_its_machine_and_its_tool(tmp_path):
    rows = [("a", "1", "m1", "t", 10), ("b", "1", "m2", "t", 1), ("c", "1", "m1", None, 2)]
    result = replan(scenario_of(rows), table(tmp_path, "a,1,m1,t,1,"), 3)
    assert [times(result)[part, "1"][1:] for part in "abc"] == [(1, 11), (11, 12), (11, 13)]
    assert any("without an end" in note for note in result.schedule.notes)


@pytest.mark.parametrize(
    ("keys", "makespan"),
    [
        ({"setup": {"tool_change": 5, "part_load": 7}}, 24),  # both are still on the machine
        ({"tools": {"t": {"life": 7, "renew": 3}}}, 27),
        ({"transport": {"travel": 2, "part_agvs": 1, "return_parts": True}}, 26),
    ],
)
def test_the_rest_goes_on_from_where_the_record_leaves_things(tmp_path, keys, makespan):
    scenario = scenario_of([("a", "1", "m1", "t", 4), ("a", "2", "m1", "t", 4)], **keys)
    assert replan(scenario, table(tmp_path, "a,1,m1,t,14,18"), 20).makespan == makespan


def test_a_machine_keeps_its_family_and_a_part_its_pallet(tmp_path):
    rows = [(part, step, "m1", None, 1) for part in "ab" for step in "12"]
    scenario = scenario_of(rows, setup={"changeover": 5}, pallets=1)
    result = replan(scenario, table(tmp_path, "b,1,m1,,0,1"), 2)
    assert [times(result)[name][1] for name in (("b", "2"), ("a", "1"))] == [2, 8]


def test_parts_that_block_each_other_go_on_by_way_of_the_store_or_not_at_all(tmp_path):
    rows = [("a", "1", "m1", None, 3), ("a", "2", "m2", None, 3)]
    rows += [("b", "1", "m2", None, 3), ("b", "2", "m1", None, 3)]
    scenario = scenario_of(rows, transport={"travel": 1}, buffers={"places": 0})
    record = table(tmp_path, "a,1,m1,,1,4", "b,1,m2,,1,4")
    assert replan(scenario, record, 4).makespan == 9
    with pytest.raises(fmssim.NoScheduleError, match="block each other"):
        replan(scenario.changed({"buffers.store": False}), record, 4)


def test_without_a_store_a_rush_order_finds_a_way_past_a_crowded_floor():
    rng = random.Random(1)
    rows = [
        (f"p{part}", str(step), f"m{machine}", None, rng.randint(1, 9))
        for part in range(6)
        for step, machine in enumerate(rng.sample(range(4), 4))
    ]
    first = run(scenario_of(rows, buffers={"places": 0, "store": False}))
    for at in range(1, first.makespan, 6):
        result = replan(first.scenario.changed({"parts.p0.quantity": 2}), first, at)
        assert result.value <= result.replanning.kept_value


def test_with_nothing_changed_nothing_moves():
    scenario = fmssim.generate("p(4)o(3)m(3)l(3)", options=2, seed=1)
    first = run(scenario.changed({"transport.travel": 2, "transport.part_agvs": 1}))
    for at in (0, first.makespan / 2, first.makespan + 5):
        result = fmssim.replan(first.scenario, first, at, solver="rule", workers=1)
        assert result.schedule.operations.equals(first.schedule.operations)
        assert (result.verified, result.replanning.moves) == (True, ())


def test_a_machine_that_is_down_moves_only_the_work_that_must():
    rows = [(f"p{n}", "1", machine, None, 2) for n in range(6) for machine in ("m1", "m2")]
    rows += [(f"q{n}", "1", machine, None, 1) for n in range(8) for machine in ("m3", "m4")]
    first = run(scenario_of(rows))
    down = first.scenario.changed({"maintenance": [{"machine": "m1", "start": 2, "duration": 99}]})
    result = replan(down, first, 2)
    changes = result.replanning
    assert (changes.old_value, changes.kept_value, result.makespan) == (6, 105, 10)
    assert [(m.old_machine, m.machine) for m in changes.moves if m.change != "time"] == [
        ("m1", "m2")
    ] * 2
    assert not any(move.part.startswith("q") for move in changes.moves)


def orders(*lines):
    keys = [{"order": name, "part": "a", "quantity": n, "due": due} for name, n, due in lines]
    return scenario_of(
        [("a", "1", "m1", None, 2), ("a", "2", "m2", None, 2)], orders=keys, objective="tardiness"
    )


def test_a_rush_order_goes_first_and_the_orders_that_are_now_late_are_named():
    first = run(orders(("W1", 1, 4), ("W2", 1, 7)))
    result = replan(orders(("W1", 1, 4), ("W2", 1, 7), ("R", 1, 6)), first, 1)
    changes = result.replanning
    assert (result.value, changes.kept_value, changes.added) == (1, 2, ("R",))
    assert (changes.late_before, changes.late) == ((), ("W2",))


def test_a_cancelled_order_keeps_only_the_work_that_has_begun():
    first = run(orders(("W1", 1, 4), ("W2", 1, 6), ("W3", 1, 8)))
    result = replan(orders(("W3", 1, 8)), first, 1)
    assert set(times(result)) == {("W1", "1"), ("W3", "1"), ("W3", "2")}
    assert (result.makespan, result.replanning.cancelled) == (6, ("W1", "W2"))
    assert replan(orders(("W3", 1, 8)), result, 3).makespan == 6


def test_a_record_keeps_its_parts_and_machines_when_there_are_more_of_them():
    first = run(scenario_of(PIECES[:1]))
    result = replan(
        first.scenario.changed({"parts.a.quantity": 2, "machines.m1.count": 2}), first, 1
    )
    assert times(result) == {("a#1", "1"): ("m1#1", 0, 4), ("a#2", "1"): ("m1#2", 1, 5)}


def test_the_result_of_another_cell_is_refused():
    with pytest.raises(InputError, match="none of its parts"):
        replan(scenario_of([("b", "1", "m1", None, 1)]), run(scenario_of(PIECES)), 1)


@pytest.mark.parametrize(
    "at", [2, "2", "120 min", "1.3.2027 08:00", datetime.datetime(2027, 3, 1, 8)]
)
def test_the_present_is_a_time_or_a_date(tmp_path, at):
    scenario = scenario_of(PIECES, start="2027-03-01T06:00", time_unit="h")
    assert replan(scenario, table(tmp_path), at).makespan == 6


@pytest.mark.parametrize(
    ("at", "cause"),
    [
        (-1, "from 0 to"),
        (float("nan"), "from 0 to"),
        ("soon", "at: 'soon'"),
        ("08:00", "has no date"),
        ("2027-02-01", "before the start"),
        ("03/04/2027", "--dates"),
    ],
)
def test_a_present_that_is_unclear_is_refused(tmp_path, at, cause):
    scenario = scenario_of(PIECES, start="2027-03-01T06:00", time_unit="h")
    with pytest.raises(InputError, match=cause):
        replan(scenario, table(tmp_path), at)


def test_the_command_saves_a_result_that_verifies_and_reopens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fmssim.save(scenario_of(PIECES, parts={"a": {"quantity": 3}}), "cell.toml")
    table(tmp_path, "a#1,1,m1,,0,7")
    printed = answer("replan cell.toml done.csv --at 7 --iterations 1 --workers 1")
    assert (printed["makespan"], printed["now"], printed["replan"]["done"]) == (11, 7, 1)
    (tmp_path / "result.json").write_text(json.dumps(printed))
    assert answer("verify cell.toml result.json")["verified"]
    assert fmssim.load_result("result.json").replanning.at == 7
