"""The facts at the foot of an experiment's page."""

from collections.abc import Mapping
from typing import Any

from fmssim.report.sweep_charts import setting


def experiment_footer(
    settings: Mapping[str, Any], seeds: str, version: str, command: str
) -> dict[str, str]:
    """`settings` are the scenario's dotted keys that differ from the paper's assumptions."""
    lifted = "\n".join(
        f"{key} = {'a table' if isinstance(value, Mapping) else setting(value)}"
        for key, value in settings.items()
    )
    footer = {"Settings": lifted or "the paper's assumptions", "Seeds": seeds}
    return footer | {"Version": f"fmssim {version}"} | ({"Command": command} if command else {})
