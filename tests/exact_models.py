"""The exact models run in the test's own process, with no bound and no plan to lean on."""

from fmssim.analysis import totals, verify
from fmssim.planning.exact.task import Start, Task
from fmssim.planning.exact.timing import horizon_of
from fmssim.planning.feasibility import usable_options
from fmssim.simulation import simulate


def task_for(scenario, plan=None):
    """What a model is given, to start from nothing or from this plan."""
    shop, start = scenario.shop, None
    if plan:
        records = simulate(scenario, plan).operation_records
        began = {(record.part, record.operation): record.setup_start for record in records}
        start = Start(plan, ticks_of(scenario, plan), [began[key] for key in shop.operation_index])
    usable = usable_options(shop)
    return Task(shop, usable, horizon_of(shop, usable, start), start)


def findings_of(solver, scenario, plan=None):
    findings = []
    solver.prove(task_for(scenario, plan), findings.append)
    return findings


def ticks_of(scenario, plan):
    """The objective of a plan that is simulated, as it stands, and verified."""
    schedule = simulate(scenario, plan)
    assert not verify(scenario, schedule)
    assert not schedule.notes
    return round(totals(scenario, schedule)["value"] * scenario.shop.resolution)


def proved_optimum(solver, scenario, plan=None):
    """The optimum in ticks, or None. Every plan and every bound on the way is checked."""
    findings = findings_of(solver, scenario, plan)
    values = [ticks_of(scenario, plan)] if plan else []
    for finding in findings:
        if finding.plan:
            values.append(ticks_of(scenario, finding.plan))
            assert values[-1] <= finding.value
    if not values:
        assert findings[-1].bound == float("inf")
        return None
    assert findings[-1].bound == max(finding.bound for finding in findings) == min(values)
    return min(values)
