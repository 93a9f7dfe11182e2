"""Advice on slots, copies and identical machines, in cells where the answer is known."""

import json

from fmssim import advise, save
from fmssim.experiments.advice.tool_shortlist import MAX_ALONE, ToolShortlist
from fmssim.simulation import simulate
from tests.builders import listed_plan, scenario_of

QUICK = {"iterations": 2, "workers": 1}
TWO_KITS = "p1 1 m1 K1 9; p2 1 m2 K2 9"
TWICE_ABC = "; ".join(f"p1 {n} m1 {tool} 1" for n, tool in enumerate("abcabc", start=1))


def gains(advice):
    rows = advice.additions[advice.additions["verdict"] == "gain"]
    return dict(zip(rows["set"], rows["gain"], strict=True))


def shortlist_of(cell):
    return ToolShortlist(cell, [simulate(cell, listed_plan(cell))])


def test_tools_that_share_a_kit_pay_only_together():
    kits = {"K1": ["a", "b", "x"], "K2": ["a", "b", "y"]}
    advice = advise(scenario_of(TWO_KITS, tooling={"kits": kits}), **QUICK)
    assert gains(advice) == {"tools.a.copies=2 tools.b.copies=2": 9}
    assert advice.assumptions[["step", "value"]].values.tolist()[1] == ["kits", 18]
    for words in (
        "One more copy each of tools a and b saves 9 (50.0%).",
        "no clear gain from one more copy of tool a.",
        "Of 4 tools with limited copies, 1 was tested alone, as well as 1 set",
        "One more copy of every limited tool saves 9.",
    ):
        assert words in str(advice)


def test_among_1500_tools_those_that_are_waited_for_are_shortlisted():
    kits = {f"K{n}": [f"t{n}-{k}" for k in range(50)] for n in range(30)}
    kits |= {name: [*kits[name], "a", "b"] for name in ("K0", "K1")}
    rows = [(f"p{n}", "1", f"m{n}", kit, 5) for n, kit in enumerate(kits)]
    shortlist = shortlist_of(scenario_of(rows, tooling={"kits": kits}))
    assert shortlist.to_add() == [{"a"}, {"a", "b"}]


def test_tools_that_delay_one_operation_from_two_machines_are_one_set():
    kits = {"K": ["a", "b"]}
    cell = scenario_of("p1 1 m1 a 5; p2 1 m2 b 5; p3 1 m3 K 5", tooling={"kits": kits})
    assert {"a", "b"} in shortlist_of(cell).to_add()


def test_a_kit_that_keeps_all_work_on_one_machine_is_shortlisted_with_no_waits():
    rows = "p1 1 m1 K 5; p1 1 m2 K 5; p2 1 m1 K 5; p2 1 m2 K 5"
    assert {"a", "b"} in shortlist_of(
        scenario_of(rows, tooling={"kits": {"K": ["a", "b"]}})
    ).to_add()


def test_many_unused_copies_are_removed_together():
    tools = [f"t{n}" for n in range(MAX_ALONE + 1)]
    cell = scenario_of("p1 1 m1 K 5", tooling={"kits": {"K": tools}, "copies": 2})
    assert shortlist_of(cell).to_remove() == [set(tools)]


def test_slots_are_sized_and_every_rule_has_its_cost(tmp_path):
    cell = scenario_of(
        TWICE_ABC,
        setup={"tool_change": 2},
        machines={"m1": {"slots": 1}},
        tooling={"preloaded": True, "copies": "unlimited"},
        tools={"a": {"life": 1, "renew": 3}},
    )
    advice = advise(cell, **QUICK)
    assert advice.assumptions[["step", "value"]].values.tolist() == [
        ["the paper's ideal", 6],
        ["tool copies", 6],
        ["tool changes", 12],
        ["the limit on slots", 18],
        ["preloaded magazines", 16],
        ["tool life", 19],
    ]
    sizes = advice.slots[["slots", "value"]].values.tolist()
    assert sizes == [[1, 19], [2, 13], [3, 9], ["unlimited", 9]]
    assert "With 3 slots on each machine, adding slots" in str(advice)
    assert "no extra copy was tested" in str(advice)
    save(advice, tmp_path / "out")
    data = json.loads((tmp_path / "out/advice.json").read_text(encoding="utf-8"))
    assert (data["fewest_slots"], data["smallest_slots"], len(data["slots"])) == (1, 3, 4)
    assert "How many magazine slots" in (tmp_path / "out/advice.html").read_text(encoding="utf-8")


def test_one_more_or_fewer_of_identical_machines_is_tried():
    cell = scenario_of(
        "p1 1 mill - 5", parts={"p1": {"quantity": 3}}, machines={"mill": {"count": 2}}
    )
    advice = advise(cell, **QUICK)
    assert gains(advice) == {"machines.mill.count=3": 5}
    assert advice.removals[["set", "cost"]].values.tolist() == [["machines.mill.count=1", 5]]
    assert "slots" not in advice.tables
