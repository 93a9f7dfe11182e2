"""A result's key facts as text, shared by the terminal, the page and the workbook."""

import json
from collections.abc import Iterator
from datetime import date

from fmssim.analysis import Interval
from fmssim.analysis.statistics.open_hours import OPEN_UTILIZATION
from fmssim.experiments.result import Result
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.resources import ResourceKind
from fmssim.report.resources import shown_utilization
from fmssim.report.text.floor_facts import mean_remark
from fmssim.report.text.order_facts import late_orders
from fmssim.report.text.quality import quality
from fmssim.report.text.wording import Headline, counted, duration, number, percent

MAX_VIOLATIONS = 10
PER_HOUR = {"s": 3600, "min": 60}


def size_of(result: Result) -> str:
    """Such as: 3 parts, 9 operations, 2 machines, 2 tools."""
    shop = result.scenario.shop
    fixtures = shop.resources_of(ResourceKind.FIXTURE)
    counts = {
        "order": len(set(shop.part_orders) - {""}),
        "part": len(shop.parts),
        "operation": len(shop.operations),
        "machine": len(shop.machines),
        "tool": len(shop.tools),
        "kit": sum(not kit.plain for kit in shop.kits),
        "part AGV": 0 if shop.part_fleet.instant else shop.part_fleet.size,
        "tool AGV": 0 if shop.tool_fleet.instant else shop.tool_fleet.size,
        "operator": len(shop.operators.hours) if shop.operators else 0,
        "fixture": sum(shop.resources[i].units or 0 for i in fixtures),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def headlines(result: Result) -> list[Headline]:
    """The makespan, the objective, solution quality, verification and machine utilization."""
    unit = result.scenario.settings.time_unit
    lines = [Headline("Makespan", duration(result.makespan, unit), _makespan_remark(result))]
    if dates := result.scenario.shop.dates:
        lines.append(Headline("End", dates.text(result.makespan), f"from {dates.text(0)}", "date"))
    if replications := result.replications:
        remark = f"{replications.count:,} replications, {interval_text(replications.makespan)}"
        lines.append(Headline("Mean makespan", duration(replications.makespan.mean, unit), remark))
    if result.objective != "makespan":
        value = duration(result.value, result.scenario.value_unit)
        lines.append(Headline(result.scenario.objective_label.capitalize(), value, "the objective"))
    return [
        *lines,
        *late_orders(result),
        quality(result),
        _verdict(result),
        _machine_utilization(result),
        *_tool_changes(result),
        *_unmanned(result),
    ]


def _machine_utilization(result: Result) -> Headline:
    machines = result.utilization[result.utilization["kind"] == "machine"]
    shares = shown_utilization(machines)
    lowest, highest = percent(shares.min(), 0), percent(shares.max(), 0)
    remark = "on every machine" if lowest == highest else f"mean; range {lowest} to {highest}"
    if OPEN_UTILIZATION in machines:
        remark = f"of open hours; {percent(machines['utilization'].mean())} of the makespan"
    return Headline("Machine utilization", percent(shares.mean()), remark)


def _tool_changes(result: Result) -> Iterator[Headline]:
    if (records := result.schedule.tool_records) is not None:
        renewals = result.totals.get("tool_renewals")
        remarks = [] if renewals is None else [f"plus {counted(renewals, 'renewal')}"]
        if preloaded := sum(record.action == "preloaded" for record in records):
            remarks.append(f"{counted(preloaded, 'tool')} preloaded")
        yield Headline("Tool changes", number(result.totals["tool_changes"]), "; ".join(remarks))


def _unmanned(result: Result) -> Iterator[Headline]:
    if len(result.unmanned):
        time, processing = result.totals["unmanned_time"], result.unmanned["processing"].sum()
        remark = f"{percent(time / (processing or 1), 0)} of all processing"
        remark += mean_remark(result, "unmanned")
        yield Headline("Unmanned work", duration(time, result.scenario.settings.time_unit), remark)


def interval_text(interval: Interval) -> str:
    """Such as: 95% confidence interval 16.2 to 17.9."""
    return f"95% confidence interval {number(interval.low)} to {number(interval.high)}"


def _makespan_remark(result: Result) -> str:
    planned, search = result.planned_makespan, result.plan.search
    sample = "first replication" if result.replications else "one stochastic run"
    remarks = [sample] * result.scenario.is_stochastic
    if planned is not None and search and search.assumed_ideal:
        remarks.append(f"planned {number(planned)} under the paper's assumptions")
    elif planned is not None and result.objective == "makespan" and planned < result.lower_bound:
        remarks.append(f"planned {number(planned)} under other assumptions")
    elif planned is not None:
        remarks.append("as planned" if planned == result.makespan else f"planned {number(planned)}")
    return "; ".join(remarks)


def _verdict(result: Result) -> Headline:
    if result.verified:
        return Headline("Verified", "yes", "all constraints are satisfied", "good")
    return Headline("Verified", "NO", counted(len(result.violations), "violation"), "bad")


def warnings_of(result: Result) -> Iterator[str]:
    """Violations and notes that qualify the results."""
    for violation in result.violations[:MAX_VIOLATIONS]:
        yield f"Violation: {violation}"
    if (more := len(result.violations) - MAX_VIOLATIONS) > 0:
        yield f"... and {more:,} more."
    if result.plan.search and result.plan.search.interrupted:
        yield "The search was interrupted; this is the best plan found so far."
    yield from result.schedule.notes


def flow_facts(result: Result) -> dict[str, str]:
    """Throughput, moves and lateness."""
    totals, unit = result.totals, result.scenario.settings.time_unit
    moves = ["part_moves", "tool_moves"]
    if not result.scenario.shop.tools:
        moves.remove("tool_moves")
    elif result.schedule.tool_records is None:  # otherwise they are a headline
        moves.append("tool_changes")
    mean_flow = duration(totals["flow_time"] / max(len(result.parts), 1), unit)
    facts = {
        "Throughput": _throughput(totals["throughput"], unit),
        "Mean flow time": mean_flow,
        "Moves": ", ".join(counted(totals[key], key[:-1].replace("_", " ")) for key in moves),
    }
    shop = result.scenario.shop
    for name, fleet in (("part", shop.part_fleet), ("tool", shop.tool_fleet)):
        if fleet.size is None and (peak := totals[f"peak_{name}_trips"]):
            facts[f"{name.title()} AGVs"] = f"unlimited; at most {peak:,} in use at once"
    if with_due_date := int(result.parts["due"].notna().sum()):
        facts["Due dates"] = (
            f"{totals['late_parts']:,} of {counted(with_due_date, 'part')} late, "
            f"total tardiness {duration(totals['tardiness'], unit)}"
        )
    return facts


def _throughput(rate: float, unit: str) -> str:
    """A rate per minute or second is tiny, so it is given per hour."""
    if unit in PER_HOUR:
        return f"{number(rate * PER_HOUR[unit])} parts per hour"
    return f"{number(rate)} parts per {unit or 'time unit'}"


def search_facts(result: Result) -> dict[str, str]:
    """How the plan was found, and the seed."""
    facts = {}
    if search := result.plan.search:
        effort = f"{counted(search.iterations, 'iteration')} in {search.seconds:.1f} s"
        facts["Search"] = f"{search.solver}, {effort}"
    if len(values := list(result.seed_values.values())) > 1:
        facts["Seeds"] = (
            f"{len(values)} tried: best {number(min(values))}, "
            f"mean {number(sum(values) / len(values))}, worst {number(max(values))}"
        )
    return facts | {"Seed": str(result.seed)}


def provenance(result: Result) -> dict[str, str]:
    """The settings, seed, version and command that repeat the run."""
    return {
        "Settings": settings_of(result.scenario),
        **search_facts(result),
        "Version": f"fmssim {result.version}",
        "Command": result.command or "none (run from Python)",
    }


def settings_of(scenario: Scenario) -> str:
    """A line for each key that differs from its default."""
    lines = [f"{key} = {_setting(key, value)}" for key, value in scenario.lifted().items()]
    return "\n".join(lines) or "all at their defaults"


def _setting(key: str, value: object) -> str:
    if isinstance(value, dict) and key == "tooling.kits":
        return f"a table of {counted(len(value), 'kit')}"
    if isinstance(value, dict) and "families" in value:
        return f"a table of {len(value['families']):,} families"
    if isinstance(value, dict) and "paths" in value:
        return f"a table of {counted(len(value['paths']), 'path')}"
    if key == "orders" and isinstance(value, list | tuple):
        return f"a table of {counted(len(value), 'line')}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict) and "stations" in value:
        return f"a table of {counted(len(value['stations']), 'station')}"
    whole = isinstance(value, float) and value.is_integer()
    return f"{value:.0f}" if whole else json.dumps(value, ensure_ascii=False, default=str)
