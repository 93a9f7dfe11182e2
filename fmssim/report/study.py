"""The study in the terminal, and as charts and a page."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import cast

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from rich.console import Console
from rich.text import Text

from fmssim.experiments.study.result import SOLVERS, Study
from fmssim.experiments.study.shapes import FIGURES, SHAPES
from fmssim.report.colophon import experiment_footer
from fmssim.report.figures import save_figure
from fmssim.report.gantt import plot_gantt
from fmssim.report.page import Block, Section, Table, write_page
from fmssim.report.study_charts import plot_fitness, plot_gaps, plot_leads, plot_policies
from fmssim.report.study_findings import MEASURE_NAMES, findings
from fmssim.report.terminal import frame_table

HEADINGS = {
    "solvers": "Table 4: three solvers",
    "curves": "Fitness by generation",
    "example": "The paper's example",
    "policies": "The three policies",
    "travel": "When tools take time to move",
    "unchecked": "What cannot be checked",
}
# Each chart's file name, its topic, and what draws it.
CHARTS: dict[str, tuple[str, Callable[[Study], Axes]]] = {
    "table4": ("solvers", plot_gaps),
    **{f"figure{n}": ("curves", partial(plot_fitness, figure=n)) for n in FIGURES},
    "gantt": ("example", lambda study: plot_gantt(*study.example)),
    "policies": ("policies", plot_policies),
    "travel": ("travel", plot_leads),
}
SHORT_NAMES = {"milp": "B&B", "ea": "EA", "memetic": "memetic"}


def print_study(study: Study, console: Console) -> None:
    """The findings under their headings, each with its main table."""
    tables = _tables(study)
    for topic, sentences in findings(study).items():
        console.print(Text(HEADINGS[topic], style="bold"))
        console.print("\n".join(sentences), end="\n\n")
        for table in tables.get(topic, [])[:1]:
            console.print(frame_table(table.frame, shares=table.shares))
            console.print()
    console.print(f"Seed {study.seed}; {study.method}.")


def write_study(study: Study, folder: Path, image_format: str) -> None:
    """Write each of the `CHARTS`, and study.html."""
    sentences = findings(study)
    blocks: dict[str, list[Block]] = {topic: list(sentences[topic]) for topic in HEADINGS}
    for name, (topic, plot) in CHARTS.items():
        figure = cast(Figure, plot(study).figure)
        save_figure(figure, folder / f"{name}.{image_format}")
        blocks[topic].append(figure)
    for topic, tables in _tables(study).items():
        blocks[topic] += tables
    write_page(
        folder / "study.html",
        "The paper's experiment",
        [sentences[topic][0] for topic in ("solvers", "policies", "travel")],
        [Section(heading, blocks[topic]) for topic, heading in HEADINGS.items()],
        {"Method": study.method}
        | experiment_footer({}, f"from {study.seed}", study.version, study.command),
        subtitle="Jahromi, Tavakkoli-Moghaddam, Makui and Saghaei (2016), on generated instances",
    )


def _tables(study: Study) -> dict[str, list[Table]]:
    savings = study.savings.replace({"measure": MEASURE_NAMES})
    return {
        "solvers": [_table4(study), _printed_table4(study)],
        "policies": [
            Table(_readable(study.policies), "Idle time is for a machine, and waiting for a part."),
            Table(
                _readable(savings),
                "What the dynamic policy saves, paired by instance, with 95% intervals.",
                ["share"],
            ),
        ],
        "travel": [
            Table(
                _readable(study.travel),
                "The share of part movement's makespan that the dynamic policy saves.",
                ["lead", "least", "greatest"],
            )
        ],
    }


def _table4(study: Study) -> Table:
    names = {"shape": "shape", "bound": "bound", "best": "best"}
    for solver in SOLVERS:
        short = SHORT_NAMES[solver]
        names |= {solver: short, f"{solver}_gap": f"{short} gap", f"{solver}_seconds": f"{short} s"}
    table = study.table4[list(names)].round(dict.fromkeys(SOLVERS, 1)).rename(columns=names)
    seconds = [name for name in names.values() if name.endswith(" s")]
    return Table(
        table.round(dict.fromkeys(seconds, 2)),
        "Mean makespan, gap to the best found, and seconds. B&B is branch and bound.",
        [name for name in names.values() if name.endswith(" gap")],
    )


def _printed_table4(study: Study) -> Table:
    rows = [SHAPES[name] for name in study.table4["shape"]]
    names = ["shape", "notation", "EA", "EA s", "B&B", "B&B s"]
    return Table(pd.DataFrame(rows, columns=names), "The paper's figures, on its own instances.")


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: MEASURE_NAMES.get(name, name.replace("_", " ")))
