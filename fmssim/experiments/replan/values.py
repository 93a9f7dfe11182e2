"""The objective of the whole schedule, computed from that of the remaining work."""

from dataclasses import replace

import numpy as np

from fmssim.model.plan import Search
from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number, to_time


class WholeValues:
    """Times and values are in the user's unit. The shop that is `left` has the history's ticks."""

    def __init__(self, whole: Shop, left: Shop, history: Schedule) -> None:
        self._left, self._end, now = left, history.end, left.past.now
        scale, is_left = left.resolution // whole.resolution, np.isin(whole.parts, left.parts)
        ends = dict.fromkeys(whole.parts, 0)
        for record in history.operation_records:
            ends[record.part] = max(ends[record.part], record.end)
        for trip in history.trip_records or ():
            if trip.fleet == "part" and trip.item in ends:
                ends[trip.item] = max(ends[trip.item], trip.end)
        end, weight = np.array(list(ends.values()), dtype=object), whole.weight.astype(object)
        dated = ~is_left & (whole.due != NO_DUE)
        lateness = end[dated] - whole.due[dated] * scale
        waited = np.where(
            is_left, np.maximum(now - whole.release * scale, 0), end - whole.release * scale
        )
        self._has_due_dates = bool((left.due != NO_DUE).any())
        self._past: int | None = {
            "makespan": history.end,
            "flow-time": (weight * waited).sum(),
            "tardiness": (weight[dated] * np.maximum(lateness, 0)).sum(),
            "late-parts": weight[dated][lateness > 0].sum(),
            "max-lateness": max(lateness, default=None),
        }[whole.objective]

    def makespan(self, rest: Number) -> Number:
        left = self._left
        return to_time(
            max(left.past.now + round(rest * left.resolution), self._end), left.resolution
        )

    def value(self, rest: float) -> Number:
        left, units = self._left, round(rest * self._left.value_resolution)
        if left.objective == "makespan":
            return self.makespan(rest)
        if self._past is None:
            return left.value(units)
        if left.objective == "max-lateness":
            return left.value(max(units, self._past) if self._has_due_dates else self._past)
        return left.value(units + self._past)

    def search(self, found: Search) -> Search:
        return replace(
            found,
            makespan=self.makespan(found.makespan),
            value=self.value(found.value),
            lower_bound=self.value(found.lower_bound),
            history=tuple(
                point._replace(best=self.value(point.best), mean=self.value(point.mean))
                for point in found.history
            ),
        )
