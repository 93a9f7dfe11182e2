"""A record of what happened on the shop floor, from which a re-plan continues."""

from dataclasses import dataclass

from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule

UNDER_WAY = -1  # in place of the end of an operation that has not ended


@dataclass(frozen=True, repr=False)
class Record:
    """A schedule that may lack operations, tools and ends.

    `rows` has the row of each operation record in the file `source`, if it came from a table. A
    saved result also has the `scenario` that it was made for, and its `plan`.
    """

    schedule: Schedule
    source: str = ""
    rows: tuple[int, ...] = ()
    scenario: Scenario | None = None
    plan: Plan | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.schedule.warnings
