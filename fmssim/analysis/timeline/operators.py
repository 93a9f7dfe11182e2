"""When each operator is off shift, and the pauses that this causes at a machine."""

from collections import defaultdict
from collections.abc import Sequence

from fmssim.analysis.timeline.downtime import MachineDowntime, expand_windows
from fmssim.analysis.timeline.spans import Spans
from fmssim.model.scenario.operators import Hours
from fmssim.model.scenario.shop import Shop


class Operators:
    """Operators count from 1. Where none are active, no machine needs one.

    `alike` has the operators with the same absences, by the lowest of them.
    """

    def __init__(
        self, shop: Shop, scale: int, downtime: Sequence[MachineDowntime], horizon: int
    ) -> None:
        given, self._downtime = shop.operators, downtime
        self.count = len(given.hours) if given else 0
        self._attendance = dict(enumerate(given.attendance if given else ()))
        by_hours: dict[tuple[Hours, int], list[int]] = defaultdict(list)
        if given:
            for unit, hours in enumerate(given.hours):
                by_hours[hours, shop.unit_start(given.resource, unit).time].append(unit + 1)
        self.alike = {operators[0]: operators for operators in by_hours.values()}
        self.lowest_alike = {one: first for first, own in self.alike.items() for one in own}
        self._absences = {
            operators[0]: _absences(hours, available, scale, horizon)
            for (hours, available), operators in by_hours.items()
        }
        self._joined: dict[tuple[Spans, Spans], Spans] = {}

    def absences(self, operator: int) -> Spans:
        """Outside the operator's shifts, and before the initial state makes them available."""
        return self._absences[self.lowest_alike[operator]]

    def needed_at(self, machine: int) -> bool:
        """Whether the machine's changeovers and setups need an operator."""
        return self._attendance.get(machine, "never") != "never"

    def stay_at(self, machine: int) -> bool:
        """Whether its processing needs one too."""
        return self._attendance.get(machine) == "always"

    def pauses(self, machine: int, operator: int | None) -> Spans:
        """The machine's breaks and breakdowns, and the operator's absences if one is given."""
        return self._with_absences(self._downtime[machine].pauses, operator)

    def planned_pauses(self, machine: int, operator: int | None) -> Spans:
        """The same without breakdowns."""
        return self._with_absences(self._downtime[machine].breaks, operator)

    def _with_absences(self, pauses: Spans, operator: int | None) -> Spans:
        if operator is None or not (absences := self.absences(operator)):
            return pauses
        if not pauses:
            return absences
        if (pauses, absences) not in self._joined:
            self._joined[pauses, absences] = Spans([*pauses, *absences])
        return self._joined[pauses, absences]


def _absences(hours: Hours, available: int, scale: int, horizon: int) -> Spans:
    away = [(0, available * scale), *expand_windows(hours.away, scale, horizon, "of one operator")]
    if hours.leaves is not None:
        away.append((hours.leaves * scale, horizon + 1))
    return Spans(away)
