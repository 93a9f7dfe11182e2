"""The manual builds, and its API reference is complete."""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import griffe
import pytest
import yaml

import fmssim

ROOT = Path(__file__).parents[1]
API = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
PUBLIC = {name: getattr(fmssim, name) for name in fmssim.__all__}
MEMBERS = {
    f"{name}.{member}": inspect.getattr_static(PUBLIC[name], member)
    for name, members in re.findall(r"^::: fmssim\.(\w+)\n.*\n *members: \[(.*)\]", API, re.M)
    for member in members.split(", ")
}
FUNCTIONS = {name: item for name, item in (PUBLIC | MEMBERS).items() if inspect.isfunction(item)}


def sections_of(item):
    parsed = griffe.Docstring(inspect.getdoc(item) or "").parse("google")
    return {section.kind.value: section.value for section in parsed}


def test_the_manual_builds_with_no_broken_link_and_every_public_name(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "api" / "index.html").read_text(encoding="utf-8")
    assert [name for name in PUBLIC | MEMBERS if f'id="fmssim.{name}"' not in page] == []


def test_every_public_name_and_listed_member_has_a_docstring():
    assert "Result.gap" in MEMBERS
    # A dataclass or named tuple without one gets its signature instead.
    docstrings = {name: item.__doc__ for name, item in (PUBLIC | MEMBERS).items()}
    assert [name for name, text in docstrings.items() if not text or text.startswith(name)] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_arguments_in_order_and_its_result(name):
    signature, sections = inspect.signature(FUNCTIONS[name]), sections_of(FUNCTIONS[name])
    arguments = [argument for argument in signature.parameters if argument != "self"]
    assert [each.name.lstrip("*") for each in sections.get("parameters", [])] == arguments
    if arguments:
        assert ("returns" in sections) == (signature.return_annotation is not None)


@pytest.mark.parametrize("kind", [fmssim.Result, fmssim.Plan, fmssim.Assignment])
def test_a_class_documents_its_fields(kind):
    fields = getattr(kind, "_fields", None) or [field.name for field in dataclasses.fields(kind)]
    assert [each.name for each in sections_of(kind)["attributes"]] == list(fields)


def test_the_citation_has_the_current_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == fmssim.__version__
