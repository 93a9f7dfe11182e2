"""sweep.html."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS
from fmssim.report.html.footer import experiment_footer
from fmssim.report.html.page import PageSection, write_page
from fmssim.report.text.quality import excess
from fmssim.report.text.sweep import conclusion, has_feature, reasons, results_table, row_labels
from fmssim.report.text.wording import AGV_NOTE, CaptionedTable, counted

SHARES = {
    "machine_utilization": "Machines",
    "tool_utilization": "Tools",
    "part_agv_utilization": "Part AGVs",
    "tool_agv_utilization": "Tool AGVs",
    "operator_utilization": "Operators",
    "fixture_utilization": "Fixtures",
}


def write_sweep_page(table: pd.DataFrame, chart: Figure, path: Path) -> None:
    """Write the chart, the results and the utilization."""
    about = table.attrs
    shares = table.filter(list(SHARES)).dropna(axis=1, how="all").rename(columns=SHARES)
    utilization = CaptionedTable(
        row_labels(table).join(shares), "Mean utilization by type of resource", list(shares.columns)
    )
    sections = [
        PageSection(
            "Results", [chart, _method(table), results_with_quality(table), *reasons(table)]
        ),
        PageSection("Utilization", [utilization]),
    ]
    footer = experiment_footer(about["settings"], _seeds(table), about["version"], about["command"])
    subtitle = f"A sweep of {', '.join(about['vary'])}: {counted(len(table), 'run')}"
    subtitle += AGV_NOTE * ("agv" in " ".join([*about["vary"], *shares.columns]).lower())
    write_page(
        path, about["name"] or "Sweep", conclusion(table), sections, footer, subtitle=subtitle
    )


def results_with_quality(table: pd.DataFrame) -> pd.DataFrame:
    """The terminal's table, in which the status also says what the lower bound proves."""
    about, shown = table.attrs, results_table(table)
    if not any(has_feature(table, feature) for feature in (Feature.VARIATION, Feature.BREAKDOWNS)):
        objectives = table.get("objective", [about["objective"]] * len(table))
        rows = zip(table["status"], table["value"], table["lower_bound"], objectives, strict=True)
        shown["status"] = [_status(*row, about["time_unit"]) for row in rows]
    titles = {
        name: name[0].upper() + name[1:] for name in shown.columns if name not in about["vary"]
    }
    return shown.rename(columns=titles)


def _status(status: str, value: float, bound: float, objective: str, time_unit: str) -> str:
    if status == "feasible" and value > bound:
        most = excess(value, bound, objective, OBJECTIVE_KINDS[objective].unit(time_unit))
        return f"at most {most} above the optimum"
    return "proven optimal" if status == "optimal" else status


def _seeds(table: pd.DataFrame) -> str:
    first, last = table["seed"].min(), table["seed"].max()
    return f"{first} to {last}" if last > first else str(first)


def _method(table: pd.DataFrame) -> str:
    replanned = table.attrs["replanned"]
    plans = (
        "Each combination of values is planned separately."
        if replanned
        else "All combinations use the same plan."
    )
    if unit := table.attrs["time_unit"]:
        plans += f" Times are in {unit}."
    if count := table.attrs["replications"]:
        return (
            f"{plans} Values are means of {count:,} replications. Each difference is measured "
            "against the first combination that has a schedule, with common random numbers. It is "
            "significant if its 95% confidence interval (CI) excludes 0."
        )
    return plans
