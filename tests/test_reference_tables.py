"""The tables of the reference pages agree with the code that they describe."""

import re
import tomllib
from pathlib import Path

import pytest

from fmssim.analysis.statistics.states import STATES
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.text.headings import AMBIGUOUS_NAME, heading_of
from fmssim.model.plan import Assignment
from fmssim.model.scenario import settings

DOCS = Path(__file__).parents[1] / "docs"

SECTIONS = {
    "`[parts.NAME]`": settings.Part,
    "`[calendar]`": settings.Calendar,
    "`[machines.NAME]`": settings.Machine,
    "`[tooling]`": settings.Tooling,
    "`[tools.NAME]`": settings.Tool,
    "`[transport]`": settings.Transport,
    "`[setup]`": settings.Setup,
    "`[[operators]]`": settings.OperatorGroup,
    "`[[maintenance]]`": settings.Maintenance,
    "`[control]`": settings.Control,
    "`[prices]`": settings.Prices,
    "`[read]`": ReadOptions,
}


def first_table(page, heading):
    """The cells of the first table after a heading, without the header row."""
    section = (DOCS / page).read_text(encoding="utf-8").split(f"# {heading}\n")[1]
    lines = re.search(r"(?m)(^\|.*\n)+", section)[0].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]]


def names_in(text):
    return re.findall(r"`([\w-]+)(?:\.NAME)?`", text)


@pytest.mark.parametrize("heading", SECTIONS)
def test_each_section_of_a_scenario_lists_exactly_its_keys(heading):
    listed = {key for row in first_table("scenario.md", heading) for key in names_in(row[0])}
    internal = {"start"} if heading == "`[read]`" else set()
    assert listed == set(SECTIONS[heading].model_fields) - internal


def test_every_top_level_key_is_listed_or_has_a_section():
    headings = re.findall(r"(?m)^### .*", (DOCS / "scenario.md").read_text(encoding="utf-8"))
    sections = re.findall(r"\[(\w+)", " ".join(headings))
    listed = [key for row in first_table("scenario.md", "Keys") for key in names_in(row[0])]
    assert {*listed, *sections} == {"format", "routing", "read", *settings.Settings.model_fields}


def test_the_defaults_that_are_given_as_values_are_the_real_ones():
    stated, real = {}, {}
    for heading, model in (SECTIONS | {"Keys": settings.Settings}).items():
        for keys, default, *_ in first_table("scenario.md", heading):
            if value := re.fullmatch(r'`(\d+|false|true|".*")`', default):
                for key in set(names_in(keys)) - {"format", "operator"}:  # not set in the model
                    stated[heading, key] = tomllib.loads(f"value = {value[1]}")["value"]
                    real[heading, key] = model.model_fields[key].default
    assert len(stated) > 20
    assert stated == real


def test_the_listed_headings_name_their_field_and_the_fallbacks_rank_lower():
    for field, usual, fallback in first_table("tables.md", "Headings and sheets"):
        for headings, is_fallback in (usual, False), (fallback, True):
            for heading in (h for h in headings.split(", ") if h and "`" not in h):
                rank = heading_of(heading).rank(field.strip("`"))
                assert rank is not None, heading
                assert (rank >= AMBIGUOUS_NAME) == is_fallback, heading


def test_every_state_of_every_resource_is_listed():
    machine = [names_in(row[0])[0] for row in first_table("statistics.md", "Machine states")]
    others = [names_in(row[1]) for row in first_table("statistics.md", "States of other resources")]
    assert set(map(frozenset, [machine, *others])) == set(map(frozenset, STATES.values()))


def test_every_column_of_a_plan_is_described():
    page = (DOCS / "files.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (`.*?`) \| (?:plan|both) \|", page)
    standard = first_table("files.md", "Plans and schedules")[0][1].strip("`").split(",")
    assert {*standard, *names_in(" ".join(rows))} == set(Assignment._fields)
