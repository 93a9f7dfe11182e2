"""The study in the terminal, and the headings and tables that its page shares."""

import pandas as pd
from rich.console import Console
from rich.text import Text

from fmssim.experiments.study.result import SOLVERS, Study
from fmssim.experiments.study.shapes import SHAPES
from fmssim.report.text.study_findings import MEASURE_NAMES, findings
from fmssim.report.text.terminal import frame_table
from fmssim.report.text.wording import CaptionedTable

HEADINGS = {
    "solvers": "Table 4: three solvers",
    "curves": "Fitness by generation",
    "example": "The paper's example",
    "policies": "The three policies",
    "travel": "When tools take time to move",
    "unchecked": "What cannot be reproduced",
}
SHORT_NAMES = {"milp": "B&B", "ea": "EA", "memetic": "memetic"}


def print_study(study: Study, console: Console) -> None:
    """The findings under their headings, each with its main table."""
    tables = study_tables(study)
    for topic, sentences in findings(study).items():
        console.print(Text(HEADINGS[topic], style="bold"))
        console.print("\n".join(sentences), end="\n\n")
        for table in tables.get(topic, [])[:1]:
            console.print(frame_table(table.frame, shares=table.shares))
            console.print()
    console.print(f"Seed {study.seed}; {study.method}.")


def study_tables(study: Study) -> dict[str, list[CaptionedTable]]:
    """The tables of each topic, the main one first."""
    savings = study.savings.replace({"measure": MEASURE_NAMES})
    return {
        "solvers": [_table4(study), _published_table4(study)],
        "policies": [
            CaptionedTable(
                _readable(study.policies), "Idle time is per machine, and waiting time is per part."
            ),
            CaptionedTable(
                _readable(savings),
                "Savings of the dynamic policy, paired by instance, with 95% confidence intervals. "
                "The last two columns are proven limits on the share that optimal plans save.",
                ["share", "at least", "at most"],
            ),
        ],
        "travel": [
            CaptionedTable(
                _readable(study.travel.rename(columns={"lead": "advantage"})),
                "The dynamic policy's reduction in makespan, relative to part movement.",
                ["advantage", "least", "greatest"],
            )
        ],
    }


def _table4(study: Study) -> CaptionedTable:
    names = {"shape": "shape", "bound": "bound", "best": "best"}
    for solver in SOLVERS:
        short = SHORT_NAMES[solver]
        names |= {solver: short, f"{solver}_gap": f"{short} gap", f"{solver}_seconds": f"{short} s"}
    table = study.table4[list(names)].round(dict.fromkeys(SOLVERS, 1)).rename(columns=names)
    seconds = [name for name in names.values() if name.endswith(" s")]
    return CaptionedTable(
        table.round(dict.fromkeys(seconds, 2)),
        "Mean makespan, gap to the best found, and seconds. B&B is branch and bound.",
        [name for name in names.values() if name.endswith(" gap")],
    )


def _published_table4(study: Study) -> CaptionedTable:
    rows = [SHAPES[name] for name in study.table4["shape"]]
    names = ["shape", "notation", "EA", "EA s", "B&B", "B&B s"]
    return CaptionedTable(
        pd.DataFrame(rows, columns=names), "The paper's results, on its own instances."
    )


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: MEASURE_NAMES.get(name, name.replace("_", " ")))
