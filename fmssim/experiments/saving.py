"""A result as data: the object that `--json` prints and result.json holds, and its reader."""

from dataclasses import fields
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, TypeAdapter

from fmssim import analysis, formats
from fmssim.analysis import Interval, Violation
from fmssim.analysis.statistics.open_hours import OPEN_UTILIZATION
from fmssim.analysis.timeline.closed_hours import has_closed_hours
from fmssim.experiments.replanning import Replanning
from fmssim.experiments.result import (
    ON_TIME_COLUMNS,
    TIMES_COLUMNS,
    UTILIZATION_COLUMNS,
    Histogram,
    Replications,
    Result,
)
from fmssim.formats.documents import validated
from fmssim.formats.files import PathName
from fmssim.model.errors import InputError

RESULT_FILE = "result.json"


def result_to_data(result: Result) -> dict[str, Any]:
    """The answer first, then the records, then all that is needed to repeat the run."""
    scenario, schedule, search = result.scenario, result.schedule, result.plan.search
    bottleneck, replications = result.bottleneck, result.replications
    return {
        "format": formats.FORMAT,
        "makespan": result.makespan,
        **_end_date_to_data(result),
        "planned_makespan": result.planned_makespan,
        "objective": result.objective,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "status": result.status,
        "verified": result.verified,
        "violations": [violation._asdict() for violation in result.violations],
        "bottleneck": {key: getattr(bottleneck, key) for key in ("kind", "name", "share")},
        "totals": result.totals,
        "seed": result.seed,
        "seeds": [{"seed": seed, "value": value} for seed, value in result.seed_values.items()],
        "solver": search and search.solver,
        "iterations": search and search.iterations,
        "command": result.command,
        "version": result.version,
        **({"replications": _replications_to_data(replications)} if replications else {}),
        **({"replan": _replanning_to_data(result.replanning)} if result.replanning else {}),
        "utilization": _utilization_to_data(result),
        **({"unmanned": result.unmanned.to_dict("records")} if len(result.unmanned) else {}),
        **({"orders": _orders_to_data(result)} if any(scenario.shop.part_orders) else {}),
        "parts": analysis.part_rows(scenario, schedule),
        **_tool_statistics_to_data(result),
        **formats.schedule_to_data(schedule),
        "plan": formats.plan_to_data(result.plan),
        "scenario": formats.scenario_to_data(scenario),
    }


def _end_date_to_data(result: Result) -> dict[str, str]:
    return {"end_date": result.end_date.isoformat()} if result.end_date else {}


def _utilization_to_data(result: Result) -> list[dict[str, Any]]:
    rows = [row._asdict() for row in analysis.resource_times(result.scenario, result.schedule)]
    if has_closed_hours(result.scenario):
        for row, share in zip(rows, result.utilization[OPEN_UTILIZATION].tolist(), strict=True):
            row[OPEN_UTILIZATION] = share
    return rows


def _orders_to_data(result: Result) -> list[dict[Any, Any]]:
    rows = result.orders.astype(object).where(result.orders.notna(), None).to_dict("records")
    return [{key: _plain(value) for key, value in row.items()} for row in rows]


def _plain(value: object) -> object:
    """As in the other lists, a whole time is an integer."""
    if isinstance(value, date):
        return value.isoformat()
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _replanning_to_data(replanning: Replanning) -> dict[str, Any]:
    data = {field.name: getattr(replanning, field.name) for field in fields(replanning)}
    return data | {"moves": [move._asdict() for move in replanning.moves]}


def _tool_statistics_to_data(result: Result) -> dict[str, Any]:
    if result.schedule.tool_records is None:
        return {}
    return {"tool_statistics": result.tool_statistics.to_dict("records")}


def _replications_to_data(replications: Replications) -> dict[str, Any]:
    return {
        "count": replications.count,
        "makespan": replications.makespan._asdict(),
        "value": replications.value._asdict(),
        "p50": replications.p50,
        "p90": replications.p90,
        "histogram": replications.histogram._asdict(),
        "utilization": replications.utilization.to_dict("records"),
        **({"times": replications.times.to_dict("records")} if len(replications.times) else {}),
        "on_time": replications.on_time.to_dict("records"),
        "violations": [violation._asdict() for violation in replications.violations],
    }


class _WithInterval(BaseModel):
    low: FiniteFloat
    high: FiniteFloat


class _Utilization(_WithInterval):
    kind: str
    name: str
    mean: FiniteFloat


class _Time(_Utilization):
    figure: str


class _OnTime(_WithInterval):
    part: str
    due: int | FiniteFloat
    chance: FiniteFloat


class _SavedReplications(BaseModel):
    count: Annotated[int, Field(ge=1)]
    makespan: Interval
    value: Interval
    p50: FiniteFloat
    p90: FiniteFloat
    histogram: Histogram
    utilization: list[_Utilization]
    on_time: list[_OnTime]
    violations: tuple[Violation, ...]
    times: list[_Time] = []

    def reopened(self) -> Replications:
        tables: dict[str, Any] = {
            "utilization": pd.DataFrame(map(dict, self.utilization), columns=UTILIZATION_COLUMNS),
            "on_time": pd.DataFrame(map(dict, self.on_time), columns=ON_TIME_COLUMNS),
            "times": pd.DataFrame(map(dict, self.times), columns=TIMES_COLUMNS),
        }
        return Replications(**dict(self) | tables)


class _SeedValue(BaseModel):
    seed: int
    value: int | FiniteFloat


class _SavedResult(BaseModel):
    """The fields of a result that cannot be derived from its scenario, plan and schedule."""

    model_config = ConfigDict(allow_inf_nan=False)

    planned_makespan: int | FiniteFloat | None
    lower_bound: int | FiniteFloat
    seed: int
    seeds: list[_SeedValue]
    command: str
    version: str
    replications: _SavedReplications | None = None
    replan: Replanning | None = None


def result_file(path: PathName) -> Path:
    """The file itself, or the one in a folder of results."""
    return Path(path) / RESULT_FILE if Path(path).is_dir() else Path(path)


def load_result(path: PathName) -> Result:
    """Read a saved result, and verify its schedule again.

    Args:
        path: A result.json, or the folder that contains it.

    Returns:
        The result, including its scenario and plan.

    Raises:
        InputError: If the file cannot be read or is not a saved result.
    """
    source = str(result_file(path))
    data = formats.read_document(source)
    for key in ("scenario", "plan", "operations"):
        if key not in data:
            raise InputError(
                f"{source}: this is not the result of a run, since it has no '{key}'; "
                "give the result.json that `fmssim run --out` wrote"
            )
    saved = validated(TypeAdapter(_SavedResult), data, source, "result")
    scenario = formats.scenario_from_data(data["scenario"], source)
    schedule = formats.schedule_from_data(data, source)
    replications = saved.replications.reopened() if saved.replications else None
    violations = tuple(analysis.verify(scenario, schedule))
    return Result(
        scenario=scenario,
        plan=formats.plan_from_data(data["plan"], source),
        schedule=schedule,
        violations=violations or (replications.violations if replications else ()),
        seed=saved.seed,
        planned_makespan=saved.planned_makespan,
        lower_bound=saved.lower_bound,
        replications=replications,
        seed_values={tried.seed: tried.value for tried in saved.seeds},
        command=saved.command,
        version=saved.version,
        replanning=saved.replan,
    )
