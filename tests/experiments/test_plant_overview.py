import json
from dataclasses import replace
from datetime import date, datetime

from fmssim.experiments.overview import check
from fmssim.model.scenario.columns import ColumnUse
from fmssim.report.text.overview import overview_facts
from tests.builders import scenario_of

ROUTING = "gear 1 m1 - 1; shaft 1 m1 - 2; cover 1 m2 - 2"
PLANT = scenario_of(
    ROUTING,
    time_unit="h",
    start=datetime(2027, 3, 1, 6),
    orders=[
        {"order": "A", "part": "gear", "quantity": 10, "lot": 4, "due": date(2027, 3, 5)},
        {"order": "A", "part": "shaft", "release": 2},
    ],
    calendar={"open": ["Mon-Fri 06:00-22:00"], "closed": [date(2027, 3, 26)]},
    machines={"m1": {"open": ["Mon 06:00-14:00"]}},
    operators=[{"start": datetime(2027, 3, 1, 8)}],
    setup={"part_load": 1},
    transport={
        "layout": {"paths": [["LU", "j", 30], ["j", "m1", 20], ["m1", "LU", 10]]},
        "speed": 10,
    },
    prices={"part_agv": 80000, "machines": {"m1": 150000}},
)


def shown(scenario):
    found = json.loads(json.dumps(check(scenario)))
    return {label: str(value) for label, value in overview_facts(found).items()}


def test_orders_dates_layout_and_prices_have_their_own_lines():
    expected = {
        "Orders": "1: A\n2 lines for 11 pieces of 2 products",
        "Not ordered": "1 of the routing's 3 products: cover",
        "Lots": "11 pieces in lots of 1 to 4; each is one part",
        "Released later": "1 part, Mon 2027-03-01 08:00",
        "Due": "3 parts, Fri 2027-03-05",
        "Start": "Mon 2027-03-01 06:00",
        "Open": "Mon-Fri 06:00-22:00\nm1: Mon 06:00-14:00",
        "Closed": "2027-03-26",
        "Operators": "1, on shift from 2027-03-01T08:00:00",
        "Layout": "3 one-way paths, 3 nodes\n"
        "at a speed of 10, the longest travel time is 5 h, from LU to m1",
        "Prices": "part_agv: 80,000; m1: 150,000",
    }
    assert {label: shown(PLANT).get(label) for label in expected} == expected
    assert not set(expected) & set(shown(scenario_of(ROUTING)))


def test_many_orders_take_few_lines():
    orders = [{"order": f"WO{number}", "part": "gear", "due": number} for number in range(2000)]
    facts = shown(scenario_of(ROUTING, orders=orders))
    assert "WO11, and 1,988 more" in facts["Orders"]
    assert sum(map(len, facts.values())) < 1000


def test_each_column_is_shown_as_read_or_not_read():
    uses = [("part", "part", ""), ("Op", "operation", ""), ("Note", "", ""), ("Qty", "", "why")]
    uses += [(f"m{number}", "machine", "in min") for number in range(14)]
    columns = tuple(ColumnUse("r.csv", *use) for use in uses)
    scenario = replace(scenario_of(ROUTING), columns=columns)
    assert check(scenario)["columns"][2] == {
        "source": "r.csv",
        "heading": "Note",
        "field": "",
        "remark": "",
    }
    source, plain, operation, machines, *unread = shown(scenario)["Columns"].split("\n  ")
    assert (source, plain, operation) == ("r.csv", "part", "'Op' as operation")
    assert machines.endswith("'m11', and 2 more as machine (in min)")
    assert unread == ["ignored: 'Note'", "ignored: 'Qty' (why)"]
