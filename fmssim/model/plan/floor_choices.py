"""A plan's pallets, fixtures, operators, places and visits to the store, as indices.

A column that does not suit the shop is left unassigned, with a note.
"""

from fmssim.model.plan.copy_choices import OPEN
from fmssim.model.plan.plan import Assignment
from fmssim.model.scenario.shop import NO_FIXTURE, Shop


def choose_part_units(
    shop: Shop, rows: list[Assignment], notes: list[str]
) -> tuple[list[int], list[int], list[str]]:
    """Each part's pallet and fixture, and the problems of parts that are given several."""
    problems: list[str] = []
    fixtures = shop.part_fixture.tolist()
    counts = {
        "pallet": [shop.pallets] * len(shop.parts),
        "fixture": [None if row == NO_FIXTURE else shop.resources[row].units for row in fixtures],
    }
    chosen = {column: [OPEN] * len(shop.parts) for column in counts}
    named, incomplete = [], []
    for column, units in counts.items():
        if all(count is None for count in units):
            continue
        given: dict[str, int] = {}
        for row in rows:
            number = getattr(row, column)
            if number is not None and given.setdefault(row.part, number) != number:
                first = given[row.part]
                problems.append(
                    f"{row.part} has both {column} {first} and {column} {number}; "
                    "give it the same one in all its rows"
                )
        wanted = [(p, n) for p, n in enumerate(units) if n is not None and p not in shop.past.held]
        if all(given.get(shop.parts[part], count + 1) <= count for part, count in wanted):
            for part, _ in wanted:
                chosen[column][part] = given[shop.parts[part]] - 1
        else:
            incomplete.append(column)
        named += [column] if given else []
    if not incomplete:
        return chosen["pallet"], chosen["fixture"], problems
    if named:
        lacking = f"the {shop.pallets} pallets" if "pallet" in incomplete else "its fixtures"
        opened = " and ".join(f"{column}s" for column in named)
        notes.append(
            f"the plan does not put every part on one of {lacking}, so {opened} are reassigned"
        )
    return [OPEN] * len(shop.parts), [OPEN] * len(shop.parts), problems


def choose_operators(
    shop: Shop, rows: list[Assignment], notes: list[str]
) -> tuple[list[int], list[int]]:
    """The operator of each operation, and that of its changeover."""
    given: list[int | None] = [None] * (2 * len(rows))
    if shop.operators:
        given[: len(rows)] = [row.operator for row in rows]
        if shop.changeovers:
            given[len(rows) :] = [row.changeover_operator for row in rows]
        if max(filter(None, given), default=0) > len(shop.operators.hours):
            notes.append(
                "the plan uses more operators than the scenario has, so they are reassigned"
            )
            given = [None] * len(given)
    numbers = [number - 1 if number else OPEN for number in given]
    return numbers[: len(rows)], numbers[len(rows) :]


def choose_stores(shop: Shop, rows: list[Assignment], notes: list[str]) -> list[bool]:
    """Whether each operation's part goes to the store before its next one."""
    stores = [bool(row.store) for row in rows]
    if not any(stores):
        return stores
    if not (shop.places and shop.places.store):
        reason = "buffers.store is false" if shop.places else "no machine is ever full"
        notes.append(
            f"the plan sends parts to the central buffer, but {reason}, so these trips are skipped"
        )
        return [False] * len(rows)
    if any(stores[end - 1] for end in shop.part_start[1:].tolist()):
        notes.append(
            "`store` is ignored on a part's last operation; "
            "to return finished parts to LU, set transport.return_parts"
        )
    for end in shop.part_start[1:].tolist():
        stores[end - 1] = False
    return stores


def choose_places(
    shop: Shop, rows: list[Assignment], machine: list[int], stores: list[bool], notes: list[str]
) -> list[int]:
    """The place of each operation for which its part comes to a machine with limited room."""
    places = [OPEN] * len(rows)
    if not shop.places or not any(row.place for row in rows):
        return places
    firsts = dict(zip(shop.part_start.tolist(), shop.part_starts, strict=False))
    for i, row in enumerate(rows):
        capacity = shop.places.capacity.get(machine[i])
        origin = shop.part_fleet.home if stores[i - 1] else machine[i - 1]
        if capacity and (firsts[i].station if i in firsts else origin) != machine[i]:
            if not row.place or row.place > capacity:
                notes.append(
                    "the plan does not give every part one of the buffer places at "
                    f"{row.machine}, so places are reassigned"
                )
                return [OPEN] * len(rows)
            places[i] = row.place - 1
    return places
