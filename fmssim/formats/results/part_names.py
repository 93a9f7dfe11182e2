"""Parts that a table names after their order or product, without the number of the piece or lot."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping

from fmssim.formats.results.rows import Rows, Work
from fmssim.formats.text.names import name_matcher, quoted_list


def match_copies(cells: list[str], names: Iterable[str], warnings: list[str]) -> list[str]:
    """The scenario's spelling of each name. `mill 2` and `mill-2` stand for `mill#2`."""
    known = set(names)
    match_name = name_matcher(known)
    matched = {cell: match_name(cell) for cell in dict.fromkeys(cells)}
    unknown = [cell for cell, name in matched.items() if cell and name not in known]
    spellings = {
        base + sign + number: name
        for name in (known if unknown else ())
        for base, _, number in [name.rpartition("#")]
        for sign in "-/."
        if base
    }
    match_spelling = name_matcher(spellings)
    copies = {
        cell: spellings.get(match_spelling("-".join(cell.rsplit(" ", 1)))) for cell in unknown
    }
    for cell, name in copies.items():
        if name:
            matched[cell] = name
    if example := next((cell for cell, name in copies.items() if name), None):
        warnings.append(f"names such as '{example:.30}' are read as {matched[example]}")
    return [matched[cell] for cell in cells]


def match_orders(rows: Rows, work: Work) -> dict[int, list[str]]:
    """Name each row's part. Returns the parts that a row may mean, where they are several.

    Such a row has the first of them until `share_out` decides.
    """
    shop = work.shop
    orders = rows.order or [""] * len(rows.part)
    if all(part in work.operations for part in rows.part) and not rows.order:
        return {}
    named: dict[tuple[str, str], list[str]] = defaultdict(list)
    owners = dict(
        zip(shop.parts, zip(shop.part_orders, shop.part_products, strict=True), strict=True)
    )
    for part, (order, product) in owners.items():
        for key in {(order, product), ("", product), ("", order), (order, order), (order, "")}:
            named[key].append(part)
    match_order = name_matcher(filter(None, shop.part_orders))
    match_name = name_matcher(filter(None, {*shop.part_orders, *shop.part_products}))
    meant, causes = {}, {}
    for key in set(zip(orders, rows.part, strict=True)):
        order, name = match_order(key[0]), key[1]
        if name in owners and order in ("", name, owners[name][0]):
            meant[key] = [name]
        elif order in owners and name in ("", owners[order][1]):
            meant[key] = [order]
        else:
            unknown = f"{order}/{name}" if order and name else order or name
            meant[key] = named.get((order, match_name(name))) or [unknown]
        lines = list(dict.fromkeys(owners.get(part, ("", "")) for part in meant[key]))
        if lines[1:]:
            which, what = (1, "part") if lines[0][0] == lines[1][0] else (0, "order")
            causes[key] = (
                f"'{name or order:.40}' may be {quoted_list([line[which] for line in lines[:5]])}; "
                f"add a column that names the {what}"
            )
    keys = list(zip(orders, rows.part, strict=True))
    rows.problems += [(at, causes[key]) for at, key in enumerate(keys) if key in causes]
    rows.part = [meant[key][0] for key in keys]
    return {at: meant[key] for at, key in enumerate(keys) if meant[key][1:] and key not in causes}


def share_out(rows: Rows, work: Work, alike: Mapping[int, list[str]]) -> None:
    """Each operation's rows go, by their start, to the parts in the order in which they are ready.

    A row goes to a lot of the size that its duration shows.
    """
    assert rows.operation
    shop = work.shop
    pieces = dict(zip(shop.parts, shop.part_pieces.tolist(), strict=True))
    groups: dict[int, list[int]] = defaultdict(list)
    for at in alike:
        if (operation := shop.operation_index.get((rows.part[at], rows.operation[at]))) is not None:
            groups[operation].append(at)
    own = (at for at in range(len(rows.part)) if at not in alike)
    taken = {(rows.part[at], rows.operation[at]) for at in own}
    ready: dict[str, tuple[int, float]] = {}
    for operation in sorted(groups):
        label, parts = shop.operations[operation], alike[groups[operation][0]]
        queues: dict[int, deque[str]] = defaultdict(deque)
        for part in sorted(parts, key=lambda part: ready.get(part, (0, 0))):
            if (part, label) not in taken:
                queues[pieces[part]].append(part)
        for at in rows.in_order(groups[operation]):
            duration = rows.durations[at]
            heads = [queue[0] for queue in queues.values() if queue]
            fitting = (
                p for p in heads if any(o.takes(duration) for o in work.options_of(p, label))
            )
            if heads:
                part = next(fitting, heads[0])
                rows.part[at] = queues[pieces[part]].popleft()
                # Parts that have come further go first. An unknown end is later than any other.
                end = rows.starts[at] + duration if duration >= 0 else float("inf")
                ready[part] = -operation - 1, end
    first = alike[min(alike)]
    rows.warnings.append(
        f"the table does not distinguish {first[0]} from {first[1]}, so the part that is ready "
        "first is assumed to go first; to choose the parts yourself, use these names"
    )
