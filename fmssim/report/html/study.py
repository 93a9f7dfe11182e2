"""study.html."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from fmssim.experiments.study.result import Study
from fmssim.report.charts.study import CHARTS
from fmssim.report.html.footer import experiment_footer
from fmssim.report.html.page import Block, PageSection, write_page
from fmssim.report.text.study import HEADINGS, study_tables
from fmssim.report.text.study_findings import findings


def write_study_page(study: Study, figures: Mapping[str, Figure], path: Path) -> None:
    """Write each topic's findings, charts and tables. `figures` are from `study_figures`."""
    sentences = findings(study)
    blocks: dict[str, list[Block]] = {topic: list(sentences[topic]) for topic in HEADINGS}
    for name, (topic, _) in CHARTS.items():
        blocks[topic].append(figures[name])
    for topic, tables in study_tables(study).items():
        blocks[topic] += tables
    write_page(
        path,
        "The paper's experiment",
        [sentences[topic][0] for topic in ("solvers", "policies", "travel")],
        [PageSection(heading, blocks[topic]) for topic, heading in HEADINGS.items()],
        {"Method": study.method}
        | experiment_footer({}, f"from {study.seed}", study.version, study.command),
        subtitle="Jahromi, Tavakkoli-Moghaddam, Makui and Saghaei (2016), on generated instances",
    )
