"""What changeovers, operators, fixtures and places cost, as text for the terminal and the page."""

from fmssim.experiments.result import Result
from fmssim.report.text.wording import duration, number, percent

PART_WAITS = "Parts' waits"
MACHINE_FIGURES = {
    "changeover": "Changeovers",
    "waiting_for_operator": "No operator",
    "blocked": "Blocked",
}
PART_FIGURES = {
    "waiting_for_operator": "for an operator",
    "waiting_for_fixture": "for a fixture",
    "waiting_for_room": "for room",
    "in_store": "in the store",
}


def floor_facts(result: Result) -> dict[str, str]:
    """A line for each rule that is in force."""
    unit, facts = result.scenario.settings.time_unit, {}
    whole, which = result.makespan * len(result.scenario.shop.machines), "time"
    if "closed" in result.utilization:
        whole, which = whole - result.utilization["closed"].sum(), "open hours"
    for figure, name in MACHINE_FIGURES.items():
        if (time := result.totals.get(f"{figure}_time")) is not None:
            share = f"{percent(time / (whole or 1))} of the machines' {which}"
            facts[name] = f"{duration(time, unit)}, {share}{mean_remark(result, figure)}"
    if len(operators := result.utilization[result.utilization["kind"] == "operator"]):
        there = result.makespan * len(operators) - operators["away"].sum()
        working = result.makespan * operators["utilization"].sum()
        facts["Operators busy"] = (
            f"{percent(working / (there or 1))} of the time that they are there"
        )
    if waits := [
        f"{duration(result.parts[figure].sum(), unit)} {words}"
        for figure, words in PART_FIGURES.items()
        if figure in result.parts
    ]:
        facts[PART_WAITS] = f"in all, {', '.join(waits)}"
    return facts


def mean_remark(result: Result, figure: str) -> str:
    """The mean of the machines' total over the replications, if there are any."""
    rows = result.replications.times.to_numpy().tolist() if result.replications else []
    for *key, mean, _, high in rows:
        if key == ["total", "machines", figure]:
            return f"; all runs {number(mean)} ±{number(high - mean)}"
    return ""
