"""A plan's rows checked against a shop, and turned into indices."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fmssim.model.errors import MAX_PROBLEMS, refuse, suggest
from fmssim.model.plan.copy_choices import OPEN as OPEN
from fmssim.model.plan.copy_choices import choose_copies
from fmssim.model.plan.floor_choices import (
    choose_operators,
    choose_part_units,
    choose_places,
    choose_stores,
)
from fmssim.model.plan.kit_checks import kit_problems
from fmssim.model.plan.plan import Assignment, Plan
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import NO_FIXTURE, Fleet, Shop


@dataclass
class Choices:
    """Lists by operation; `pallet` and `fixture` by part. All count from 0, or are OPEN.

    `copies` has a copy for each of the kit's `tools`. A copy counts within its tool, and is OPEN
    only where there is a choice. An unlimited tool's copy has the number of the machine.
    `short_of_copies` says that the plan names copies that the shop does not have.
    Either all pallets and fixtures are named or none is, and the same holds for places.
    """

    rows: list[Assignment]
    option: list[int]
    machine: list[int]
    kit: list[int]
    tools: list[tuple[int, ...]]
    copies: list[list[int]] = field(default_factory=list)
    pallet: list[int] = field(default_factory=list)
    part_vehicle: list[int] = field(default_factory=list)
    tool_vehicle: list[int] = field(default_factory=list)
    return_vehicle: list[int] = field(default_factory=list)
    fixture: list[int] = field(default_factory=list)
    operator: list[int] = field(default_factory=list)
    changeover_operator: list[int] = field(default_factory=list)
    place: list[int] = field(default_factory=list)
    stores: list[bool] = field(default_factory=list)
    short_of_copies: bool = False
    notes: list[str] = field(default_factory=list)

    def units(self, operation: int) -> list[int]:
        """The unit, or OPEN, for each need of an operation's option."""
        return [0, *self.copies[operation]]

    def held(self, operation: int) -> list[tuple[int, int]]:
        """Each tool of an operation, with its copy or OPEN."""
        return list(zip(self.tools[operation], self.copies[operation], strict=True))

    @property
    def highest_copy(self) -> int:
        """The highest copy of any tool, or OPEN if none is fixed."""
        return max((copy for own in self.copies for copy in own), default=OPEN)

    @property
    def open_tools(self) -> set[int]:
        """The tools whose copy is open for some operation."""
        return {t for i in range(len(self.rows)) for t, copy in self.held(i) if copy == OPEN}

    def part_units(self, shop: Shop, part: int) -> list[int]:
        """The unit, or OPEN, for each need of a part."""
        if part in shop.past.held:
            return list(shop.past.held[part])
        pallet = [] if shop.pallets is None else [self.pallet[part]]
        return pallet if shop.part_fixture[part] == NO_FIXTURE else [*pallet, self.fixture[part]]

    def leaves_part_units_open(self, shop: Shop) -> bool:
        """Whether parts need pallets or fixtures, and the plan names none."""
        return bool(len(shop.part_needs.resource)) and max(*self.pallet, *self.fixture) == OPEN


def read_choices(shop: Shop, plan: Plan) -> Choices:
    """Reject a malformed plan. A column made for more than the shop has is left open."""
    source = plan.source or "plan"
    rows, row_numbers = _rows_by_operation(shop, plan, source)
    option = _options(shop, rows, row_numbers, source)
    machine, kit = shop.option_machine[option].tolist(), shop.option_kit[option].tolist()
    tools = [() if number == NO_TOOL else shop.kits[number].tools for number in kit]
    choices = Choices(rows, option, machine, kit, tools)
    problems = kit_problems(shop, rows, option)
    refuse(source, [f"row {row_numbers[i]}: {shop.describe(i)} {text}" for i, text in problems])
    choices.copies, choices.notes = choose_copies(shop, rows, machine, tools)
    choices.short_of_copies = bool(choices.notes)
    choices.pallet, choices.fixture, problems_of_parts = choose_part_units(
        shop, rows, choices.notes
    )
    refuse(source, [*_policy_violations(shop, choices), *problems_of_parts])
    choices.operator, choices.changeover_operator = choose_operators(shop, rows, choices.notes)
    choices.stores = choose_stores(shop, rows, choices.notes)
    choices.place = choose_places(shop, rows, machine, choices.stores, choices.notes)
    returns = [r.return_vehicle if s else None for r, s in zip(rows, choices.stores, strict=True)]
    for last in (shop.part_start[1:] - 1).tolist():
        returns[last] = rows[last].return_vehicle
    part_vehicles = [*(row.part_vehicle for row in rows), *returns]
    vehicles = _vehicles(shop.part_fleet, "part", part_vehicles, choices.notes)
    choices.part_vehicle, choices.return_vehicle = vehicles[: len(rows)], vehicles[len(rows) :]
    tool_vehicles = [row.tool_vehicle for row in rows]
    choices.tool_vehicle = _vehicles(shop.tool_fleet, "tool", tool_vehicles, choices.notes)
    return choices


def _rows_by_operation(shop: Shop, plan: Plan, source: str) -> tuple[list[Assignment], list[int]]:
    found: dict[int, tuple[Assignment, int]] = {}
    problems: list[str] = []
    parts, unknown_parts = set(shop.parts), set()
    for row, row_number in zip(plan.assignments, plan.rows or range(1, 2**62), strict=False):
        operation = shop.operation_index.get((row.part, row.operation))
        name = f"row {row_number}: {row.part} operation {row.operation}"
        if row.part in unknown_parts:
            continue
        if row.part not in parts:
            unknown_parts.add(row.part)
            remedy = suggest(row.part, shop.parts) if len(problems) < MAX_PROBLEMS else ""
            problems.append(f"row {row_number}: the scenario has no part '{row.part}'; {remedy}")
        elif operation is None:
            problems.append(f"{name} is not in the routing; correct or remove the row")
        elif operation in found:
            problems.append(f"{name} is also in row {found[operation][1]}; keep one of the two")
        else:
            found[operation] = row, row_number
            numbers = (row.copy, row.pallet, row.part_vehicle, row.tool_vehicle, row.return_vehicle)
            if any(number is not None and number < 1 for number in (*numbers, *(row.copies or ()))):
                problems.append(
                    f"{name}: copies, pallets and vehicles are numbered from 1; renumber them"
                )
            for number in (row.fixture, row.operator, row.changeover_operator, row.place):
                if number is not None and number < 1:
                    problems.append(
                        f"{name}: fixtures, operators and places are numbered from 1; renumber them"
                    )
                    break
    problems += [
        f"{shop.describe(i)} is missing; add a row for it"
        for i in range(len(shop.operations))
        if i not in found
    ]
    refuse(source, problems)
    rows, row_numbers = zip(*(found[i] for i in range(len(found))), strict=True)
    return list(rows), list(row_numbers)


def _options(shop: Shop, rows: list[Assignment], row_numbers: list[int], source: str) -> list[int]:
    machines = {name: i for i, name in enumerate(shop.machines)}
    tools = {name: i for i, name in enumerate(shop.kit_names)} | {"": NO_TOOL}
    machine = np.array([machines.get(row.machine, -2) for row in rows])[shop.operation_of]
    tool = np.array([tools.get(row.tool or "", -2) for row in rows])[shop.operation_of]
    matches = np.flatnonzero((shop.option_machine == machine) & (shop.option_kit == tool))
    wrong = np.setdiff1d(np.arange(len(rows)), shop.operation_of[matches]).tolist()
    problems = []
    for i in wrong[:MAX_PROBLEMS]:
        first, last = shop.option_start[i : i + 2]
        allowed = [
            _describe_option(
                shop.machines[shop.option_machine[k]], (*shop.kit_names, "")[shop.option_kit[k]]
            )
            for k in range(first, min(last, first + 4))
        ]
        problems.append(
            f"row {row_numbers[i]}: the routing does not allow {shop.describe(i)} on "
            f"{_describe_option(rows[i].machine, rows[i].tool)}; use {' or '.join(allowed)}"
            + (" or another of its options" if last - first > len(allowed) else "")
        )
    refuse(source, problems, len(wrong))
    return list(matches.tolist())


def _describe_option(machine: str, tool: str | None) -> str:
    return f"{machine} with {tool or 'no tool'}"


def _policy_violations(shop: Shop, choices: Choices) -> Iterator[str]:
    visits: dict[tuple[str, int], dict[int, None]] = {}  # each part's and copy's machines
    if shop.policy == "part-movement":
        for (tool, copy), machine in shop.past.used_on.items():
            visits[f"tool {shop.tools[tool]}", copy] = {machine: None}
    for i, machine in enumerate(choices.machine):
        if shop.parts_stay:
            visits.setdefault((f"part {choices.rows[i].part}", 0), {})[machine] = None
        if shop.policy == "part-movement":
            for tool, copy in choices.held(i):
                visits.setdefault((f"tool {shop.tools[tool]}", copy), {})[machine] = None
    for (item, _), machines in visits.items():
        if len(machines) > 1:
            yield (
                f"{item} is planned on {' and '.join(shop.machines[m] for m in machines)}, but "
                f"policy {shop.policy} keeps it on one machine; solve again, or use policy dynamic"
            )


def _vehicles(fleet: Fleet, kind: str, given: list[int | None], notes: list[str]) -> list[int]:
    if fleet.size is None or fleet.instant:
        return [OPEN] * len(given)
    if any(number and number > fleet.size for number in given):
        notes.append(
            f"the plan uses more {kind} AGVs than the scenario has, so they are reassigned"
        )
        return [OPEN] * len(given)
    blank = 0 if fleet.size == 1 else OPEN
    return [number - 1 if number else blank for number in given]
