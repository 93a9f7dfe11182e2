"""Rows that name a group of identical machines, as `mill`, and not one of them, as `mill#2`."""

import math
from collections import defaultdict

from fmssim.formats.results.rows import Rows, Work
from fmssim.formats.text.names import name_matcher


def match_groups(rows: Rows, work: Work) -> dict[int, list[str]]:
    """The machines that each such row may mean. It has the first until `share_machines` decides."""
    machines, members = set(work.shop.machines), defaultdict(list)
    for machine in work.shop.machines:
        group, _, number = machine.rpartition("#")
        if group and number.isdecimal():
            members[group].append(machine)
    if not members or not rows.machine:
        return {}
    match_name, grouped = name_matcher(members), {}
    for at, cell in enumerate(rows.machine):
        if cell not in machines and (own := members.get(match_name(cell))):
            rows.machine[at], grouped[at] = own[0], own
    return grouped


def share_machines(rows: Rows, work: Work, grouped: dict[int, list[str]], is_record: bool) -> None:
    """By their start, the rows go to a machine that is free, and at best has made their product."""
    assert rows.machine and rows.operation
    products = dict(zip(work.shop.parts, work.shop.part_products, strict=True))
    free: dict[str, float] = defaultdict(lambda: -math.inf)
    last: dict[str, str | None] = {}
    for at in rows.in_order(range(len(rows.part))):
        start, duration, product = rows.starts[at], rows.durations[at], products.get(rows.part[at])
        if at in grouped:
            alike = [m for m in grouped[at] if free[m] <= start and last.get(m) == product]
            rows.machine[at] = min(alike or grouped[at], key=free.__getitem__)
        machine = rows.machine[at]
        if math.isnan(duration):  # in a record, the work is in progress
            options = work.options_of(rows.part[at], rows.operation[at])
            nominal = next((option.time for option in options if option.machine == machine), 0)
            duration = math.inf if is_record else nominal
        free[machine], last[machine] = max(free[machine], start + duration), product
    first = grouped[min(grouped)]
    rows.warnings.append(
        f"the table does not distinguish {first[0]} from {first[-1]}, so each row is assigned to "
        "a free machine; to choose the machines yourself, use these names"
    )
