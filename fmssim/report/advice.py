"""Advice in the terminal and as a page."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from rich.console import Console
from rich.text import Text

from fmssim.experiments.advice.result import Advice
from fmssim.report.advice_charts import MAX_BARS, plot_additions, plot_assumptions, plot_fleets
from fmssim.report.colophon import experiment_footer
from fmssim.report.figures import new_figure, save_figure
from fmssim.report.page import Block, Headline, Section, Table, write_page
from fmssim.report.terminal import frame_table
from fmssim.report.wording import duration, printable

# Each topic's heading, and the name of its table.
TOPICS = {
    "assumptions": ("What the assumptions cost", "assumptions"),
    "bottleneck": ("The bottleneck", "critical_path"),
    "additions": ("What to add", "additions"),
    "removals": ("What could go", "removals"),
    "fleets": ("How many vehicles", "fleets"),
    "left_out": ("What the model leaves out", ""),
}
SHARES = ("share", "gain left")


def print_advice(advice: Advice, console: Console) -> None:
    """The sentences under their headings, with the tables of costs and gains."""
    for topic, (heading, name) in TOPICS.items():
        console.print(Text(heading, style="bold"))
        for sentence in advice.sentences[topic]:
            console.print(printable(sentence))
        if topic in ("assumptions", "additions") and len(table := _shown(advice, name)):
            console.print()
            console.print(frame_table(table.drop(columns="set", errors="ignore"), shares=SHARES))
        console.print()
    console.print(f"Seed {advice.seed}; {advice.method}.")


def write_advice(advice: Advice, page: Path, image: Path) -> None:
    """Write the page, and its two main charts as one image."""
    bars = max(len(advice.assumptions) + 1, min(len(advice.additions), MAX_BARS))
    figure, (left, right) = new_figure(11, _height(bars), columns=2)
    plot_assumptions(advice, left)
    plot_additions(advice, right)
    save_figure(figure, image)
    scenario = advice.scenario
    write_page(
        page,
        scenario.name or "Advice",
        [advice.sentences[topic][0] for topic in ("assumptions", "additions", "fleets")],
        [Section(heading, _blocks(advice, topic)) for topic, (heading, _) in TOPICS.items()],
        {"Method": advice.method}
        | experiment_footer(
            scenario.lifted(), f"from {advice.seed}", advice.version, advice.command
        ),
        subtitle="What each assumption costs, and what to buy",
        headlines=_headlines(advice),
    )


def _headlines(advice: Advice) -> list[Headline]:
    unit, name = advice.scenario.settings.time_unit, advice.objective.replace("-", " ")
    gains = advice.additions[advice.additions["verdict"] == "gain"].head(1).to_dict("records")
    best = [(duration(row["gain"], unit), row["change"]) for row in gains] or [("none", "")]
    ideal, last = advice.assumptions["value"].iloc[[0, -1]]
    mean = Headline("Mean under chance", duration(last, unit), "of that plan")
    return [
        Headline(name.capitalize(), duration(advice.value, unit), "best plan, at nominal times"),
        *([mean] if advice.scenario.is_stochastic else []),
        Headline("The paper's ideal", duration(ideal, unit), "with its assumptions in force"),
        Headline("Largest clear gain", *best[0]),
        Headline("Search noise", duration(advice.noise, unit), "between searches of one setting"),
    ]


def _blocks(advice: Advice, topic: str) -> list[Block]:
    blocks: list[Block] = [" ".join(advice.sentences[topic])]
    name = TOPICS[topic][1]
    if not name or (table := _shown(advice, name)).empty:
        return blocks
    charts = {
        "assumptions": (plot_assumptions, len(table) + 1),
        "additions": (plot_additions, min(len(table), MAX_BARS)),
        "fleets": (plot_fleets, 6),
    }
    if topic in charts:
        blocks.append(_figure(advice, *charts[topic]))
    return [*blocks, Table(table, shares=SHARES)]


def _figure(advice: Advice, plot: Callable[[Advice, Axes], Axes], bars: int) -> Figure:
    figure, (axes,) = new_figure(6.4, _height(bars))
    plot(advice, axes)
    return figure


def _height(bars: int) -> float:
    return 1.2 + 0.36 * max(bars, 2)


def _shown(advice: Advice, name: str) -> pd.DataFrame:
    """A table with its columns as readers name them."""
    table = advice.tables[name]
    if advice.objective == "makespan" and "makespan" in table:
        table = table.drop(columns="makespan")
    table = table.rename(columns={"value": advice.objective})
    return table.rename(columns=lambda column: column.replace("_", " ").replace("agv", "AGV"))
