"""The charts, the pages and the workbook of a result, as files in a folder."""

from pathlib import Path

from fmssim.experiments.result import Result
from fmssim.report.changes import operation_changes
from fmssim.report.charts.figures import save_figure, set_title
from fmssim.report.charts.gantt import draw_gantt
from fmssim.report.charts.result import draw_utilization, plot_convergence
from fmssim.report.html.dispatch import write_dispatch_page
from fmssim.report.html.result import DISPATCH_PAGE, write_result_page
from fmssim.report.workbook import write_workbook

CHARTS: tuple[str, ...] = ("gantt", "utilization", "convergence")
PAGE = "report.html"
WORKBOOK = "report.xlsx"


def report_names(image_format: str | None = "png", searched: bool = True) -> list[str]:
    """The files that `write_reports` writes, or without a format those of `write_documents`."""
    charts = [chart for chart in CHARTS if image_format and (searched or chart != "convergence")]
    return [*(f"{chart}.{image_format}" for chart in charts), PAGE, WORKBOOK, DISPATCH_PAGE]


def write_reports(result: Result, folder: Path, *, image_format: str = "png") -> list[Path]:
    """Write the charts, the pages and the workbook. Convergence needs the plan's search."""
    scenario, schedule = result.scenario, result.schedule
    charts = [
        draw_gantt(scenario, schedule, operation_changes(result)),
        draw_utilization(scenario, result.utilization, result.makespan),
    ]
    if search := result.plan.search:
        unit = scenario.settings.time_unit
        charts.append(plot_convergence(search, unit, objective=result.objective))
        set_title(charts[-1], f"Convergence of the {search.solver} solver")
    paths = [folder / name for name in report_names(image_format)[: len(charts)]]
    for axes, path in zip(charts, paths, strict=True):
        save_figure(axes.figure.figure, path)
    return [*paths, *write_documents(result, folder)]


def write_documents(result: Result, folder: Path) -> list[Path]:
    """Write the pages and the workbook."""
    write_result_page(result, folder / PAGE)
    write_workbook(result, folder / WORKBOOK)
    write_dispatch_page(result, folder / DISPATCH_PAGE)
    return [folder / name for name in report_names(None)]
