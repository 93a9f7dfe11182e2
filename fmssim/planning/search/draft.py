"""Genes under change: edits to one stretch of the list of steps, which can be taken back."""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import NONE, OPERATION, TOOL_TRIP, Problem, Table, table
from fmssim.planning.decoding.rules import Genes
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import Generator
from fmssim.planning.search.tails import step_table


class Draft(NamedTuple):
    """`steps` and `order` describe the accepted genes; `edit` is the one record of the change.

    The change lies at the places `edit.first:edit.end`. A step or resource is marked while its
    entry in `step_marks` or `resource_marks` equals `edit.mark`.
    """

    genes: Genes
    order: Ints
    steps: Table
    edit: Table
    undo: Table
    step_marks: Ints
    resource_marks: Table
    spare: Ints
    random: Generator


def draft_of(problem: Problem, genes: Genes, random: Generator) -> Draft:
    count = len(genes.holder)
    return Draft(
        genes=genes,
        order=genes.order.copy(),
        steps=step_table(count),
        edit=table(1, first="i8", end="i8", mark="i8", changes="i8"),
        undo=table(2 * count, step="i8", option="i8", holder="i8"),
        step_marks=np.zeros(count, dtype=np.int64),
        resource_marks=table(len(problem.resources), mark="i8", user="i8"),
        spare=np.zeros(count, dtype=np.int64),
        random=random,
    )


@inner
def remember(draft: Draft, step: int) -> None:
    """Note a step's holder and its operation's option before either changes."""
    entry = draft.undo[draft.edit[0].changes]
    entry.step, entry.option, entry.holder = (
        step,
        draft.genes.option[step >> 2],
        draft.genes.holder[step],
    )
    draft.edit[0].changes += 1


@inner
def set_holder(draft: Draft, step: int, holder: int) -> None:
    remember(draft, step)
    draft.genes.holder[step] = holder


@inner
def take_back(draft: Draft) -> None:
    edit, genes = draft.edit[0], draft.genes
    for place in range(edit.first, edit.end):
        genes.order[place] = draft.order[place]
    for index in range(edit.changes - 1, -1, -1):
        entry = draft.undo[index]
        genes.option[entry.step >> 2], genes.holder[entry.step] = entry.option, entry.holder


@inner
def reach(draft: Draft, place: int) -> None:
    """Widen the change to include a place."""
    draft.edit[0].end = max(draft.edit[0].end, place + 1)


@inner
def place_of(draft: Draft, step: int) -> int:
    """Where a step stands now."""
    place = draft.steps[step].place
    if draft.genes.order[place] != step:
        place = draft.edit[0].first
        while draft.genes.order[place] != step:
            place += 1
    return int(place)


@inner
def drag(problem: Problem, draft: Draft, source: int, target: int, loosen: bool) -> None:
    """Move the step at `source` to `target`, with all between that must stay on its far side.

    With `loosen`, the trips that move choose their vehicles anew.
    """
    order, mark = draft.genes.order, draft.edit[0].mark
    direction = 1 if target > source else -1
    draft.step_marks[order[source]] = mark
    moved, front = 0, source
    for place in range(source, target + direction, direction):
        step = order[place]
        part = draft.resource_marks[problem.operations[step >> 2].part]
        goes = draft.step_marks[step] == mark
        if step & 3 == TOOL_TRIP:
            goes = goes or (direction < 0 and draft.step_marks[step + 1] == mark)
        else:
            fetched = step & 3 == OPERATION and draft.step_marks[step - 1] == mark
            goes = goes or part.mark == mark or (direction > 0 and fetched)
            if goes:
                part.mark = mark
        if goes:
            draft.step_marks[step], draft.spare[moved] = mark, step
            moved += 1
            if loosen and draft.genes.holder[step] != NONE:
                set_holder(draft, step, NONE)
        else:
            order[front] = step
            front += direction
    for index in range(moved):
        order[front + direction * index] = draft.spare[index]
    reach(draft, max(source, target))
    draft.edit[0].mark += 1


@inner
def hold_tools_back(problem: Problem, draft: Draft) -> None:
    """Put off each tool trip that would take its copy away from an operation listed earlier."""
    edit, order = draft.edit[0], draft.genes.order
    for place in range(edit.end - 1, edit.first - 1, -1):
        step = order[place]
        copy = problem.options[draft.genes.option[step >> 2]].copy_id
        if copy == NONE:
            continue
        next_use = draft.resource_marks[copy]
        if step & 3 == OPERATION:
            next_use.mark, next_use.user = edit.mark, step
        elif step & 3 == TOOL_TRIP and next_use.mark == edit.mark and next_use.user != step + 1:
            later = place
            while later + 1 < edit.end and order[later + 1] != step + 1:
                order[later] = order[later + 1]
                later += 1
            order[later] = step
            set_holder(draft, step, NONE)
    edit.mark += 1
