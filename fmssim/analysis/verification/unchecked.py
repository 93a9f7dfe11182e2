"""The constraints that the verifier cannot check in full, because a schedule omits data."""

from collections.abc import Iterator

from fmssim.analysis.timeline import stochastic
from fmssim.analysis.timeline.loading.decision import decide_loading
from fmssim.analysis.timeline.preloading import assume_preloading, has_unknown_start
from fmssim.analysis.timeline.setups import assume_shortest_setups, setup_tasks
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import counted, listed
from fmssim.analysis.verification.unchecked_floor import floor_rules
from fmssim.model.collector import collector_paused
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.schedule import Schedule


@collector_paused()
def unchecked(scenario: Scenario, schedule: Schedule) -> list[str]:
    """A sentence for each constraint of this scenario that could be checked only in part."""
    timeline = Timeline(scenario, schedule)
    assume_preloading(timeline)
    kinds = _facts, _transport_rules, _tool_rules, _loading_rules, _stochastic_rules, floor_rules
    return [sentence for rules in kinds for sentence in rules(timeline)]


def _facts(timeline: Timeline) -> Iterator[str]:
    if facts := len(timeline.operations) - len(timeline.planned):
        taken = "was taken as given" if facts == 1 else "were taken as given"
        yield (
            f"{counted(facts, 'operation')} began before {timeline.when(timeline.now)} and "
            f"{taken}: work that began earlier was checked only for being possible."
        )
    elif any(trip.fact for trip in timeline.trips) or timeline.unused_changeovers:
        yield f"The work that began before {timeline.when(timeline.now)} was taken as given."


def _transport_rules(timeline: Timeline) -> Iterator[str]:
    driving = {name: fleet for name, fleet in timeline.fleets.items() if not fleet.instant}
    if not any(operation.tools for operation in timeline.operations):
        driving.pop("tool", None)
    if timeline.lists_trips or not driving:
        return
    yield "No trips are listed, so the only check was that there is time for each trip."
    if limited := [f"{name} AGVs" for name, fleet in driving.items() if fleet.size]:
        yield (
            f"Whether the {listed(limited)} can make all the trips, including empty ones, was "
            "not checked, only that there are no more simultaneous trips than vehicles."
        )
    if "part" in driving and timeline.shop.return_parts:
        yield "No returns to LU are listed, so the makespan does not include them."
    if "part" in driving and timeline.shop.pallets:
        yield "Pallets were counted as if each part were picked up as late as possible."
    if "part" in driving and timeline.shop.resources_of(ResourceKind.FIXTURE):
        yield "Fixtures were counted as if each part were picked up as late as possible."


def _tool_rules(timeline: Timeline) -> Iterator[str]:
    shop = timeline.shop
    tools_travel = not shop.tool_fleet.instant
    tooling, unnamed = timeline.tooling, sorted(timeline.operation_usage.with_unknown_units)
    names = {tool: shop.resources[tool].name for tool in unnamed}
    machines = range(len(shop.machines))
    changes = (tooling.change_time(machine, tool) for tool in unnamed for machine in machines)
    if unnamed and (tools_travel or any(changes)):
        yield (
            f"The copies of {listed(list(names.values()))} are not assigned, so the travel "
            "and the tool changes of each copy were not checked, only that no more copies are in "
            "use than exist."
        )
    uses = (use for operation in timeline.operations for use in operation.tools)
    if tools_travel and any(use.unit and has_unknown_start(timeline, use) for use in uses):
        yield "Some copies can be preloaded on any machine, so their first trips were not checked."
    if wearing := [names[tool] for tool in unnamed if tool in tooling.life]:
        yield (
            f"The life of {listed(wearing)} was checked only for all copies together, "
            "because the copies are not assigned."
        )
    if timeline.has_unknown_order and (
        tools_travel or any(any(setup_tasks(timeline, one)) for one in timeline.operations)
    ):
        yield (
            "Some operations of zero length are simultaneous, so the setups and tool trips that "
            "depend on their order were not checked."
        )


def _loading_rules(timeline: Timeline) -> Iterator[str]:
    if timeline.lists_tools or not timeline.tooling.has_choice:
        return
    work = "tool changes and renewals" if timeline.tooling.life else "tool changes"
    yield f"No {work} are listed, so the only check was that some choice of them fits the times."
    assume_shortest_setups(timeline)
    if undecided := sorted(decide_loading(timeline).undecided):
        machines = listed([timeline.shop.machines[machine] for machine in undecided])
        yield (
            f"For {machines} there were too many choices to try. None of those tried fits, but "
            "another may. List the tool records for a full check."
        )


def _stochastic_rules(timeline: Timeline) -> Iterator[str]:
    drawn = all(operation.record.drawn is not None for operation in timeline.planned)
    if stochastic.processing_varies(timeline) and not drawn:
        yield "Processing times are stochastic and none were recorded, so they were not checked."
    planned = (trip for trip in timeline.trips if not trip.fact)
    drives = (trip for trip in planned if not timeline.fleets[trip.record.fleet].instant)
    drawn = timeline.lists_trips and all(trip.record.drawn is not None for trip in drives)
    driving = not all(fleet.instant for fleet in timeline.fleets.values())
    if stochastic.travel_varies(timeline) and driving and not drawn:
        yield "Travel times are stochastic and none were recorded, so they were not checked."
    if stochastic.machines_with_unknown_breakdowns(timeline):
        yield "No breakdowns are listed, so operations that last too long were assumed to have one."
