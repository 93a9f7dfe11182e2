"""A routing's column of predecessors or successors. Each part's operations must form one chain."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import OptionColumns, group_numbers
from fmssim.formats.tables.amount_columns import is_blank
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.names import normalized_name
from fmssim.model.ticks import Ints

_LIST = re.compile(r"\s*[,;|+&\uff0c\u3001\u060c]\s*")
_NO_OPERATION = frozenset(["", "start", "end", "source", "sink", "false"])  # 0 becomes ""
_UNKNOWN = "is not an operation of"

Links = dict[int, set[int]]  # for each operation, those that come right after it


def with_precedence(table: Table, options: OptionColumns, job: Ints) -> OptionColumns:
    """The options with the position of their operation in its chain."""
    fields = [f for f in ("predecessor", "successor") if table.column(f).any()]
    if not fields:
        return options
    step = group_numbers(job, options.names[1])
    later: Links = defaultdict(set)
    known = len(table.problems)
    for field in list(fields):
        before = len(table.problems)
        links = list(_links(table, options, job, step, field))
        unknown = [_UNKNOWN in text for _, text in table.problems[before:]]
        if unknown and all(unknown) and not links and field not in table.header.named:
            table.leave_out(field, "it names no operations")
            del table.problems[before:]
            fields.remove(field)
        for own, other in links:
            later[other if field == "predecessor" else own].add(
                own if field == "predecessor" else other
            )
    if not fields:
        return options
    position = np.zeros(step.max(initial=0) + 1)
    first = np.unique(step, return_index=True)[1]
    steps: dict[int, list[int]] = defaultdict(list)
    for number, owner in enumerate(job[first].tolist()):
        steps[owner].append(number)
    if options.position is not None:
        position[step] = options.position
    for own_steps in steps.values() if len(table.problems) == known else ():
        if not any(number in later for number in own_steps):
            continue
        chain, rest = _chain(own_steps, later)
        if rest or (np.diff(position[chain]) < 0).any():
            at = first[(rest or chain)[:2]]
            cause = _cause(options.names[0][at[0]], options.names[1][at], len(rest))
            table.problems.append((int(options.rows[at[0]]), cause))
        position[chain] = np.arange(len(chain))
    remedy = "; to schedule without these precedences, ignore the column with " + " ".join(
        f"--column {field}=" for field in fields
    )
    table.problems[known:] = [(row, text + remedy) for row, text in table.problems[known:]]
    return options._replace(position=position[step])


def _links(
    table: Table, options: OptionColumns, job: Ints, step: Ints, field: str
) -> Iterator[tuple[int, int]]:
    """Each operation with each that it names. Those of another part are a problem."""
    plain = cache(normalized_name)
    cells = table.column(field)[options.at]
    labels, listed = _labels(table, options, cells)
    own = dict(zip(zip(job.tolist(), map_distinct(labels, plain), strict=True), step, strict=True))
    anywhere = dict(zip(map_distinct(labels, plain), options.names[0], strict=True))
    anywhere |= {plain(part): part for part in pd.unique(options.names[0])}
    for at, (owner, cell) in enumerate(zip(job.tolist(), cells, strict=True)):
        for name in listed[cell]:
            if (other := own.get((owner, plain(name)))) is not None:
                if other != step[at]:
                    yield int(step[at]), int(other)
            elif plain(name) not in _NO_OPERATION:
                cause = f"{_UNKNOWN} {options.names[0][at]:.40}"
                if part := anywhere.get(plain(name)):
                    cause = f"belongs to another part, {part:.40}, and assemblies are not modelled"
                table.problems.append((int(options.rows[at]), f"the {field} '{name:.40}' {cause}"))
                break


def _labels(
    table: Table, options: OptionColumns, cells: Texts
) -> tuple[Texts, dict[str, list[str]]]:
    """What the cells call each option's operation, and the names in each cell.

    That is the operation's label, or else another column that has all the names, such as an ID.
    """
    known = set(options.names[1])
    listed = {cell: [cell] if cell in known else _names(cell) for cell in pd.unique(cells)}
    wanted = {normalized_name(n) for names in listed.values() for n in names} - _NO_OPERATION
    columns = table.header.columns
    free = [c for c in range(table.cells.shape[1]) if c not in columns.values()]
    others = [columns[f] for f in ("operation", "sequence", "machine") if f in columns] + free
    for labels in (options.names[1], *(table.cells[options.at, column] for column in others)):
        if wanted <= set(map(normalized_name, set(labels.tolist()))):
            return labels, listed
    return options.names[1], listed


def _names(cell: str) -> list[str]:
    pieces = [piece.strip("'\" ") for piece in _LIST.split(cell.strip("[]{}() "))]
    if len(pieces) == 1 and all(word[-1].isdecimal() for word in pieces[0].split()):
        pieces = pieces[0].split()
    return [piece for piece in pieces if not is_blank(piece) and piece not in ("-1", "-1.0")]


def _chain(steps: list[int], later: Links) -> tuple[list[int], list[int]]:
    """The operations in their only order, as far as there is one, and those at which it ends."""
    waiting = dict.fromkeys(steps, 0)
    for step in steps:
        for other in later.get(step, ()):
            waiting[other] += 1
    chain: list[int] = []
    ready = [step for step in steps if not waiting[step]]
    while len(ready) == 1:
        chain.append(ready.pop())
        for other in sorted(later.get(chain[-1], ())):
            waiting[other] -= 1
            if not waiting[other]:
                ready.append(other)
    return chain, ready or [step for step in steps if waiting[step]][:1]


def _cause(part: str, labels: Texts, open_steps: int) -> str:
    if open_steps > 1:
        return (
            f"{part:.40} has no precedence between its operations {labels[0]:.40} and "
            f"{labels[1]:.40}, but branches and assemblies are not modelled"
        )
    if open_steps:
        return f"{part:.40} operation {labels[0]:.40} waits for operations that form a cycle"
    return f"the sequence of {part:.40} contradicts the order that this column gives"
