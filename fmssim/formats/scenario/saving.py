"""Save a scenario as TOML or JSON, or its routing as a table."""

from pathlib import Path

from fmssim.formats.documents import FORMAT, write_document
from fmssim.formats.files import PathName, write_text
from fmssim.formats.scenario.inline import scenario_to_data
from fmssim.formats.tables.writing import write_table
from fmssim.formats.text.headings import unit_of
from fmssim.formats.text.toml_text import toml_of
from fmssim.model.scenario import Scenario


def save_scenario(scenario: Scenario, path: PathName) -> None:
    """Save a whole scenario as .toml or .json, or its routing alone as a table."""
    suffix = Path(path).suffix.lower()
    if suffix == ".toml":
        write_text(path, scenario_toml(scenario))
    elif suffix == ".json":
        write_document(path, {"scenario": scenario_to_data(scenario)})
    else:
        unit = unit_of(scenario.settings.time_unit)
        headings = {name: f"{name} ({unit})" for name in ("time", "setup") if unit}
        write_table(path, scenario.routing.to_frame().rename(columns=headings))


def scenario_toml(scenario: Scenario) -> str:
    """The scenario as one TOML text that needs no other file."""
    data = scenario_to_data(scenario, defaults=False)
    return toml_of({"format": FORMAT, "name": scenario.name, **data})
