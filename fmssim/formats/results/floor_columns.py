"""The columns of plans and schedules for changeovers, operators, fixtures and places.

Other programs use these headings for other things. So a column is read only where the scenario
has its constraint, or the user names it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fmssim.formats.results.operation_table import OperationTable, blank_dashes
from fmssim.formats.tables.header import TableSchema, named_columns
from fmssim.formats.text.names import DASHES, normalized_name, quoted_list
from fmssim.formats.text.numerals import is_number
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature

FEATURE_OF = {
    "fixture": Feature.FIXTURES,
    "operator": Feature.OPERATORS,
    "changeover_start": Feature.CHANGEOVERS,
    "changeover_end": Feature.CHANGEOVERS,
    "changeover_operator": Feature.OPERATORS,
    "changeover_priority": Feature.OPERATORS,
    "place": Feature.PLACES,
    "store": Feature.PLACES,
}
OPERATOR_FIELDS = ("changeover_operator", "operator")

_YES, _NO = frozenset(["1", "yes", "true", "x"]), DASHES | {"", "0", "no", "false"}


def fields_without_rule(scenario: Scenario | None) -> set[str]:
    """The fields whose constraint is not active. Without a scenario, any may be."""
    if scenario is None:
        return set()
    return {name for name, feature in FEATURE_OF.items() if feature not in scenario.features}


def schema_for(
    schema: TableSchema, scenario: Scenario | None, columns: Mapping[str, str] | None
) -> TableSchema:
    """The schema with those fields `unused` that the scenario has no constraint for."""
    unused = fields_without_rule(scenario) - set(named_columns(columns, schema))
    return schema._replace(
        optional=tuple(name for name in schema.optional if name not in unused),
        unused=tuple(name for name in schema.optional if name in unused),
    )


def read_floor_columns(
    records: OperationTable, fields: Iterable[str], scenario: Scenario | None
) -> dict[str, list[Any]]:
    """Those of `fields` that are no times and can be read, with None for a blank.

    Without a scenario, a column with a bad cell may mean something else, and is left out.
    """
    table, values = records.table, {}
    present = [name for name in fields if name in table.header.columns]
    blank_dashes(table, present)
    operators = [name for name in OPERATOR_FIELDS if name in present]
    names = [table.column(name).tolist() for name in operators]
    if scenario is not None and (named := numbered_operators(names, scenario, table.warnings)):
        values = dict(zip(operators, named, strict=True))
    for name in (name for name in present if name not in values):
        known, cells = len(table.problems), table.column(name)
        read = _stores(records) if name == "store" else _numbers(records, name)
        problems = table.problems[known:]
        holds_names = name != "store" and not any(map(is_number, set(cells)))
        if problems and name not in table.header.named and (scenario is None or holds_names):
            del table.problems[known:]
            heading = table.header.cells[table.header.columns[name]]
            row, cause = problems[0]
            table.warnings.append(f"the column '{heading}' is ignored: row {row}: {cause}")
        else:
            values[name] = read
    return values


def with_floor_keys_of(
    document: dict[str, Any], scenario: Scenario, source: str
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """A JSON schedule with only the keys that this scenario can use, and the warnings."""
    rows = document.get("operations")
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        return document, ()
    warnings: list[str] = []
    unused = fields_without_rule(scenario).intersection(set().union(*rows))
    if unused:
        warnings.append(
            f"these keys are ignored: {quoted_list(sorted(unused))}; "
            "the scenario has no constraint that uses them"
        )
        rows = [{key: value for key, value in row.items() if key not in unused} for row in rows]
    names = [[row.get(key) for row in rows] for key in OPERATOR_FIELDS]
    if named := numbered_operators(names, scenario, warnings):
        numbers = (zip(OPERATOR_FIELDS, own, strict=True) for own in zip(*named, strict=True))
        rows = [row | dict(own) for row, own in zip(rows, numbers, strict=True)]
    prefixed = tuple(f"{source}: operations: {warning}" for warning in warnings)
    return document | {"operations": rows}, prefixed


def numbered_operators(
    columns: Sequence[Sequence[Any]], scenario: Scenario, warnings: list[str]
) -> list[list[int | None]] | None:
    """Columns of operators' names as numbers, or None unless they hold only names.

    Where operators are alike, any numbering is as good as another. Otherwise all are left blank.
    """
    cells = [cell for row in zip(*columns, strict=True) for cell in row if cell not in (None, "")]
    if not cells or not all(isinstance(cell, str) and not is_number(cell) for cell in cells):
        return None
    names = list(dict.fromkeys(cells))
    if not _operators_are_alike(scenario):
        warnings.append(
            f"the operators {quoted_list(names)} are ignored, because the scenario's operators "
            "have different shifts; "
            "use numbers instead of names, starting at 1 in the order of [[operators]]"
        )
        return [[None] * len(column) for column in columns]
    spelt = {normalized_name(name): name for name in reversed(names)}
    first = dict.fromkeys(spelt[normalized_name(name)] for name in names)
    order = {name: number for number, name in enumerate(first, 1)}
    numbers = {name: order[spelt[normalized_name(name)]] for name in names}
    warnings.append(f"the operators {quoted_list(list(first))} are numbered from 1 in this order")
    return [[numbers.get(cell) for cell in column] for column in columns]


def store_flag(cell: str) -> int | None:
    """1 or None. Raises KeyError for a cell that is neither yes nor no."""
    word = normalized_name(cell) or "0" if is_number(cell) else cell.casefold()
    return (dict.fromkeys(_YES, 1) | dict.fromkeys(_NO))[word]


def _operators_are_alike(scenario: Scenario) -> bool:
    shop = scenario.shop
    if shop.operators is None:
        return True
    starts_late = any(row == shop.operators.resource for row, _ in shop.unit_starts)
    return len(set(shop.operators.hours)) < 2 and not starts_late


def _numbers(records: OperationTable, name: str) -> list[Any]:
    return records.priorities(name) if name == "changeover_priority" else records.counts(name)


def _stores(records: OperationTable) -> list[int | None]:
    cells = records.table.column("store")
    flags = {}
    for cell in set(cells):
        try:
            flags[cell] = store_flag(cell)
        except KeyError:
            continue
    records.table.add_problem(
        np.array([cell not in flags for cell in cells], dtype=bool),
        lambda at: f"the column store has '{cells[at]:.40}'; give 1 or 0, yes or no, true or false",
    )
    return [flags.get(cell) for cell in cells]
