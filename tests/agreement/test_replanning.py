"""The planner and the simulation go on from a history. The verifier checks the whole schedule."""

from contextlib import suppress

import fmssim
from fmssim import analysis
from fmssim.experiments.replan.joining import whole_schedule
from fmssim.experiments.replan.old_plan import kept_plan, old_rows
from fmssim.model.errors import NoScheduleError
from fmssim.model.record import UNDER_WAY, Record
from fmssim.model.remainder.shop import remainder
from fmssim.model.scenario.features import SIMULATION_ONLY, Feature
from fmssim.model.schedule import OperationRecord, Schedule
from fmssim.planning.construction.dispatch import GENERAL_RULES
from fmssim.planning.decoding.planned_times import decode
from tests.agreement.assertions import assert_verifies
from tests.agreement.examples import ALL_FEATURES, run_examples
from tests.random_cases import (
    AROUND_THE_FLOOR,
    AROUND_TOOLS,
    full_plan,
    random_floor_scenario,
    random_scenario,
    random_tooled_scenario,
)

FEATURES = ALL_FEATURES - {Feature.INITIAL_STATE}


def first_run(rng, features):
    """A random plan's result, and a time during it; or None if the plan cannot be carried out."""
    make, own = rng.choice(
        [
            (random_scenario, features),
            (random_scenario, features),
            (random_floor_scenario, features & AROUND_THE_FLOOR),
            (random_tooled_scenario, features & AROUND_TOOLS),
        ]
    )
    scenario = make(rng, own)
    with suppress(NoScheduleError):
        plan = full_plan(rng, scenario.shop)
        schedule = fmssim.simulate(scenario, plan, seed=rng.randrange(9))
        events = [time for row in schedule.operation_records for time in row[5:8]]
        at = schedule.time(rng.choice([*events, *rng.choices(range(schedule.end + 2), k=20)]))
        return Record(schedule, scenario=scenario, plan=plan), at
    return None


def as_it_really_went(rng, record, at):
    """A plain table of what has begun, where some operations were quicker or began later."""
    schedule, rows = record.schedule, []
    for row in schedule.operation_records:
        start = row.start + rng.choice([0, 0, (row.end - row.start) // 3])
        end = row.end - rng.choice([0, 0, (row.end - start) // 2])
        if schedule.time(row.start) < at:
            start = start if schedule.time(start) < at else row.start
            end = end if schedule.time(end) <= at else UNDER_WAY
            rows.append(OperationRecord(*row[:4], None, None, start, end))
    return Record(Schedule(schedule.resolution, tuple(rows)), "done.csv")


def changed(rng, scenario, at):
    """A machine that is down, more pieces of a product, or fewer."""
    product = rng.choice(scenario.routing.parts)
    down = {"machine": rng.choice(scenario.shop.machines), "start": at, "duration": 9}
    windows = [window.model_dump() for window in scenario.settings.maintenance]
    changes = [
        {"maintenance": [*windows, down | {"pauses": rng.random() < 0.5}]},
        {f"parts.{product}.quantity": 3},
        {f"parts.{name}.quantity": 1 for name in scenario.routing.parts},
    ]
    return scenario.changed(rng.choice(changes))


def goes_on(rng, features):
    if not (found := first_run(rng, features)):
        return None
    (record, at), is_plain = found, rng.random() < 0.4
    scenario = record.scenario
    history = analysis.history(
        scenario, as_it_really_went(rng, record, at) if is_plain else record, at
    )
    if (left := remainder(scenario, history)) is None:
        return None
    options = rng.choice(
        [{"iterations": 2}, {"solver": "rule", "parameters": {"rule": rng.choice(GENERAL_RULES)}}]
    )
    old = kept_plan(left, old_rows(record))
    try:
        plan = fmssim.solve(left, workers=1, start=old and old.plan, **options)
        rest = fmssim.simulate(left, plan)
    except NoScheduleError:
        assert any(own.leaves is not None for own in scenario.shop.operators.hours)
        return None
    assert_verifies(scenario, whole_schedule(history, left.shop, rest))
    if not scenario.features & SIMULATION_ONLY:
        decoded = decode(left.shop, plan)
        for row in rest.operation_records:
            i = left.shop.operation_index[row.part, row.operation]
            assert row[5:8] == (decoded.setup_start[i], decoded.start[i], decoded.end[i]), row
        assert decoded.makespan == rest.end
        assert plan.search.lower_bound <= plan.search.value
    return scenario


def replans(rng, features):
    if not (found := first_run(rng, features)):
        return None
    (record, at), is_changed = found, rng.random() < 0.5
    scenario = changed(rng, record.scenario, at) if is_changed else record.scenario
    try:
        result = fmssim.replan(scenario, record, at, solver="rule", workers=1)
    except NoScheduleError:
        assert is_changed
        return None
    assert result.violations == ()
    assert len(result.utilization) and result.bottleneck
    if not scenario.features & SIMULATION_ONLY:
        assert result.lower_bound <= result.value
        assert result.planned_makespan in (None, result.makespan)
        assert result.plan.search is None or result.plan.search.value == result.value
    if not is_changed:
        old = analysis.totals(scenario, record.schedule)["value"], record.schedule.makespan
        assert (result.value, result.makespan) < old or not result.replanning.moves
        assert (result.value, result.makespan) <= old
    again = fmssim.replan(scenario, result, at + rng.choice([0, 1, 4]), solver="rule", workers=1)
    assert again.violations == ()
    assert (again.value, again.makespan) <= (result.value, result.makespan)
    return scenario


def test_the_rest_is_planned_and_simulated_by_the_rules_given_the_past():
    run_examples(goes_on, 200, FEATURES, in_pairs=False)


def test_a_replan_is_verified_and_never_worse_than_a_plan_that_still_holds():
    run_examples(replans, 60, FEATURES, in_pairs=False)
