"""Advice in plain sentences."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from fmssim.analysis.bottlenecks.shares import CLEAR_SHARE, SUBJECTS
from fmssim.experiments.advice import purchase_sentences, tooling_sentences
from fmssim.experiments.advice.result import SMALL_GAIN, Advice
from fmssim.experiments.advice.wording import amount, listed, money
from fmssim.model.scenario.features import Feature

ACTIVITIES = {
    "loaded": "loaded trips",
    "empty": "empty legs",
    "release": "waiting for a release",
    "slack": "waiting for a turn",
    "changeover": "changeovers",
    "away": "waiting for an operator who is away",
}

Row = Mapping[Any, Any]


def explain(advice: Advice, tested: Mapping[tuple[str, str], str]) -> dict[str, list[str]]:
    """The sentences by topic. `tested` names the addition that tests each kind and name."""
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
        yield f"The scenario keeps the paper's assumptions, and its {objective} is {real}."
        return
    mean = " on average" if advice.scenario.is_stochastic else ""
    yield f"Under the paper's assumptions the {objective} is {ideal}; here it is {real}{mean}."
    verbs = ("Time is added by", "Time is saved by")
    if not advice.scenario.shop.objective_kind.is_time:
        verbs = ("It is raised by", "It is lowered by")
    for verdict, verb in zip(("cost", "gain"), verbs, strict=True):
        rows = sorted(_rows_with(steps, verdict), key=lambda row: -abs(row["cost"]))
        if rows:
            parts = (f"{row['step']} ({amount(advice.scenario, abs(row['cost']))})" for row in rows)
            yield f"{verb} {listed(parts)}."
    if unclear := _rows_with(steps, "no clear cost"):
        yield f"There is no clear cost in {listed((row['step'] for row in unclear), 'or')}."


def _bottleneck(advice: Advice, tested: Mapping[tuple[str, str], str]) -> Iterator[str]:
    """The path only suggests a bottleneck, so say whether adding to it confirmed that."""
    found = advice.bottleneck
    if found.activities:
        shares = (f"{s:.0%} {ACTIVITIES.get(kind, kind)}" for kind, s in found.activities.items())
        yield f"The critical path of the best plan is {listed(shares)}."
    change = tested.get((found.kind, found.name))
    gains = [row["change"] for row in _rows_with(advice.additions, "gain")]
    if found.share < CLEAR_SHARE:
        yield found.sentence
    elif change in gains:
        yield found.sentence
        yield f"A trial confirms this: {change} gives a clear gain."
    elif found.kind == "operator-hours" and (hours := _cost_of_hours(advice)):
        yield found.sentence
        saved = amount(advice.scenario, hours)
        yield f"A trial confirms this: operators who are always there save {saved}."
    elif change or (found.kind == "operator-hours" and advice.budget is None):
        name = SUBJECTS[found.kind].format(found.name)
        change = change or "having them always there"
        yield (
            f"The largest share of it, {found.share:.0%}, is due to {name}. But {change} "
            "gives no clear gain, so that is not shown to be the bottleneck."
        )
    else:
        yield found.sentence
        can_be_added = found.kind in ("tool", "machine") or advice.budget is not None
        why = "" if can_be_added else "no setting adds to it, so "
        yield f"That is based on the path alone: {why}it was not tried."
    if advice.objective != "makespan":
        yield f"The path explains the makespan, not the {advice.scenario.objective_label}."


def _cost_of_hours(advice: Advice) -> float:
    """The cost of the operators' hours, if it is clear."""
    steps = _rows_with(advice.assumptions, "cost")
    return next((row["cost"] for row in steps if row["step"] == Feature.OPERATOR_HOURS.label), 0)


def _additions(advice: Advice) -> Iterator[str]:
    yield from purchase_sentences.first_choice(advice)
    for row in _rows_with(advice.additions, "gain"):
        sentence = f"O{row['change'][1:]} saves {amount(advice.scenario, row['gain'])}"
        if pd.notna(row["share"]):
            sentence += f" ({row['share']:.1%})"
        if pd.notna(row.get("price")):
            sentence += f" for {money(row['price'])}"
        if "chance_gain" in row:
            mean = amount(advice.scenario, row["chance_gain"])
            sentence += f", and {mean} on average over the replications"
        yield sentence + ("; it has no price." if pd.isna(row.get("price", 0)) else ".")
    if unclear := _rows_with(advice.additions, "no clear gain"):
        yield f"There is no clear gain from {listed((row['change'] for row in unclear), 'or')}."
    if advice.additions.empty and advice.budget is not None:
        yield "Nothing that has a price can matter."
    elif advice.additions.empty:
        yield "There is nothing to add: no fleet or pallets are limited, and no tool is critical."
    yield from tooling_sentences.tools_added(advice)


def _removals(advice: Advice) -> Iterator[str]:
    free, unclear = (_rows_with(advice.removals, v) for v in ("no cost", "no clear cost"))
    if free:
        yield f"The cell does as well with {listed((row['change'] for row in free), 'or')}."
    if unclear:
        yield f"There is no clear cost in {listed((row['change'] for row in unclear), 'or')}."
    if len(free) + len(unclear) > 1:
        yield "Each was tried on its own, not together with the others."
    if not free and not unclear:
        yield "Nothing was found that could be removed at no cost."
    yield from tooling_sentences.tools_removed(advice)


def _fleets(advice: Advice) -> Iterator[str]:
    if advice.fleets.empty:
        yield "Moving takes no time in this scenario, so the fleets' sizes do not matter."
    elif not advice.smallest_fleets:
        yield f"Unlimited fleets gain {SMALL_GAIN:.0%} or more on every size that was tried."
    else:
        sizes = listed(
            f"{size} {key.removesuffix('_agvs')} AGV{'' if size == 1 else 's'}"
            for key, size in advice.smallest_fleets.items()
        )
        yield f"Beyond {sizes}, more vehicles gain under {SMALL_GAIN:.0%}."
        yield from _sizes_within_noise(advice)


def _sizes_within_noise(advice: Advice) -> Iterator[str]:
    """The sizes that may be enough, if each value may be off by the noise."""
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
        shown = amount(advice.scenario, advice.noise)
        yield f"The search's noise is {shown}, so these cannot be told apart: {listed(ranges)}."


def _left_out(advice: Advice) -> Iterator[str]:
    shop = advice.scenario.shop
    ideals = [] if shop.places else ["buffers have no limit"]
    ideals += ["operators walk in no time"] if shop.operators else []
    yield f"Here {listed([*ideals, 'vehicles never meet in traffic'])}."
    yield (
        "Where that is not so, the real cell is slower, and more pallets or vehicles gain less "
        "than shown."
    )
