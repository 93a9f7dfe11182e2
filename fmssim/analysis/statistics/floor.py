"""What changeovers, operators and places cost the machines, and the work that is done unmanned."""

from collections import Counter
from typing import NamedTuple

import pandas as pd

from fmssim.analysis.statistics.part_waits import part_waits
from fmssim.analysis.statistics.state_layers import machine_spans
from fmssim.analysis.statistics.states import states_of
from fmssim.analysis.timeline.full_timeline import FullTimeline, full_timeline
from fmssim.analysis.timeline.spans import Spans
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import FLOOR_FEATURES, Feature
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

FLOOR_STATES = ("changeover", "waiting-for-operator", "blocked")
UNMANNED = "unmanned"


class FloorTime(NamedTuple):
    """One figure of a `machine`, or its `total` over the `machines` or the `parts`."""

    kind: str
    name: str
    figure: str
    time: Number


def floor_times(scenario: Scenario, schedule: Schedule) -> list[FloorTime]:
    """The totals, then each machine's figures. There is a figure only if its rule is active."""
    timeline = full_timeline(scenario, schedule)
    by_figure, time = _by_machine(timeline), timeline.time
    return [
        *(FloorTime("total", "machines", f, time(sum(ticks))) for f, ticks in by_figure.items()),
        *(FloorTime("total", "parts", f, time(sum(t))) for f, t in part_waits(timeline).items()),
        *(
            FloorTime("machine", name, figure, time(ticks[machine]))
            for machine, name in enumerate(timeline.shop.machines)
            for figure, ticks in by_figure.items()
        ),
    ]


def floor_totals(timeline: FullTimeline) -> dict[str, Number]:
    """The sums over the machines, by their keys in the totals."""
    return {
        f"{figure}_time": timeline.time(sum(ticks))
        for figure, ticks in _by_machine(timeline).items()
    }


def unmanned(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """Each machine's `processing`, how much of it is `unmanned`, and that as a `share`.

    There are rows only if operators have hours.
    """
    timeline, rows = full_timeline(scenario, schedule), []
    for machine, ticks in enumerate(_by_machine(timeline).get(UNMANNED, ())):
        spans = machine_spans(timeline, machine)
        processing = sum(end - start for state, start, end in spans if state == "processing")
        times = timeline.time(processing), timeline.time(ticks)
        rows.append((timeline.shop.machines[machine], *times, ticks / (processing or 1)))
    return pd.DataFrame(rows, columns=["machine", "processing", UNMANNED, "share"])


def _manned(timeline: FullTimeline) -> Spans:
    """When some operator is there."""
    absences = map(timeline.operators.absences, timeline.operators.alike)
    return Spans(span for away in absences for span in away.free_spans(0, timeline.end))


def _by_machine(timeline: FullTimeline) -> dict[str, list[int]]:
    features = timeline.shop.features
    if not features & FLOOR_FEATURES:
        return {}
    figures = [state for state in FLOOR_STATES if state in states_of(timeline.scenario)]
    figures += [UNMANNED] * (Feature.OPERATOR_HOURS in features)
    manned, sums = _manned(timeline), []
    for machine in range(len(timeline.on_machine)):
        ticks: Counter[str] = Counter()
        for state, start, end in machine_spans(timeline, machine):
            ticks[state] += end - start
            if state == "processing":
                ticks[UNMANNED] += manned.free_time(start, end)
        sums.append(ticks)
    return {figure.replace("-", "_"): [ticks[figure] for ticks in sums] for figure in figures}
