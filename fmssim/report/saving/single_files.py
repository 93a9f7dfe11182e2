"""A plan or a scenario as one file, under a name that the user chose."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.formats.files import PathName, is_stream
from fmssim.formats.output import Output, write_file
from fmssim.formats.output.recognition import is_written_by
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario


def check_plan_file(path: PathName, inputs: Collection[Path]) -> None:
    """Reject, before the search, what `save_plan_file` would reject after it."""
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

    # A text table that was typed by hand can be byte for byte like one that fmssim saved.
    is_text_table = Path(path).suffix.lower() not in (".toml", ".json", ".xlsx")
    write_file(path, write, is_replaceable, back_up=is_text_table)


def _is_saved_plan(file: Path) -> bool:
    def save_again(again: Path) -> None:
        formats.save_plan(formats.load_plan(file), again)

    return bool(is_written_by(file, save_again))


def _is_saved_scenario(file: Path) -> bool:
    def save_again(again: Path) -> None:
        formats.save_scenario(formats.load(file), again)
        if file.suffix.lower() == ".json":  # it lists every key, but an earlier version had fewer
            documents = formats.read_document(again), formats.read_document(file)
            formats.write_document(again, _with_keys_of(*documents))

    return bool(is_written_by(file, save_again))


def _with_keys_of(node: Any, other: Any) -> Any:
    """Nested data without the keys that the other lacks."""
    if not (isinstance(node, dict) and isinstance(other, dict)):
        return node
    return {key: _with_keys_of(value, other[key]) for key, value in node.items() if key in other}
