"""A plan: a machine, a tool and a priority for every operation, by name."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pandas as pd

from fmssim.model.copies import Copies, copies_text
from fmssim.model.summary import Summarized
from fmssim.model.ticks import Number


class Assignment(NamedTuple):
    """One row of a plan. Copies, pallets and vehicles count from 1; None means unassigned.

    The trips are those that bring the part and the tool to this operation. The return goes on a
    part's last operation. A `_trip` is the trip's priority on its vehicle. Where `tool` names a
    kit, `copies` has the copy of each of its tools, and `copy` holds for each that has so many.

    `changeover_priority` is on the scale of `priority`. `place` is the one that the part takes when
    it comes to this machine. With `store` 1, the part returns to LU after this operation too.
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
    """How a plan was found. Times are in the user's unit.

    `makespan` and `value` are those that the planner computed; with `assumed_ideal` they hold
    under the paper's assumptions only. `lower_bound` always holds for the scenario itself.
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
    """A machine, a tool and a priority for every operation. A plan holds no times.

    It is checked against a scenario when it is used.
    `source` and `rows` are the file and row numbers for messages. `warnings` are those of the
    table that it was read from.
    """

    assignments: tuple[Assignment, ...]
    search: Search | None = field(default=None, compare=False)
    source: str = field(default="", compare=False)
    rows: tuple[int, ...] = field(default=(), compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @property
    def columns(self) -> tuple[str, ...]:
        """The required columns, and the optional ones that hold a value."""
        used = [
            name
            for name in OPTIONAL_COLUMNS
            if any(getattr(row, name) is not None for row in self.assignments)
        ]
        return (*REQUIRED_COLUMNS, *used)

    def opened(self, *columns: str) -> "Plan":
        """A copy with these optional columns unassigned, or all of them if none is named.

        `copy` includes `copies`.
        """
        columns += ("copies",) if "copy" in columns else ()
        by_column = zip(Assignment._fields, zip(*self.assignments, strict=True), strict=False)
        kept = [
            [None] * len(values) if name in (columns or OPTIONAL_COLUMNS) else values
            for name, values in by_column
        ]
        return replace(self, assignments=tuple(map(Assignment._make, zip(*kept, strict=True))))

    def to_frame(self) -> pd.DataFrame:
        """The plan as a table, with the columns of its CSV file."""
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
