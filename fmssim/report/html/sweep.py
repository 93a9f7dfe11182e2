"""sweep.html."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from fmssim.report.html.footer import experiment_footer
from fmssim.report.html.page import PageSection, write_page
from fmssim.report.text.sweep import conclusion, reasons, results_table, row_labels
from fmssim.report.text.wording import CaptionedTable, counted

SHARES = {
    "machine_utilization": "machines",
    "tool_utilization": "tools",
    "part_agv_utilization": "part AGVs",
    "tool_agv_utilization": "tool AGVs",
    "operator_utilization": "operators",
    "fixture_utilization": "fixtures",
}


def write_sweep_page(table: pd.DataFrame, chart: Figure, path: Path) -> None:
    """Write the chart, the results and the utilization."""
    about = table.attrs
    shares = table.filter(list(SHARES)).dropna(axis=1, how="all").rename(columns=SHARES)
    utilization = CaptionedTable(
        row_labels(table).join(shares), "Mean utilization by type of resource", list(shares.columns)
    )
    sections = [
        PageSection("Results", [chart, _method(table), results_table(table), *reasons(table)]),
        PageSection("Utilization", [utilization]),
    ]
    footer = experiment_footer(about["settings"], _seeds(table), about["version"], about["command"])
    subtitle = f"A sweep of {', '.join(about['vary'])}: {counted(len(table), 'run')}"
    write_page(
        path, about["name"] or "Sweep", conclusion(table), sections, footer, subtitle=subtitle
    )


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
    if count := table.attrs["replications"]:
        return (
            f"{plans} Values are means of {count:,} replications. Each difference is measured "
            "against the first combination that has a schedule, with common random numbers. It is "
            "significant if its 95% confidence interval (CI) excludes 0."
        )
    return plans
