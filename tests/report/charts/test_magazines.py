import pytest

from fmssim import analysis
from fmssim.report.charts.gantt import plot_gantt
from fmssim.report.charts.magazines import magazines, tool_marks
from tests.report.results import small_cell, with_kits, with_many_tools


def groups_of(result, limit=99):
    stays = analysis.magazine_stays(result.scenario, result.schedule)
    return stays, [group for _, group in magazines(result.scenario.shop, stays, (), limit)]


def test_a_copy_takes_the_slot_of_the_one_that_made_room():
    stays, (m1, _) = groups_of(with_kits())
    slots = [[(stays[b.record].tool, b.start, b.end) for b in lane.bars] for lane in m1.lanes]
    assert slots == [[("a", 2, 8), ("c", 8, 16)], [("b", 2, 26)]]


def test_too_many_slots_are_cut_and_the_title_says_so():
    _, (m1, _) = groups_of(with_many_tools(1), limit=20)
    assert (m1.title, len(m1.lanes)) == ("m1, the first 20 of 50 slots", 20)


def test_a_setup_has_one_mark_for_its_changes_and_one_for_its_renewals():
    marks = tool_marks(with_kits().scenario.shop, with_kits().schedule)
    assert marks["machine", "m1"] == {"in": [2, 8], "renewed": [8]}
    assert marks["tool", "c"] == {"in": [8, 20]}


@pytest.mark.parametrize(
    ("cell", "marked"), [(with_kits, {"Tool change", "Tool renewal"}), (small_cell, set())]
)
def test_the_image_explains_its_marks_and_has_none_without_a_tooling_rule(cell, marked):
    legend = plot_gantt(cell().scenario, cell().schedule).get_legend()
    assert {text.get_text() for text in legend.get_texts()} & {
        "Tool change",
        "Tool renewal",
    } == marked
