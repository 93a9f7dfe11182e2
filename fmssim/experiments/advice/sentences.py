"""The findings of `advise` as sentences."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from fmssim.analysis.bottlenecks.shares import CLEAR_SHARE, SUBJECTS
from fmssim.experiments.advice import purchase_sentences, tooling_sentences
from fmssim.experiments.advice.result import SMALL_GAIN, Advice
from fmssim.experiments.advice.wording import amount, listed, money, step_label
from fmssim.model.scenario.features import Feature

ACTIVITIES = {
    "loaded": "loaded trips",
    "empty": "empty trips",
    "release": "waiting for a release",
    "slack": "waiting to keep the planned sequence",
    "changeover": "changeovers",
    "away": "waiting for an operator who is off shift",
}

Row = Mapping[Any, Any]


def explain(advice: Advice, tested: Mapping[tuple[str, str], str]) -> dict[str, list[str]]:
    """The sentences by topic. `tested` maps a resource's kind and name to its addition."""
    topics = {
        "assumptions": _assumptions(advice),
        "bottleneck": _bottleneck(advice, tested),
        "additions": _additions(advice),
        "removals": _removals(advice),
        "fleets": _fleets(advice),
        **({} if advice.slots.empty else {"slots": tooling_sentences.slots(advice)}),
        "left_out": _left_out(advice),
    }
    if advice.budget is not None:
        kept = ("additions", "bottleneck", "left_out")
        topics = {"baskets": purchase_sentences.baskets(advice)} | {t: topics[t] for t in kept}
    return {topic: list(lines) for topic, lines in topics.items()}


def _rows_with(table: pd.DataFrame, verdict: str) -> list[Row]:
    return [row for row in table.to_dict("records") if row["verdict"] == verdict]


def _assumptions(advice: Advice) -> Iterator[str]:
    steps, objective = advice.assumptions, advice.scenario.objective_label
    ideal, real = (amount(advice.scenario, value) for value in steps["value"].iloc[[0, -1]])
    if len(steps) == 1:
        yield f"The scenario satisfies all the paper's assumptions, and its {objective} is {real}."
        return
    mean = " on average" if advice.scenario.is_stochastic else ""
    yield (
        f"The {objective} is {ideal} under the paper's assumptions, "
        f"and {real}{mean} in this scenario."
    )
    steps = steps.assign(step=steps["step"].map(step_label))
    for verdict, verb in (("cost", "increased"), ("gain", "reduced")):
        rows = sorted(_rows_with(steps, verdict), key=lambda row: -abs(row["cost"]))
        if rows:
            parts = (f"{row['step']} ({amount(advice.scenario, abs(row['cost']))})" for row in rows)
            yield f"The {objective} is {verb} by {listed(parts)}."
    if unclear := _rows_with(steps, "no clear cost"):
        yield f"No clear cost was found for {listed((row['step'] for row in unclear), 'or')}."


def _bottleneck(advice: Advice, tested: Mapping[tuple[str, str], str]) -> Iterator[str]:
    """The critical path only suggests a bottleneck, so say whether adding capacity confirms it."""
    found = advice.bottleneck
    if found.activities:
        shares = (f"{s:.0%} {ACTIVITIES.get(kind, kind)}" for kind, s in found.activities.items())
        yield f"The critical path of the best plan consists of {listed(shares)}."
    change = tested.get((found.kind, found.name))
    gains = [row["change"] for row in _rows_with(advice.additions, "gain")]
    if found.share < CLEAR_SHARE:
        yield found.sentence
    elif change in gains:
        yield found.sentence
        yield f"A test confirms this: {change} gives a clear gain."
    elif found.kind == "operator-hours" and (hours := _cost_of_hours(advice)):
        yield found.sentence
        saved = amount(advice.scenario, hours)
        yield f"A test confirms this: having operators on shift at all times saves {saved}."
    elif change or (found.kind == "operator-hours" and advice.budget is None):
        name = SUBJECTS[found.kind].format(found.name)
        change = change or "having them on shift at all times"
        yield (
            f"The largest part of the path, {found.share:.0%}, is due to {name}. However, {change} "
            "gives no clear gain, so this is not confirmed as the bottleneck."
        )
    else:
        yield found.sentence
        can_be_added = found.kind in ("tool", "machine") or advice.budget is not None
        why = "" if can_be_added else ", because no scenario key adds capacity to it"
        yield f"This is based only on the critical path. It was not tested{why}."
    if advice.objective != "makespan":
        yield f"The critical path explains the makespan, not the {advice.scenario.objective_label}."


def _cost_of_hours(advice: Advice) -> float:
    """The cost of the operators' limited working hours, or 0 if it is not clear."""
    steps = _rows_with(advice.assumptions, "cost")
    return next((row["cost"] for row in steps if row["step"] == Feature.OPERATOR_HOURS.label), 0)


def _additions(advice: Advice) -> Iterator[str]:
    yield from purchase_sentences.first_choice(advice)
    for row in _rows_with(advice.additions, "gain"):
        sentence = f"O{row['change'][1:]} {purchase_sentences.saving(advice, row)}"
        if pd.notna(row.get("price")):
            sentence += f", and costs {money(row['price'])}"
        yield sentence + ("; it has no price." if pd.isna(row.get("price", 0)) else ".")
    if unclear := _rows_with(advice.additions, "no clear gain"):
        yield f"There is no clear gain from {listed((row['change'] for row in unclear), 'or')}."
    if advice.additions.empty and advice.budget is not None:
        yield "None of the resources that have a price can improve the schedule."
    elif advice.additions.empty:
        yield "There is nothing to add: AGVs and pallets are not limiting, and no tool is critical."
    yield from tooling_sentences.tools_added(advice)


def _removals(advice: Advice) -> Iterator[str]:
    free, unclear = (_rows_with(advice.removals, v) for v in ("no cost", "no clear cost"))
    if free:
        yield f"The result is just as good with {listed((row['change'] for row in free), 'or')}."
    if unclear:
        yield f"No clear cost was found for {listed((row['change'] for row in unclear), 'or')}."
    if len(free) + len(unclear) > 1:
        yield "Each removal was tested separately, not in combination with the others."
    if not free and not unclear:
        yield "No resource was found that could be removed at no cost."
    yield from tooling_sentences.tools_removed(advice)


def _fleets(advice: Advice) -> Iterator[str]:
    if advice.fleets.empty:
        yield "Transport takes no time in this scenario, so the fleet sizes do not matter."
    elif not advice.smallest_fleets:
        yield f"Unlimited fleets are at least {SMALL_GAIN:.0%} better than every size tried."
    else:
        sizes = listed(
            f"{size} {key.removesuffix('_agvs')} AGV{'' if size == 1 else 's'}"
            for key, size in advice.smallest_fleets.items()
        )
        yield (
            f"With {sizes}, adding vehicles would improve the {advice.scenario.objective_label} "
            f"by less than {SMALL_GAIN:.0%}."
        )
        yield from _sizes_within_noise(advice)


def _sizes_within_noise(advice: Advice) -> Iterator[str]:
    """The range of sizes that may be sufficient, given the variation between seeds."""
    table, ranges = advice.fleets, []
    noise = advice.noise / (abs(advice.value) or math.inf)
    for key, size in advice.smallest_fleets.items():
        tried = table[table[key] != "unlimited"]
        least = tried[key][tried["gain_left"] < SMALL_GAIN + noise].min()
        sure = tried[key][(tried["gain_left"] < SMALL_GAIN - noise / 2) & (tried[key] >= size)]
        if sure.empty or least < sure.min():
            most = "or more" if sure.empty else f"to {sure.min()}"
            ranges.append(f"{least} {most} {key.removesuffix('_agvs')} AGVs")
    if ranges:
        yield (
            f"The variation between seeds is {amount(advice.scenario, advice.noise)}, "
            f"so these fleet sizes cannot be told apart: {listed(ranges)}."
        )


def _left_out(advice: Advice) -> Iterator[str]:
    shop = advice.scenario.shop
    ideals = [] if shop.places else ["buffers are unlimited"]
    ideals += ["operators need no walking time"] if shop.operators else []
    yield f"The model assumes that {listed([*ideals, 'vehicles are never delayed by traffic'])}."
    yield (
        "If this is not true of the real cell, it will be slower, and more pallets or vehicles "
        "will help less than shown here."
    )
