"""Every file that is read or written as data."""

from fmssim.formats.documents import FORMAT, read_document, write_document
from fmssim.formats.files import atomic_folder, atomic_path, check_writable
from fmssim.formats.record import load_record
from fmssim.formats.results.plans import (
    check_plan_name,
    load_plan,
    plan_from_data,
    plan_to_data,
    save_plan,
)
from fmssim.formats.results.schedules import load_schedule, schedule_from_data, schedule_to_data
from fmssim.formats.routing.benchmarks import FORMATS
from fmssim.formats.routing.generation import generate
from fmssim.formats.scenario.inline import scenario_to_data
from fmssim.formats.scenario.loading import input_files, load, scenario_from_data
from fmssim.formats.scenario.overrides import parse_setting, split_assignment
from fmssim.formats.scenario.saving import save_scenario, scenario_toml
from fmssim.formats.scenario.starter import init
from fmssim.formats.scenario.table_keys import parse_value
from fmssim.formats.tables.plain import read_rows
from fmssim.formats.tables.writing import write_table

__all__ = [
    "FORMAT",
    "FORMATS",
    "atomic_folder",
    "atomic_path",
    "check_plan_name",
    "check_writable",
    "generate",
    "init",
    "input_files",
    "load",
    "load_plan",
    "load_record",
    "load_schedule",
    "parse_setting",
    "parse_value",
    "plan_from_data",
    "plan_to_data",
    "read_document",
    "read_rows",
    "save_plan",
    "save_scenario",
    "scenario_from_data",
    "scenario_to_data",
    "scenario_toml",
    "schedule_from_data",
    "schedule_to_data",
    "split_assignment",
    "write_document",
    "write_table",
]
