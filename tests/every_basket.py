"""Small random cells with prices, and their true curves, from `cpsat` on every basket."""

import random
from itertools import product

import fmssim
from tests.builders import scenario_of
from tests.exact_models import proved_optimum

OBJECTIVES = ("makespan", "makespan", "flow-time", "tardiness", "max-lateness", "late-parts")


def priced_cell(seed, parts=4, purchases=5, objectives=OBJECTIVES):
    """A cell, its budget, and for each key that can be raised its present value and its price."""
    draw = random.Random(seed)
    rows = [
        (f"p{part}", str(operation), machine, tool, draw.randint(3, 12))
        for part in range(parts)
        for operation, tool in enumerate(draw.choices(["a", "b", "c"], k=2))
        for machine in draw.sample(["m1", "m2", "m3"], draw.choice([1, 1, 2]))
    ]
    cell = scenario_of(
        rows,
        objective=draw.choice(objectives),
        pallets=2,
        parts={f"p{part}": {"due": draw.randint(15, 35)} for part in range(parts)},
        transport={"travel": draw.randint(1, 4), "part_agvs": 1, "tool_agvs": 1},
    )
    offers = [
        ("transport.part_agvs", 1, "part_agv", draw.randint(4, 9)),
        ("transport.tool_agvs", 1, "tool_agv", draw.randint(4, 9)),
        ("pallets", 2, "pallet", draw.randint(3, 5)),
        *((f"tools.{t}.copies", 1, f"tools.{t}", draw.randint(3, 6)) for t in cell.shop.tools),
        *(
            (f"machines.{m}.count", 1, f"machines.{m}", draw.randint(8, 14))
            for m in cell.shop.machines
        ),
    ]
    offers = draw.sample(offers, min(purchases, len(offers)))
    cell = cell.changed({f"prices.{name}": price for _, _, name, price in offers})
    return cell, draw.randint(12, 22), {key: (units, price) for key, units, _, price in offers}


def true_curve(cell, budget, offers):
    """The cost and optimum of each basket that beats all cheaper ones; and the count of all."""
    points = []
    for basket in product(*(range(budget // price + 1) for _, price in offers.values())):
        bought = list(zip(offers.items(), basket, strict=True))
        cost = sum(price * more for (_, (_, price)), more in bought)
        if cost <= budget:
            changed = cell.changed({key: units + more for (key, (units, _)), more in bought})
            start = fmssim.solve(changed, solver="rule")
            points.append((cost, changed.shop.value(proved_optimum("cpsat", changed, start))))
    curve = []
    for cost, value in sorted(points):
        if not curve or value < curve[-1][1]:
            curve.append((cost, value))
    return curve, len(points)


def curve_of(advice):
    return list(advice.baskets[["cost", "value"]].itertuples(index=False, name=None))
