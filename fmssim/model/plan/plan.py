"""A plan: a machine, a tool and a priority for every operation, by name."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pandas as pd

from fmssim.model.copies import Copies, copies_text
from fmssim.model.summary import Summarized
from fmssim.model.ticks import Number


class Assignment(NamedTuple):
    """The decisions for one operation: one row of a plan.

    Copies, pallets, vehicles and other units are numbered from 1. None leaves a choice unassigned.

    Attributes:
        part: The name of the part.
        operation: The name of the operation.
        machine: The machine that runs it.
        tool: Its tool or kit, or None if it needs none.
        priority: Its position on the machine. Lower priorities run first.
        copy: The tool copy. For a kit, it applies to each tool that has that many copies.
        pallet: The part's pallet.
        part_vehicle: The vehicle that brings the part to this operation.
        part_trip: The priority of that trip on its vehicle.
        tool_vehicle: The vehicle that brings the tool to this operation.
        tool_trip: The priority of that trip on its vehicle.
        return_vehicle: On a part's last operation, the vehicle that returns it to the load/unload
            station.
        return_trip: The priority of that trip on its vehicle.
        copies: For a kit, the copy of each of its tools.
        fixture: The part's fixture.
        operator: The operator for the setup and any attended processing.
        changeover_operator: The operator for the changeover.
        changeover_priority: The priority of the changeover, on the same scale as `priority`.
        place: The buffer place that the part takes when it comes to this machine.
        store: 1 if the part goes to the central buffer after this operation.
    """

    part: str
    operation: str
    machine: str
    tool: str | None
    priority: Number
    copy: int | None = None
    pallet: int | None = None
    part_vehicle: int | None = None
    part_trip: Number | None = None
    tool_vehicle: int | None = None
    tool_trip: Number | None = None
    return_vehicle: int | None = None
    return_trip: Number | None = None
    copies: Copies | None = None
    fixture: int | None = None
    operator: int | None = None
    changeover_operator: int | None = None
    changeover_priority: Number | None = None
    place: int | None = None
    store: int | None = None


REQUIRED_COLUMNS = Assignment._fields[:5]
OPTIONAL_COLUMNS = Assignment._fields[5:]
OPERATOR_COLUMNS = ("operator", "changeover_operator", "changeover_priority")


class Generation(NamedTuple):
    """The objective's best and mean value in the population at one point of a search."""

    iteration: int
    seconds: float
    best: Number
    mean: float


@dataclass(frozen=True)
class Search:
    """How a plan was found. Times are in the scenario's unit.

    Attributes:
        solver: The name of the solver.
        seed: The seed of the search.
        iterations: The number of iterations completed.
        seconds: The duration of the search, without compilation.
        makespan: The makespan that the planner computed.
        value: The objective value that the planner computed.
        lower_bound: A lower bound on the objective value of the scenario itself, even with
            `assumed_ideal`.
        history: The best and the mean objective value during the search.
        parameters: The parameters of the solver.
        assumed_ideal: Whether `makespan` and `value` hold only under the paper's assumptions.
        interrupted: Whether Ctrl-C stopped the search.
    """

    solver: str
    seed: int
    iterations: int
    seconds: float
    makespan: Number
    value: Number
    lower_bound: Number
    history: tuple[Generation, ...] = ()
    parameters: Mapping[str, Any] = field(default_factory=dict)
    assumed_ideal: bool = False
    interrupted: bool = False


@dataclass(frozen=True, repr=False)
class Plan(Summarized):
    """The decisions for every operation, without times.

    A plan is checked against a scenario when it is used.

    Attributes:
        assignments: One `Assignment` per operation.
        search: How the plan was found, and its planned values. None if no solver made it.
        source: The file that the plan was read from, for messages.
        rows: The row number of each assignment in that file.
        warnings: Warnings from reading that file.
    """

    assignments: tuple[Assignment, ...]
    search: Search | None = field(default=None, compare=False)
    source: str = field(default="", compare=False)
    rows: tuple[int, ...] = field(default=(), compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @property
    def columns(self) -> tuple[str, ...]:
        """The required columns, and the optional columns that have a value."""
        used = [
            name
            for name in OPTIONAL_COLUMNS
            if any(getattr(row, name) is not None for row in self.assignments)
        ]
        return (*REQUIRED_COLUMNS, *used)

    def opened(self, *columns: str) -> "Plan":
        """Return a copy that leaves some optional choices unassigned.

        Args:
            *columns: The optional columns to clear, or all of them if none is given. `"copy"` also
                clears `copies`.

        Returns:
            The new plan.
        """
        columns += ("copies",) if "copy" in columns else ()
        by_column = zip(Assignment._fields, zip(*self.assignments, strict=True), strict=False)
        kept = [
            [None] * len(values) if name in (columns or OPTIONAL_COLUMNS) else values
            for name, values in by_column
        ]
        return replace(self, assignments=tuple(map(Assignment._make, zip(*kept, strict=True))))

    def to_frame(self) -> pd.DataFrame:
        """Return the plan as a DataFrame, with the columns of its CSV file."""
        frame = pd.DataFrame(list(self.assignments), columns=list(Assignment._fields))
        if "copies" in self.columns:
            frame["copies"] = [copies_text(row.copies) for row in self.assignments]
        return frame[list(self.columns)].convert_dtypes()

    def facts(self) -> dict[str, object]:
        facts: dict[str, object] = {
            "operations": len(self.assignments),
            "also assigns": ", ".join(self.columns[len(REQUIRED_COLUMNS) :]) or "nothing",
        }
        if self.search:
            facts |= {
                "planned makespan": self.search.makespan,
                "solver": self.search.solver,
                "seed": self.search.seed,
                "iterations": self.search.iterations,
            }
        return facts
