"""The options that commands share, so that each means the same everywhere.

Help must appear at once. So modules of `cli` import only click and each other at the top, and
everything else inside their functions.
"""

from fmssim.cli.options.declaring import PATH, count_from, example
from fmssim.cli.options.shared import (
    CHART_FORMATS,
    SOLVERS,
    WANTS_JSON,
    chart_format_option,
    cluster_option,
    format_option,
    iterations_option,
    json_option,
    out_option,
    parameter_option,
    replications,
    replications_option,
    seed_option,
    seeds_option,
    solver_option,
    time_limit,
    time_limit_option,
    workers_option,
)

__all__ = [
    "CHART_FORMATS",
    "PATH",
    "SOLVERS",
    "WANTS_JSON",
    "chart_format_option",
    "cluster_option",
    "count_from",
    "example",
    "format_option",
    "iterations_option",
    "json_option",
    "out_option",
    "parameter_option",
    "replications",
    "replications_option",
    "seed_option",
    "seeds_option",
    "solver_option",
    "time_limit",
    "time_limit_option",
    "workers_option",
]
