"""The sentences about the best addition, and about the baskets for a budget."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from fmssim.experiments.advice.result import Advice
from fmssim.experiments.advice.wording import amount, counted, listed, money

MAX_NAMED = 5


def first_choice(advice: Advice) -> Iterator[str]:
    """The addition with the largest gain (per price, if it has one), or the tied additions."""
    table, choices = advice.additions, list(advice.first_choices)
    priced = "price" in table
    if not choices:
        if priced:
            yield "No single purchase gives a clear gain."
    elif choices[1:]:
        rest = [f"{len(choices) - MAX_NAMED + 1} others"] if choices[MAX_NAMED:] else []
        named = listed([*choices[: MAX_NAMED - len(rest)], *rest])
        best = "purchases with the best value for money" if priced else "best additions"
        yield f"The {best} cannot be told apart: {named}."
        tied = table[table["change"].isin(choices)]
        if priced and (tied["price"][tied["verdict"] != "gain"] < tied["price"].iloc[0]).any():
            yield (
                "The first gives a clear gain. Some of the others do not, but they are so cheap "
                "that a gain too small to measure would make them better value."
            )
    elif priced:
        yield f"The best value for money is {choices[0]}."
    elif (table["verdict"] == "gain").sum() > 1:
        yield f"The best addition is {choices[0]}."


def baskets(advice: Advice) -> Iterator[str]:
    assert advice.budget is not None
    table, budget = advice.baskets, f"a budget of {money(advice.budget)}"
    best, present = table.to_dict("records")[-1], amount(advice.scenario, advice.value)
    now = f"the {advice.scenario.objective_label} is {present}"
    if len(table) == 1:
        yield f"For {budget}, no basket (set of purchases) was found that helps; {now}."
    elif not (table["verdict"] == "gain").any():
        yield f"For {budget}, no basket (set of purchases) gives a clear gain; {now}."
        yield f"The best basket found is {best['change']}. It {_cost_and_gain(advice, best)}."
    else:
        yield f"For {budget}, the best basket (set of purchases) found is {best['change']}."
        yield f"It {_cost_and_gain(advice, best)}. With no purchase, {now}."
        yield from _ties(advice, best)
    yield from _coverage(advice)


def saving(advice: Advice, row: Mapping[Any, Any]) -> str:
    """The gain of an addition or a basket, as a phrase that starts with "saves"."""
    text = f"saves {amount(advice.scenario, row['gain'])}"
    text += f" ({row['share']:.1%})" if pd.notna(row["share"]) else ""
    if "chance_gain" in row:
        mean = amount(advice.scenario, row["chance_gain"])
        text += f" at nominal times and {mean} on average over the replications"
    return text


def _cost_and_gain(advice: Advice, row: Mapping[Any, Any]) -> str:
    return f"costs {money(row['cost'])} and {saving(advice, row)}"


def _ties(advice: Advice, best: Mapping[Any, Any]) -> Iterator[str]:
    if not (ties := advice.tied_baskets.to_dict("records")):
        return
    noise = f"; the variation between seeds is {amount(advice.scenario, advice.noise)}"
    others = counted(len(ties), "other basket")
    yield f"This basket cannot be told apart from {others}{noise if advice.noise else ''}."
    if ties[0]["cost"] <= best["cost"]:
        which = "The cheapest of them" if ties[1:] else "The other basket"
        yield f"{which} is {ties[0]['change']}. It {_cost_and_gain(advice, ties[0])}."
    if advice.basket_trials and (shared := advice.basket_trials.shared):
        yield f"{'All of them' if ties[1:] else 'Both'} include {shared}."


def _coverage(advice: Advice) -> Iterator[str]:
    trials = advice.basket_trials
    assert trials
    if trials.worse_on_average:
        yield (
            f"The table omits {counted(trials.worse_on_average, 'basket')} that did better than "
            "a cheaper basket at nominal times, but worse on average over the replications."
        )
    if trials.baskets == 1:
        yield "No purchase that could help is available within the budget."
        return
    known = "many" if trials.baskets is None else f"{trials.baskets:,}"
    searched = f"{trials.searched:,} {'was' if trials.searched == 1 else 'were'} searched"
    bound = f", and the lower bound ruled out {trials.ruled_out:,}" if trials.ruled_out else ""
    yield f"Of the {known} baskets within the budget, {searched}{bound}."
    if trials.baskets is None or trials.searched + trials.ruled_out < trials.baskets:
        yield "The others were not tried, and one of them may be as good or better."
