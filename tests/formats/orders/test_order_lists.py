"""Order lists with the headings, languages and layouts that plants have."""

import pandas as pd
import pytest

from fmssim.formats import load
from fmssim.model import limits
from fmssim.model.errors import InputError
from tests.formats.orders.conftest import DATED, ROUTING
from tests.formats.orders.lines import lines_of, warnings_of

TWO = "A gear 2 due=2027-03-15; B shaft 3 due=2027-03-16"


@pytest.mark.parametrize(
    "text",
    [
        "order,part,quantity,release,due,lot\nA,gear,2,,2027-03-15,\nB,shaft,3,,2027-03-16,",
        "Open orders\n\nDue date;Qty;Item No.;Order\n15.03.2027;2;GEAR;A\n16.03.2027;3;Shaft;B",
        "Auftragsnr.;Artikel;Menge;Liefertermin\nA;gear;2 Stk;15.3.27\nB;shaft;3 Stk;16.3.27",
        "N° OF;Référence;Qté;Délai\nA;gear;2;15/03/2027\nB;shaft;3;16/03/2027",
        "Pedido,Producto,Cantidad,Fecha de entrega\nA,gear,2,15/3/2027\nB,shaft,3,16/3/2027",
        "订单号,产品编号,数量,交货日期\nA,gear,2,2027年3月15日\nB,shaft,3,2027年3月16日",
        "Заказ;Изделие;Кол-во;Срок\nA;gear;2;15.03.2027\nB;shaft;3;16.03.2027",
        "Job,Product,Pieces,Deadline\nA,gear,2,3/15/2027\nB,shaft,3.0,3/16/2027\nTotal,,5,",
        "id,sku,qty,due,status\nA,gear,2,20270315,Released\nB,shaft,3,20270316,open",
    ],
)
def test_one_list_in_many_forms(ordered, text):
    scenario = ordered(text)
    assert (lines_of(scenario), warnings_of(scenario)) == (TWO, "")


def test_every_column_of_the_plain_form(ordered):
    scenario = ordered(
        "order,part,quantity,release,due (h),weight,lot\nA,7,10,30,2,1.5,4", objective="tardiness"
    )
    assert lines_of(scenario) == "A 007 10 release=30 due=120 weight=1.5 lot=4"
    assert scenario.shop.parts == ("A#1", "A#2", "A#3")
    fields = [use.field for use in scenario.columns if "orders.csv" in use.source]
    assert fields == ["order", "part", "quantity", "release", "due", "weight", "lot"]


@pytest.mark.parametrize(
    ("text", "lines", "warning"),
    [
        ("part\ngear\nshaft", "gear gear 1; shaft shaft 1", ""),
        ("part,quantity,lot\ngear,4,2\ngear,1,", "gear gear 4 lot=2; gear gear 1", ""),
        ("part,quantity,lot\ngear,4,L-17", "L-17 gear 4", ""),
        (
            "order,gear,shaft,due\nA,2,1,9\nB,0,3,\nTotal,2,4,",
            "A gear 2 due=9; A shaft 1 due=9; B shaft 3",
            "",
        ),
        ("Date,gear,nut\n2027-03-05,2,1", "gear gear 2 due=2027-03-05", "'nut' is ignored"),
        ("order,part,qty\nA,[gear] Spur gear,2\nTotal,gear,2", "A gear 2", ""),
        ("order,part,qty\nA,gear,2\nA Total,,2", "A gear 2", "row 3 contains only 'A Total 2'"),
        ("order,part,due\nA,gear,KW 10", "A gear 1 due=2027-03-14", "at the end of that week"),
        ("order,part,Due week\nA,gear,10", "A gear 1 due=2027-03-14", "at the end of that week"),
        ("order,part,lot\nA,gear,240315", "A gear 1 lot=240315", "if it contains lot numbers"),
        ("order,part,Released\nA,gear,yes", "A gear 1", "'Released' is ignored"),
        ("part,qty,,\ngear,2,open,No", "gear gear 2", "'column 3', 'column 4' are ignored"),
        ("order,part,qty,Rush\nA,gear,2,No", "A gear 2", "'Rush' is ignored"),
        ("order,qty\ngear,4", "gear gear 4", ""),
        ("order,part,qty\nA,gear,2\nA,shaft,1", "A gear 2; A shaft 1", ""),
        ("order,part,qty,due\nA,,,9\n,gear,2,\n,shaft,1,7", "A gear 2 due=9; A shaft 1 due=7", ""),
        ("part,qty,due\ngear,2,5\n,3,9", "gear gear 2 due=5; gear gear 3 due=9", ""),
        (
            "order,part,qty,due\nA,gear,2,9\n,shaft,1,",
            "A gear 2 due=9; A shaft 1 due=9",
            "row 3: the order is blank",
        ),
        (
            "order,part,qty\nA,gear,2\nA,gear,2",
            "A gear 2; A gear 2",
            "row 3: this repeats an earlier line",
        ),
        ("order,part,qty\nA,gear,2\nB,nut,0", "A gear 2", "row 3: no pieces are left to make"),
        ("order,part,qty\nA,gear,\nB,gear,2", "A gear 1; B gear 2", "row 2: the quantity is blank"),
        ("order,part,qty\nA,gear,2\n,,2", "A gear 2", "row 3 contains only '2'"),
        ("order,part,qty\nMarch\nA,gear,2", "A gear 2", "row 2 contains only 'March'"),
        (
            "order,part,qty,status\nA,gear,2,open\nB,nut,1,Cancelled\nC,gear,1,90 - Done",
            "A gear 2",
            "1 'Cancelled', 1 '90 - Done'",
        ),
        (
            "order,part,System status\nA,gear,REL PCNF\nB,gear,REL CNF TECO",
            "A gear 1",
            "1 'REL CNF TECO'",
        ),
        ("order,part,status\nA,gear,not completed", "A gear 1", "'not completed' are planned"),
        ("order,part,status\nA,gear,In progress", "A gear 1", "are planned in full"),
        ("order,part,Done\nA,gear,\nB,gear,x", "A gear 1", "1 'Done'"),
        ("order,part,qty,Done\nA,gear,5,2\nB,gear,3,4", "A gear 3", "'Done' is subtracted from"),
        ("order,part,qty,Open qty\nA,gear,5,2", "A gear 2", "'Open qty' is used instead of"),
        ("order,part,Priority\nA,gear,2", "A gear 1", "could mean either high or low priority"),
        ("order,part,Weight (kg)\nA,gear,2", "A gear 1", "it is a mass"),
        ("order,part,qty,Customer\nA,gear,2,Acme", "A gear 2", "'Customer' is ignored"),
        ("Order,Item,Material,Qty\nA,10,gear,2", "A gear 2", "'Item' is ignored"),
        ("order,part,Finish\nA,gear,9", "A gear 1 due=9", "to ignore it, give --order-column due="),
        (
            "Tilaus,Tuote,Määrä\nA,gear,2",
            "gear gear 1",
            "if 'Määrä' is the quantity, give --order-column",
        ),
        (
            "order,part,due date,due time\nA,gear,2027-03-02,14:00",
            "A gear 1 due=2027-03-02T14:00:00",
            "",
        ),
    ],
)
def test_what_is_made_and_what_is_said(ordered, text, lines, warning):
    scenario = ordered(text)
    assert lines_of(scenario) == lines
    assert warning in warnings_of(scenario) if warning else not scenario.remarks


@pytest.mark.parametrize(
    ("periods", "first", "second"),
    [
        ("2027-03-05,2027-03-12,Total", "03-05", "03-12"),
        ("12/03/2027,19/03/2027,", "03-12", "03-19"),
        ("KW 9,KW 10,", "03-07", "03-14"),
        ("2027-W09,2027-W10,", "03-07", "03-14"),
        ("Mar,Apr,", "03-31", "04-30"),
        ("Mar-27,Apr-27,", "03-31", "04-30"),
        ("2027-03,2027-04,", "03-31", "04-30"),
    ],
)
def test_periods_across_are_due_dates(ordered, periods, first, second):
    scenario = ordered(f"Product,{periods}\ngear,2,3,5\nshaft,-,1,1\nTotal,2,4,6")
    assert lines_of(scenario) == (
        f"gear gear 2 due=2027-{first}; gear gear 3 due=2027-{second}; "
        f"shaft shaft 1 due=2027-{second}"
    )
    assert "due at the end of its column's period" in warnings_of(scenario)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,part\nA,gear\nB,shafft", "row 3: the routing has no part 'shafft'; .* 'shaft'"),
        ("order,part,qty\nA,,2\nB,gear,1", "row 2: the part is blank"),
        ("order,part,qty\nA,gear,2.5", "row 2: the quantity '2.5' is not a whole number"),
        ("order,part,qty\nA,gear,-2\nB,gear,1", "row 2: the quantity '-2'"),
        ("order,part,qty\nA,gear,many\nB,gear,1", "row 2: the quantity 'many'"),
        ("order,part,due\nA,gear,03/04/2027", "3 April or 4 March; give --dates"),
        ("order,part,due\nA,gear,soon", "row 2: the due 'soon'"),
        ("order,qty\nA,2", "no part column among 'order', 'qty'"),
        ("gear,2\nshaft,3", "the order list has no header row"),
        ("order,part,qty", "has no lines"),
        ("order,part,status\nA,gear,done", "nothing to make"),
        ("part,Ship date,Requested date\ngear,3,4", "could both be the due"),
        ("order,part,Customer\nA,gaer,Total SA\nB,gear,", "row 2: the routing has no part 'gaer'"),
        ("order,part,operation\nA,gear,1\nA,gear,2", "row 3: the list has a row for each"),
        ("part,Mon,Tue\ngear,3,4", "the periods 'Mon', 'Tue' have no dates"),
        ("part,Week 1,Week 2\ngear,3,4", "have no dates"),
        ("part,P1,P2\ngear,3,4", "the periods 'P1', 'P2' have no dates"),
        ("part,KW 9,KW 60\ngear,3,4", "'KW 60' is not a valid week"),
    ],
)
def test_a_faulty_list_is_explained(ordered, text, message):
    with pytest.raises(InputError, match=message):
        ordered(text)


@pytest.mark.parametrize("text", ["part,due\ngear,2027-03-05", "part,2027-03-05\ngear,2"])
def test_dates_ask_for_the_start(ordered, text):
    with pytest.raises(InputError, match="needs start"):
        ordered(text, {})


def test_options_settle_what_the_list_does_not(ordered):
    text = "Tilaus,Tuote,Määrä,Prio,due,status\nA,gear,2,3,03/04/2027,done"
    named = {"order": "Tilaus", "Tuote": "product", "quantity": "määrä", "weight": "Prio"}
    read = {"order_columns": named | {"status": ""}, "dates": "month-first"}
    scenario = ordered(text, read=read)
    assert (lines_of(scenario), scenario.remarks) == ("A gear 2 due=2027-03-04 weight=3", ())
    with pytest.raises(InputError, match="no column 'Menge' for the quantity"):
        ordered(text, read={"order_columns": {"quantity": "Menge"}})


def test_a_long_list_is_refused(ordered, monkeypatch):
    monkeypatch.setattr(limits, "ORDERS", 2)
    for text in ("part\ngear\ngear\ngear", "part,Mar,Apr,May\ngear,1,1,1"):
        with pytest.raises(InputError, match="exceed the limit of 2"):
            ordered(text)


@pytest.mark.parametrize(
    "orders",
    [
        [{"order": 17, "part": "gear", "quantity": 2, "due": "15 March 2027"}],
        [["Order", "Product", "Qty", "Due"], [17, "gear", 2, "15.3.2027"]],
        pd.DataFrame({"order": [17], "part": "gear", "qty": 2, "due": pd.Timestamp("2027-03-15")}),
    ],
)
def test_a_list_may_stand_in_the_scenario(write, orders):
    scenario = load(write(ROUTING), DATED | {"orders": orders})
    assert lines_of(scenario) == "17 gear 2 due=2027-03-15"


def test_a_key_wins_over_a_column_with_a_warning_if_they_differ(ordered):
    text = "order,part,qty,due\nA,gear,2,2027-03-01\nB,gear,5,60\nC,shaft,1,"
    keys = {"parts.gear.quantity": 5, "parts.A.due": 18 * 60, "parts.C.due": 9, "orders.2.lot": 2}
    scenario = ordered(text, **keys)
    assert lines_of(scenario) == "A gear 5 due=1080; B gear 5 due=60; C shaft 1 due=9 lot=2"
    assert scenario.remarks == ("parts.gear.quantity: 5 overrides 2 for the order A",)
