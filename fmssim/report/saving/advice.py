"""The folder of advice."""

from collections.abc import Collection
from dataclasses import replace
from operator import itemgetter
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.advice.result import MAX_POINTS, Advice
from fmssim.experiments.saving import result_to_data
from fmssim.formats.output import Output, write_output
from fmssim.report.saving.earlier import EarlierFiles
from fmssim.report.text.advice import flat_table

DOCUMENT, TABLE, PAGE = "advice.json", "advice.csv", "advice.html"
BASKETS = "baskets.csv"
_EARLIER = EarlierFiles(
    DOCUMENT,
    keys=("additions", "sentences"),
    tables={TABLE: itemgetter("additions")},
    page=PAGE,
    charts=["advice"],
)


def advice_output(
    folder: Path, chart_format: str, inputs: Collection[Path] = (), baskets: int = 0
) -> Output:
    """The files of advice with so many baskets. Its journal is not among them."""
    names = [DOCUMENT, TABLE, PAGE, f"advice.{chart_format}", *([BASKETS] if baskets else [])]
    names += [
        f"basket-{number}.{suffix}" for number in range(baskets) for suffix in ("toml", "json")
    ]
    return Output(folder, "advice", names, inputs, _EARLIER)


def check_advice_output(
    folder: Path, chart_format: str, inputs: Collection[Path], has_budget: bool
) -> None:
    """Reject, before the searches, what `save_advice` could reject after them.

    Advice without a budget writes no baskets, but it removes those of earlier advice.
    """
    output = advice_output(folder, chart_format, inputs, MAX_POINTS if has_budget else 0)
    replace(output, names=[*output.names, *output.check()]).check()


def advice_to_data(advice: Advice) -> dict[str, Any]:
    """The object of `--json` and of advice.json."""
    scalars = ("version", "command", "seed", "method", "objective", "makespan", "value", "noise")
    data = {"format": formats.FORMAT} | {name: getattr(advice, name) for name in scalars}
    for name, table in advice.tables.items():
        data[name] = table.astype(object).where(table.notna(), None).to_dict("records")
    if not advice.slots.empty:
        data |= {"smallest_slots": advice.smallest_slots, "fewest_slots": advice.fewest_slots}
    if advice.tool_trials:
        data["tool_trials"] = advice.tool_trials._asdict()
    if advice.basket_trials:
        data |= {"budget": advice.budget, "basket_trials": advice.basket_trials._asdict()}
    data |= {"first_choices": list(advice.first_choices), "warnings": list(advice.warnings)}
    return data | {"smallest_fleets": advice.smallest_fleets, "sentences": advice.sentences}


def save_advice(
    advice: Advice, folder: Path, chart_format: str, inputs: Collection[Path] = ()
) -> None:
    """Write the tables, the chart, the page, and each basket's scenario and result: all or none."""
    from fmssim.report.charts.advice import advice_figure
    from fmssim.report.charts.figures import save_figure
    from fmssim.report.html.advice import write_advice_page

    with write_output(advice_output(folder, chart_format, inputs, len(advice.baskets))) as staging:
        if advice.basket_results:
            formats.write_table(staging / BASKETS, flat_table(advice.baskets))
        for number, result in enumerate(advice.basket_results):
            formats.save_scenario(result.scenario, staging / f"basket-{number}.toml")
            formats.write_document(staging / f"basket-{number}.json", result_to_data(result))
        formats.write_table(staging / TABLE, advice.additions)
        formats.write_document(staging / DOCUMENT, advice_to_data(advice))
        save_figure(advice_figure(advice), staging / f"advice.{chart_format}")
        write_advice_page(advice, staging / PAGE)
