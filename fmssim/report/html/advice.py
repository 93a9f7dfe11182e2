"""advice.html."""

from pathlib import Path

import pandas as pd
from markupsafe import Markup

from fmssim.experiments.advice.result import Advice
from fmssim.report.charts.advice import (
    CURVE_BARS,
    MAX_BARS,
    figure_height,
    plot_additions,
    plot_assumptions,
    plot_fleets,
    plot_slots,
)
from fmssim.report.charts.advice_baskets import plot_baskets
from fmssim.report.charts.figures import new_figure
from fmssim.report.html.footer import experiment_footer
from fmssim.report.html.page import Block, PageSection, write_page
from fmssim.report.text.advice import SHARES, TOPICS, shown_table
from fmssim.report.text.wording import (
    AGV_NOTE,
    CaptionedTable,
    Headline,
    duration,
    number,
    with_unit,
)

NOTES = {
    "assumptions": "The paper's ideal is the model of Jahromi et al. (2016), in which travel and "
    "setups take no time and only machines and tools are scarce. Each step adds one feature of "
    "this scenario, so its cost depends on the steps before it.",
    "additions": "Each addition is tried alone. A gain counts as clear only if it exceeds the "
    "search noise (the variation between seeds), or if a lower bound proves it.",
}


def write_advice_page(advice: Advice, path: Path) -> None:
    """Write each topic's sentences, chart and table."""
    scenario, sentences = advice.scenario, advice.sentences
    topics = [
        t for t in ("baskets", "assumptions", "additions", "fleets", "slots") if t in sentences
    ]
    warnings = [PageSection("Warnings", [list(advice.warnings)])] if advice.warnings else []
    subtitle = "What each assumption costs, and what to buy"
    if advice.budget is not None:
        subtitle = f"What to buy with a budget of {number(advice.budget)}"
    write_page(
        path,
        scenario.name or "Advice",
        [sentences[topic][0] for topic in topics],
        [PageSection(TOPICS[topic][0], _blocks(advice, topic)) for topic in sentences] + warnings,
        {"Method": advice.method}
        | experiment_footer(
            scenario.lifted(), f"from {advice.seed}", advice.version, advice.command
        ),
        subtitle=subtitle + AGV_NOTE * ("AGV" in str(advice)),
        headlines=_headlines(advice),
    )


def _headlines(advice: Advice) -> list[Headline]:
    unit, name = advice.scenario.value_unit, advice.scenario.objective_label
    present = Headline(
        name.capitalize(), duration(advice.value, unit), "best plan, at nominal times"
    )
    noise = Headline("Search noise", duration(advice.noise, unit), "variation between seeds")
    if advice.budget is not None:
        best = advice.baskets.iloc[-1]
        return [
            present._replace(remark="with no purchase, at nominal times"),
            Headline(
                "Best result found", duration(best["value"], unit), "with purchases; verified"
            ),
            Headline(
                "Cost of the purchases", number(best["cost"]), f"budget: {number(advice.budget)}"
            ),
            noise,
        ]
    ideal, last = advice.assumptions["value"].iloc[[0, -1]]
    mean = Headline("Stochastic mean", duration(last, unit), "of the same plan")
    return [
        present,
        *([mean] if advice.scenario.is_stochastic else []),
        Headline("The paper's ideal", duration(ideal, unit), "no travel or setup times"),
        _first_choice(advice),
        noise,
    ]


def _first_choice(advice: Advice) -> Headline:
    title = "Best gain for its price" if "price" in advice.additions else "Largest clear gain"
    if not advice.first_choices:
        return Headline(title, "none", "no single addition clearly helps")
    first, *others = advice.first_choices
    gain = duration(advice.additions["gain"].iloc[0], advice.scenario.value_unit)
    return Headline(title, gain, first + (f"; tied with {len(others)} more" if others else ""))


def _blocks(advice: Advice, topic: str) -> list[Block]:
    blocks: list[Block] = [" ".join(advice.sentences[topic])]
    if topic in NOTES:
        blocks.append(Markup('<p class="hint">{}</p>').format(NOTES[topic]))
    name = TOPICS[topic][1]
    if not name or (table := shown_table(advice, name)).empty:
        return blocks
    charts = {
        "baskets": (plot_baskets, CURVE_BARS),
        "assumptions": (plot_assumptions, len(table) + 1),
        "additions": (plot_additions, min(len(table), MAX_BARS)),
        "fleets": (plot_fleets, 6),
        "slots": (plot_slots, 6),
    }
    if topic in charts:
        plot, bars = charts[topic]
        figure, (axes,) = new_figure(6.4, figure_height(bars))
        plot(advice, axes)
        blocks.append(figure)
    if topic != "baskets":
        return [*blocks, _table(advice, table)]
    blocks += [
        _table(advice, table, "The best set of purchases (basket) for each amount of money"),
        "Basket N is saved as the scenario basket-N.toml and the verified result basket-N.json.",
    ]
    if len(ties := shown_table(advice, "tied_baskets")):
        blocks.append(_table(advice, ties, "Baskets that cannot be told apart from the best"))
    return blocks


def _table(advice: Advice, table: pd.DataFrame, caption: str = "") -> CaptionedTable:
    """The headings are capitalized, and the objective's has its unit."""
    titles = {name: name[0].upper() + name[1:] for name in table.columns}
    measure = next((name for name in ("gain", "cost") if name in table), None)
    titles["share"] = f"Relative {measure}" if measure else "Share of the critical path"
    label = advice.scenario.objective_label.capitalize()
    titles[advice.objective] = with_unit(label, advice.scenario.value_unit)
    shares = [titles[name] for name in SHARES if name in titles]
    return CaptionedTable(table.rename(columns=titles), caption, shares)
