"""Verification and statistics of a schedule."""

from fmssim.analysis.bottlenecks.causes import Cause, waited_for
from fmssim.analysis.bottlenecks.path import Link, critical_path
from fmssim.analysis.bottlenecks.shares import Bottleneck, Share, bottleneck
from fmssim.analysis.facts.history import history
from fmssim.analysis.statistics.floor import FloorTime, floor_times, unmanned
from fmssim.analysis.statistics.holders import fixture_holds, operator_work
from fmssim.analysis.statistics.intervals import (
    Interval,
    RunningMean,
    interval,
    proportion_interval,
)
from fmssim.analysis.statistics.parts import (
    PartTimes,
    part_rows,
    part_statistics,
    part_times,
    totals,
)
from fmssim.analysis.statistics.states import (
    STATES,
    ResourceTimes,
    resource_times,
    state_spans,
    utilization,
)
from fmssim.analysis.statistics.tools import (
    MagazineStay,
    carried_copies,
    held_copies,
    magazine_stays,
    tool_figures,
    tool_statistics,
)
from fmssim.analysis.timeline.names import copy_name, vehicle_name
from fmssim.analysis.verification.unchecked import unchecked
from fmssim.analysis.verification.verifier import Violation, verify

__all__ = [
    "STATES",
    "Bottleneck",
    "Cause",
    "FloorTime",
    "Interval",
    "Link",
    "MagazineStay",
    "PartTimes",
    "ResourceTimes",
    "RunningMean",
    "Share",
    "Violation",
    "bottleneck",
    "carried_copies",
    "copy_name",
    "critical_path",
    "fixture_holds",
    "floor_times",
    "held_copies",
    "history",
    "interval",
    "magazine_stays",
    "operator_work",
    "part_rows",
    "part_statistics",
    "part_times",
    "proportion_interval",
    "resource_times",
    "state_spans",
    "tool_figures",
    "tool_statistics",
    "totals",
    "unchecked",
    "unmanned",
    "utilization",
    "vehicle_name",
    "verify",
    "waited_for",
]
