"""What each objective is called and what it reads. Each copy of the rules computes it itself."""

from typing import Literal, NamedTuple

Objective = Literal["makespan", "tardiness", "flow-time", "late-parts", "max-lateness"]


class ObjectiveKind(NamedTuple):
    """`weighted_label` is the name where parts have weights; None if the objective ignores them."""

    label: str
    weighted_label: str | None = None
    uses_due_dates: bool = False
    is_time: bool = True

    @property
    def uses_weights(self) -> bool:
        return self.weighted_label is not None

    def unit(self, time_unit: str) -> str:
        """The unit to show a value with."""
        return time_unit if self.is_time else ""

    def label_for(self, weighted: bool) -> str:
        return (weighted and self.weighted_label) or self.label


OBJECTIVE_KINDS: dict[str, ObjectiveKind] = {
    "makespan": ObjectiveKind("makespan"),
    "tardiness": ObjectiveKind("total tardiness", "total weighted tardiness", uses_due_dates=True),
    "flow-time": ObjectiveKind("total flow time", "total weighted flow time"),
    "late-parts": ObjectiveKind(
        "number of late parts", "weight of late parts", uses_due_dates=True, is_time=False
    ),
    "max-lateness": ObjectiveKind("maximum lateness", uses_due_dates=True),
}


def gap(value: float, reference: float | None) -> float | None:
    """How far a value is above a reference, as a fraction of the reference's absolute value.

    None where there is no reference, or it is 0 and is not met.
    """
    if value == reference:
        return 0.0
    if not reference:
        return None
    return value / reference - 1 if reference > 0 else 1 - value / reference
