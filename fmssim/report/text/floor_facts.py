"""Time lost to changeovers, operators, fixtures and buffers, as text."""

from fmssim.experiments.result import Result
from fmssim.report.text.wording import duration, number, percent

PART_WAITS = "Part waiting time"
MACHINE_FIGURES = {
    "changeover": "Changeovers",
    "waiting_for_operator": "Waiting for operator",
    "blocked": "Blocked",
}
PART_FIGURES = {
    "waiting_for_operator": "for an operator",
    "waiting_for_fixture": "for a fixture",
    "waiting_for_room": "for buffer space",
    "in_store": "in the central buffer",
}


def floor_facts(result: Result) -> dict[str, str]:
    """A line for each active constraint."""
    unit, facts = result.scenario.settings.time_unit, {}
    whole, which = result.makespan * len(result.scenario.shop.machines), "total machine time"
    if "closed" in result.utilization:
        whole, which = whole - result.utilization["closed"].sum(), "the machines' open hours"
    for figure, name in MACHINE_FIGURES.items():
        if (time := result.totals.get(f"{figure}_time")) is not None:
            share = f"{percent(time / (whole or 1))} of {which}"
            facts[name] = f"{duration(time, unit)}, {share}{mean_remark(result, figure)}"
    if len(operators := result.utilization[result.utilization["kind"] == "operator"]):
        on_shift = result.makespan * len(operators) - operators["away"].sum()
        working = result.makespan * operators["utilization"].sum()
        facts["Operator utilization"] = f"{percent(working / (on_shift or 1))} of time on shift"
    if waits := [
        f"{duration(result.parts[figure].sum(), unit)} {words}"
        for figure, words in PART_FIGURES.items()
        if figure in result.parts
    ]:
        facts[PART_WAITS] = f"{', '.join(waits)} (all parts together)"
    return facts


def mean_remark(result: Result, figure: str) -> str:
    """The mean of the machines' total over the replications, if there are any."""
    rows = result.replications.times.to_numpy().tolist() if result.replications else []
    for *key, mean, _, high in rows:
        if key == ["total", "machines", figure]:
            return f"; mean of all replications {number(mean)} ±{number(high - mean)}"
    return ""
