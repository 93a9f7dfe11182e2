"""Match the rows of a table to a scenario's names, and fill in the columns that leave no choice."""

from collections import defaultdict
from collections.abc import Container

from fmssim.formats.results.machine_groups import match_groups, share_machines
from fmssim.formats.results.numbering import renumber
from fmssim.formats.results.part_names import match_copies, match_orders, share_out
from fmssim.formats.results.rows import Rows, Work
from fmssim.formats.text.names import name_matcher


def match_rows(rows: Rows, work: Work, *, tools_may_be_blank: bool = False) -> None:
    """Afterwards `rows` has every column. Names that the scenario lacks stay as they are."""
    shop = work.shop
    names = {*shop.parts, *shop.part_orders, *shop.part_products} if any(shop.part_orders) else ()
    rows.part = match_copies(rows.part, names or shop.parts, rows.warnings)
    rows.machine = rows.machine and match_copies(rows.machine, shop.machines, rows.warnings)
    rows.operation = rows.operation and list(map(name_matcher(shop.operations), rows.operation))
    rows.tool = rows.tool and list(map(name_matcher(shop.kit_names), rows.tool))
    alike, grouped = match_orders(rows, work), match_groups(rows, work)
    renumber(rows, work)
    if rows.operation is None:
        rows.operation = _operations(rows, work, alike)
    if alike:
        share_out(rows, work, alike)
    if grouped:
        share_machines(rows, work, grouped, is_record=tools_may_be_blank)
    if rows.machine is None:
        rows.machine = _machines(rows, work)
    if rows.tool is None or tools_may_be_blank:
        rows.tool = _tools(rows, work, tools_may_be_blank)


def _operations(rows: Rows, work: Work, alike: Container[int]) -> list[str]:
    """By the machine if each of the part's rows can then be only one, and else by their order."""
    labels = [""] * len(rows.part)
    by_part = defaultdict(list)
    for at, part in enumerate(rows.part):
        by_part[part].append(at)
    for part, positions in by_part.items():
        own = work.operations.get(part, range(0))
        on_machine = defaultdict(set)
        for operation in own if rows.machine else ():
            for option in work.options(operation):
                on_machine[option.machine].add(operation)
        positions = rows.in_order(positions)
        possible = [on_machine[rows.machine[at]] if rows.machine else own for at in positions]
        if all(len(found) == 1 for found in possible):
            operations = [min(found) for found in possible]
        elif len(own) > 1 and any(at in alike for at in positions):
            cause = (
                f"the rows of {part} cannot be distinguished from those of identical parts; "
                "add an operation column"
            )
            rows.problems.append((positions[0], cause))
            continue
        else:
            operations = [min(own.start + step, own.stop - 1) for step in range(len(positions))]
        for step, (at, operation) in enumerate(zip(positions, operations, strict=True), 1):
            labels[at] = work.shop.operations[operation] if own else str(step)
    return labels


def _machines(rows: Rows, work: Work) -> list[str]:
    assert rows.operation is not None
    machines, asked = [], False
    for at, (part, operation) in enumerate(zip(rows.part, rows.operation, strict=True)):
        options = work.options_of(part, operation)
        options = [o for o in options if rows.tool and o.tool == rows.tool[at]] or options
        found = list(dict.fromkeys(option.machine for option in options))
        if found[1:] and not asked:
            cause = f"{part} operation {operation} can run on {found[0]} or {found[1]}"
            rows.problems.append((at, f"{cause}; {_add_column('machine')}"))
            asked = True
        machines.append(found[0] if found else "")
    return machines


def _tools(rows: Rows, work: Work, may_be_blank: bool) -> list[str]:
    """The only tool that an operation can use on its machine, or in the time that it takes."""
    assert rows.operation is not None and rows.machine is not None
    tools, asked = rows.tool or [""] * len(rows.part), may_be_blank
    for at, machine in enumerate(rows.machine if work.shop.kit_names else ()):
        part, operation = rows.part[at], rows.operation[at]
        options = [] if tools[at] else work.options_of(part, operation)
        options = [option for option in options if option.machine == machine]
        if not may_be_blank:  # in a record, a duration may differ from the routing's
            options = [o for o in options if o.takes(rows.durations[at])] or options
        if len(options) == 1:
            tools[at] = options[0].tool
        elif options and all(option.tool for option in options) and not asked:
            cause = f"{part} operation {operation} can use {options[0].tool} or {options[1].tool}"
            rows.problems.append((at, f"{cause} on {machine}; {_add_column('tool')}"))
            asked = True
    return tools


def _add_column(field: str) -> str:
    return f"add a {field} column, or name it with --column {field}=HEADING"
