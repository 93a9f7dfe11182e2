"""Advice in the terminal, and the topics and tables that its page shares."""

import math

import pandas as pd
from rich.console import Console
from rich.text import Text

from fmssim.experiments.advice.result import Advice
from fmssim.experiments.advice.wording import step_label
from fmssim.report.text.terminal import frame_table
from fmssim.report.text.wording import number, printable

# Each topic's heading, and the name of its table.
TOPICS = {
    "baskets": ("What to buy", "baskets"),
    "assumptions": ("What the assumptions cost", "assumptions"),
    "bottleneck": ("The bottleneck", "critical_path"),
    "additions": ("What to add", "additions"),
    "removals": ("What could be removed", "removals"),
    "fleets": ("How many vehicles", "fleets"),
    "slots": ("How many magazine slots", "slots"),
    "left_out": ("What is not modelled", ""),
}
MAX_SETTINGS_SHOWN = 200  # characters; a set of many tools has a key for each
CI_LOW, CI_HIGH = "95% CI low", "95% CI high"
HEADINGS = {
    "chance_gain": "stochastic gain",
    "chance_cost": "stochastic cost",
    "chance_low": CI_LOW,
    "chance_high": CI_HIGH,
    "gain_left": "further gain possible",
    "set": "settings",
}
SHARES = ("share", HEADINGS["gain_left"])


def print_advice(advice: Advice, console: Console) -> None:
    """The sentences under their headings, with the tables of costs and gains."""
    for topic in advice.sentences:
        heading, name = TOPICS[topic]
        console.print(Text(heading, style="bold"))
        for sentence in advice.sentences[topic]:
            console.print(printable(sentence))
        with_table = topic in ("baskets", "assumptions", "additions", "slots")
        if with_table and len(table := shown_table(advice, name)):
            console.print()
            wide = [CI_LOW, CI_HIGH] if "price" in advice.additions else []
            table = table.drop(columns=["settings", *wide], errors="ignore")
            console.print(frame_table(table, shares=SHARES))
        console.print()
    console.print(f"Seed {advice.seed}; {advice.method}.")


def shown_table(advice: Advice, name: str) -> pd.DataFrame:
    """One of the advice's tables, with readable column headings."""
    table = flat_table(advice.tables[name])
    if "name" in table and "cost" in table:
        table = table.drop(columns="name")
        table.insert(0, "basket", range(len(table)))
    if "step" in table:
        table = table.assign(step=table["step"].map(step_label))
    if "gain_per_price" in table:
        unit = 10 ** round(math.log10(table["price"].max() or 1))
        table = table.assign(gain_per_price=table["gain_per_price"].astype(float) * unit)
        table = table.rename(columns={"gain_per_price": f"gain per {number(unit)}"})
    if advice.objective == "makespan" and "makespan" in table:
        table = table.drop(columns="makespan")
    if "set" in table:
        table = table.drop(columns="set").assign(set=list(map(_shortened, table["set"])))
    table = table.rename(columns=HEADINGS | {"value": advice.objective})
    return table.rename(columns=lambda column: column.replace("_", " ").replace("agv", "AGV"))


def flat_table(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its `settings` as the text `set`, as the additions have them."""
    if "settings" not in table:
        return table
    texts = [" ".join(f"{key}={units}" for key, units in own.items()) for own in table["settings"]]
    return table.drop(columns="settings").assign(set=texts)


def _shortened(settings: str) -> str:
    if len(settings) <= MAX_SETTINGS_SHOWN:
        return settings
    return f"{settings[:MAX_SETTINGS_SHOWN].rpartition(' ')[0]} ... (all are in advice.json)"
