import datetime

import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import options_of, rows_of, save

LONG = "part,operation,machine,time"
ORDERS = "order,product,operation,machine,time"


def keys_of(scenario, part="a"):
    return scenario.settings.parts[part].model_dump(exclude_defaults=True)


def warns(scenario, text):
    return any(text in warning for warning in scenario.warnings)


@pytest.mark.parametrize(
    "header",
    [
        f"{LONG},Pieces,arrival_time,Delivery date",
        f"{LONG},Planned order qty,ReleaseTime,job_due_date",
        "Teil,Arbeitsgang,Maschine,Zeit,Stueckzahl,Freigabe,Liefertermin",
        "Pièce,Opération,Machine,Temps,QUANTITE,Arrivée,Échéance",
        "Código de producto,Operación,Máquina,Tiempo,Cantidad,Llegada,Fecha de entrega",
        "Codice articolo,Fase,Macchina,Tempo ciclo,Q.tà,Rilascio,Scadenza",
        "工件,工序,机器,加工时间,数量,到达时间,交货期",
        "品番,工程,設備,加工時間,個数,投入日,納期",
        "Деталь,Номер операции,Станок,Время,Кол-во,Дата запуска,Срок",
        "قطعه,عملیات,ماشین,زمان,تعداد,زمان ورود,موعد تحویل",
    ],
)
def test_quantity_release_and_due_are_read_and_announced(read, header):
    scenario = read(f"{header}\na,1,m,5,3,20,30\na,2,m,5,,-,")
    assert keys_of(scenario) == {"quantity": 3, "release": 20, "due": 30}
    assert warns(scenario, "--column quantity= or --column release= or --column due=")


def test_the_wide_form_has_them_too(read):
    scenario = read("part,op,m1,m2,Pieces,Lot,Weight\na,1,3,4,10 pcs,4,2.5")
    assert options_of(scenario) == "a 1 m1 - 3; a 1 m2 - 4"
    assert keys_of(scenario) == {"quantity": 10, "lot": 4, "weight": 2.5}


@pytest.mark.parametrize("text", [f"{LONG},Pieces\na,1,m1,3,9", "part,op,m1,Pieces\na,1,3,9"])
def test_a_column_can_be_left_out(write, text):
    scenario = load(write(text), columns={"quantity": ""})
    assert (options_of(scenario), scenario.settings.parts) == ("a 1 m1 - 3", {})
    assert (scenario.warnings, scenario.columns[-1].remark) == (
        (),
        "as set by --column quantity=",
    )


def test_a_key_wins_over_a_column(read):
    scenario = read(f"{LONG},qty,due\na,1,m,5,3,9", **{"parts.a.quantity": 2})
    assert keys_of(scenario) == {"quantity": 2, "due": 9}


def test_an_order_list_wins_over_the_columns(read):
    scenario = read(f"{LONG},qty\na,1,m,5,some\na,2,m,5,3", orders=[{"order": "W", "part": "a"}])
    assert scenario.shop.parts == ("W",)
    assert warns(
        scenario, "'qty' is ignored, because quantities and dates come from the order list"
    )


def test_of_several_dates_the_earliest_release_and_the_latest_due_count(read):
    text = "part,op,machine,time (h),due,release (d)\na,1,m,4,9,1\na,2,m,4,12,2"
    scenario = read(text, time_unit="min")
    assert keys_of(scenario) == {"release": 1440, "due": 720}
    assert warns(scenario, "a has 9 in row 2 but 12 in row 3; each part's latest is used")


def test_due_dates_under_the_makespan_get_a_hint(read):
    text = f"{LONG},due\na,1,m,4,9"
    assert warns(read(text), "set objective to tardiness")
    assert not warns(read(text, objective="tardiness"), "objective")


def test_date_cells_are_read_once_there_is_a_start(tmp_path):
    rows = [[*LONG.split(","), "Due date"], ["a", 1, "m", 4, datetime.date(2027, 3, 5)]]
    path = save(tmp_path / "routing.xlsx", rows)
    assert warns(load(path), "'Due date' is ignored, because dates need")
    scenario = load(path, {"start": "2027-03-01T06:00", "time_unit": "h"})
    assert scenario.settings.parts["a"].due == datetime.date(2027, 3, 5)


@pytest.mark.parametrize(
    ("text", "quantity"),
    [(f'{LONG},qty\na,1,m,1,"1,000"', 1000), ("part;op;machine;time;qty\na;1;m;1,5;3,000", 3)],
)
def test_a_quantity_with_three_digits_after_a_sign(read, text, quantity):
    scenario = read(text)
    assert keys_of(scenario) == {"quantity": quantity}
    assert warns(scenario, f"in the column 'qty' are read as {quantity}")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("10", "9"), "row 3: the quantity differs: a has 10 in row 2 but 9 in row 3"),
        (("2.5", ""), "row 2: the quantity '2.5' is not a whole number"),
        (("3", "some"), "row 3: the quantity 'some' is not a number"),
    ],
)
def test_a_bad_quantity_in_a_named_column_is_refused(write, cells, message):
    path = write(f"{LONG},qty\na,1,m,4,{cells[0]}\na,2,m,4,{cells[1]}")
    with pytest.raises(InputError, match=f"{message}.*--column quantity="):
        load(path, columns={"quantity": "qty"})


def test_a_part_with_the_quantity_0_is_not_made(read):
    scenario = read(f"{LONG},qty\na,1,m,4,2\nb,1,m,4,0")
    assert scenario.shop.parts == ("a#1", "a#2")
    assert warns(scenario, "b has the quantity 0")


def test_too_many_pieces_move_as_one_lot(read):
    scenario = read(f"{LONG},qty\na,1,m,4,300000")
    assert scenario.shop.part_pieces.tolist() == [300_000]
    assert warns(scenario, "moves as one lot")


@pytest.mark.parametrize(
    ("heading", "cells", "reason"),
    [
        ("Priority", (1, 1), "a low number could mean either high or low priority"),
        ("Weight (kg)", (2, 2), "it is a mass"),
        ("Batch", (2, 10), "a part can have only one"),
        ("Qty", (0, 0), "it contains only zeros"),
        ("Delivery", ("truck", "truck"), "it contains no times or dates"),
        ("Position", (7, 3), "its numbers do not restart"),
    ],
)
def test_a_column_that_means_something_else_is_not_read(read, heading, cells, reason):
    scenario = read(f"{LONG},{heading}\na,1,m,4,{cells[0]}\na,2,m,5,{cells[1]}")
    assert (options_of(scenario), scenario.settings.parts) == ("a 1 m - 4; a 2 m - 5", {})
    assert warns(scenario, f"'{heading}' is ignored, because {reason}")


def test_times_of_all_pieces_are_not_multiplied_again(read):
    scenario = read(f"{ORDERS},qty\nW1,a,1,m,10,2\nW2,a,1,m,15,3")
    assert scenario.shop.parts == ("W1", "W2")
    assert warns(scenario, "'qty' is ignored, because the times seem to be for the whole quantity")


@pytest.mark.parametrize(
    "text",
    [
        f"{ORDERS},qty\nW1,pin,1,saw,4,2\nW1,pin,2,mill,3,2\nW2,pin,1,saw,4,1\nW2,pin,2,mill,3,1",
        f"{ORDERS},qty\nW1,pin,1,saw,4,2\n,,2,mill,3,\nW2,,1,saw,4,1\n,,2,mill,3,",
        f"{ORDERS},qty\nW1,pin,,,,2\n,,1,saw,4,\n,,2,mill,3,\nW2,pin,,,,1\n,,1,saw,4,\n,,2,mill,3,",
        f"{ORDERS},qty\n,,-,,min,-\nW1,pin,1,saw,4,2\n,,2,mill,3"
        "\nW2,,1,saw,4\n,,2,mill,3\nTotal,,6,,14,3",
        "job,item,machine,time,qty\nW1,pin,saw,4,2\nW1,pin,mill,3,\nW2,pin,saw,4,\nW2,pin,mill,3,",
        "Material,Auftrag,Vorgang,saw,mill,Menge\n"
        "pin,W1,1,4,,2\npin,W1,2,,3,\npin,W2,1,4,,\npin,W2,2,,3,",
    ],
)
def test_orders_share_their_product(read, text):
    scenario = read(text)
    assert options_of(scenario) == "pin 1 saw - 4; pin 2 mill - 3"
    assert scenario.shop.parts == ("W1#1", "W1#2", "W2")


def test_orders_of_one_product_share_its_setup(read):
    changeovers = read(f"{ORDERS},setup\nW1,pin,1,saw,4,6\nW2,pin,1,saw,4,6").shop.changeovers
    assert changeovers.operation_source.tolist() == [0, 0]


@pytest.mark.parametrize("rows", ["W1,pin,1,m,4\nW2,pin,1,m,5", "W1,pin,X1,m,4\nW2,pin,Y1,m,5"])
def test_orders_whose_rows_differ_keep_them_and_share_a_family(read, rows):
    scenario = read(f"{ORDERS}\n{rows}")
    assert (scenario.shop.parts, scenario.routing.option_time.tolist()) == (("W1", "W2"), [4, 5])
    assert {part.family for part in scenario.settings.parts.values()} == {"pin"}


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (f"{ORDERS}\nW1,pin,1,m,4\nW2,nut,1,m,4", ("pin", "nut")),
        ("job,material,op,machine,time\nJ1,steel,1,m,4\nJ2,steel,1,m,4", ("J1", "J2")),
        ("work order,product,op,machine,time\nWO1,pin,cut,m,4\nWO2,pin,bend,m,4", ("pin",)),
        ("order,product,op,machine,time\n1,pin,cut,m,4\n2,pin,bend,m,4", ("pin",)),
    ],
)
def test_a_second_name_that_keeps_no_orders_apart_is_none(read, text, parts):
    scenario = read(text)
    assert (scenario.shop.parts, scenario.settings.orders) == (parts, ())


@pytest.mark.parametrize("heading", ["number of machines", "n_machines", "# machines", "台数"])
def test_a_count_of_machines(read, heading):
    scenario = read(f"part,op,work center,{heading},time\na,1,mill,2,5\nb,1,saw,1,5\nb,2,mill,,5")
    assert scenario.shop.machines == ("mill#1", "mill#2", "saw")


def test_a_count_of_options_is_no_count_of_machines(read):
    assert read(f"{LONG},num_machines\na,1,m,3,2\na,1,n,3,2\na,2,n,3,1").shop.machines == ("m", "n")


def test_two_counts_of_one_machine_in_a_named_column_are_refused(write):
    with pytest.raises(
        InputError, match=r"row 3: the count of m is 3 here but 2 .*--column count="
    ):
        load(write(f"{LONG},n\na,1,m,3,2\na,2,m,3,3"), columns={"count": "n"})


def test_repeated_rows_are_counted(read):
    (warning,) = read(LONG + "\npin,10,saw,4" * 3).warnings
    assert "2 rows, from row 3 on, repeat" in warning
    assert "quantity" in warning


def test_every_column_is_accounted_for(write):
    extra = [f"extra {letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
    header = ",".join(["part,op,machine,time (s),queue time,empty", *extra, ""])
    scenario = load(write(f"{header}\na,1,m,5,30,{',x' * 27}"))
    assert [use.field for use in scenario.columns] == [*LONG.split(","), *[""] * 29]
    (warning,) = scenario.warnings
    assert all(f"'{name}'" in warning for name in ["queue time", *extra, "column 33"])
    assert "empty" not in warning


def test_a_ticked_box_changes_no_number(tmp_path):
    rows = rows_of(f"{LONG},rush\na,1,1,5\nb,1,1,5")
    rows[1].append(True)
    assert load(save(tmp_path / "routing.xlsx", rows)).routing.machines == ("1",)


def test_a_named_column_with_another_meaning_gets_a_warning(write):
    path = write(f"{LONG},Qty\na,1,m,3,2")
    assert warns(
        load(path, columns={"time": "Qty"}), "although its heading suggests something else"
    )
    with pytest.raises(InputError, match="'Qty' cannot be both the time and the quantity"):
        load(path, columns={"time": "Qty", "quantity": "Qty"})


def test_a_heading_may_come_first_in_the_option(write):
    path = write("Order,Sequence,Product,Task,machine,time\nW1,1,pin,9,m,3")
    scenario = load(path, columns={"Order": "part", "Sequence": "operation"})
    assert options_of(scenario) == "W1 1 m - 3"
