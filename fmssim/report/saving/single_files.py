"""A plan or a scenario as one file, under a name that the user chose."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from fmssim import formats
from fmssim.formats.files import PathName, is_stream
from fmssim.formats.output import Output, write_file
from fmssim.formats.output.recognition import is_written_by
from fmssim.model.plan import REQUIRED_COLUMNS, Plan
from fmssim.model.scenario import Scenario


def check_plan_file(path: PathName, inputs: Collection[Path]) -> None:
    """Refuse, before the search, what `save_plan_file` would refuse after it."""
    formats.check_plan_name(path)
    if not is_stream(path):
        Output.of_file(path, inputs, _is_saved_plan).check()


def save_plan_file(plan: Plan, path: PathName) -> None:
    """Save a plan in the form that the suffix names."""
    _save(path, partial(formats.save_plan, plan), _is_saved_plan)


def save_scenario_file(scenario: Scenario, path: PathName) -> None:
    """Save a scenario in the form that the suffix names."""
    _save(path, partial(formats.save_scenario, scenario), _is_saved_scenario)


def _save(path: PathName, write: Callable[[Path], None], is_saved: Callable[[Path], bool]) -> None:
    def is_replaceable(file: Path) -> bool:
        """Nothing is lost either with a file that already holds what is to be written."""
        return bool(is_saved(file) or is_written_by(file, write))

    write_file(path, write, recognise=is_replaceable)


def _is_saved_plan(file: Path) -> bool:
    """A plain CSV plan of five columns never counts, since one typed by hand looks the same."""

    def save_again(again: Path) -> None:
        plan = formats.load_plan(file)
        if plan.columns != REQUIRED_COLUMNS or file.suffix.lower() in (".json", ".xlsx"):
            formats.save_plan(plan, again)

    return bool(is_written_by(file, save_again))


def _is_saved_scenario(file: Path) -> bool:
    """A routing in CSV never counts, since one typed by hand looks the same."""
    if file.suffix.lower() not in (".toml", ".json", ".xlsx"):
        return False
    return bool(is_written_by(file, lambda again: formats.save_scenario(formats.load(file), again)))
