"""The footer of an experiment's page."""

from collections.abc import Mapping
from typing import Any

from fmssim.report.text.wording import setting_text


def experiment_footer(
    settings: Mapping[str, Any], seeds: str, version: str, command: str
) -> dict[str, str]:
    """`settings` are the scenario's dotted keys that differ from their defaults."""
    changed = "\n".join(
        f"{key} = {'a table' if isinstance(value, Mapping) else setting_text(value)}"
        for key, value in settings.items()
    )
    footer = {"Settings": changed or "all at their defaults", "Seeds": seeds}
    return footer | {"Version": f"fmssim {version}"} | ({"Command": command} if command else {})
