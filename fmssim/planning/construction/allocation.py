"""Under a static policy: the allocation of parts and copies to machines, and a search over it."""

import numpy as np
from numpy.random import Generator

from fmssim.model.ticks import Ints
from fmssim.planning.construction.copies import ANY_MACHINE
from fmssim.planning.construction.dispatch import Rule, try_dispatch
from fmssim.planning.decoding.decoder import rank_of
from fmssim.planning.decoding.genes import (
    Genes,
    Variants,
    needs_of,
    places_of,
    units_of,
    variants_of,
)
from fmssim.planning.decoding.problem import (
    MACHINE,
    TOOL,
    NeedRow,
    OperationRow,
    OptionRow,
    Problem,
    ToolNeedRow,
    UnitState,
)
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import MAX_ALLOCATION_TRIALS, MAX_ALLOCATION_VARIANTS


def no_allocation(problem: Problem) -> Ints:
    """Every part and copy may go to any machine."""
    return np.full(len(problem.initial), ANY_MACHINE)


def allocation_of(problem: Problem, unit: Ints) -> Ints:
    """The allocation that follows from each operation's units. An unused copy has no machine."""
    rules, allocation, machine = problem.rules, no_allocation(problem), unit[:, MACHINE]
    if rules.parts_stay:
        allocation[problem.operations[OperationRow.part]] = machine
    if rules.tools_stay:
        allocation[rules.first_copy : rules.first_part_agv] = NONE
        for copy in unit.T[TOOL:]:
            allocation[copy[copy != NONE]] = machine[copy != NONE]
        if problem.tooling:  # a machine's own copy goes nowhere else
            is_own = problem.tooling.needs[ToolNeedRow.is_own]
            allocation[problem.needs[NeedRow.first_unit][is_own]] = ANY_MACHINE
    return _with_past(problem, allocation)


def _used_in_the_past(problem: Problem) -> Ints:
    """The copies that must stay where they are."""
    rules = problem.rules
    copies = np.arange(rules.first_copy, rules.first_part_agv if rules.tools_stay else 0)
    return copies[problem.initial[UnitState.last_operation][copies] < NONE]


def _with_past(problem: Problem, allocation: Ints) -> Ints:
    copies = _used_in_the_past(problem)
    copies = copies[allocation[copies] != ANY_MACHINE]
    allocation[copies] = problem.initial[UnitState.station][copies]
    return allocation


def allocation_in(problem: Problem, genes: Genes) -> Ints:
    return allocation_of(problem, genes.unit[problem.operations[OperationRow.step]])


def allocation_for(problem: Problem, option: Ints) -> Ints:
    """An allocation that allows these options: a tool's copies go to its machines in order."""
    unit, machines = units_of(problem, option, 0 * option), problem.rules.first_part
    has_tool = unit[:, TOOL:] != NONE
    pairs = (unit[:, TOOL:] * machines + unit[:, [MACHINE]])[has_tool]
    mounts, sample, mount = np.unique(pairs, return_index=True, return_inverse=True)
    counts = problem.needs[NeedRow.units][needs_of(problem, option)[0][:, TOOL:][has_tool][sample]]
    used = _used_in_the_past(problem)
    station = dict(
        zip(used.tolist(), problem.initial[UnitState.station][used].tolist(), strict=True)
    )
    copies = []
    for pair, count in zip(mounts.tolist(), counts.tolist(), strict=True):
        first, machine = divmod(pair, machines)
        own = range(first, first + count)
        copies.append(min(own, key=lambda c: (station.get(c) != machine, c in station)))
        station.setdefault(copies[-1], machine)
    unit[:, TOOL:][has_tool] = np.array(copies, dtype=np.int64)[mount]
    return allocation_of(problem, unit)


def reallocate(problem: Problem, genes: Genes, rule: Rule, random: Generator) -> Genes:
    """The rule's best plan in a hill climb from the genes' allocation, or else the genes."""
    best, least, variants = genes, None, variants_of(problem)
    first = allocation = allocation_in(problem, genes)
    for _ in range(min(MAX_ALLOCATION_TRIALS, 1 + MAX_ALLOCATION_VARIANTS // len(variants.option))):
        trial = _with_past(problem, _move_one(problem, variants, allocation, random))
        if (trial != first).any() and _serves_all(problem, variants, trial):
            if (built := try_dispatch(problem, rule._replace(allocation=trial))) is None:
                continue
            rank = rank_of(problem, built)
            if least is None or rank <= least:
                best, least, allocation = built, rank, trial
    return best


def _serves_all(problem: Problem, variants: Variants, allocation: Ints) -> bool:
    """Whether each operation has an option with its part, and a copy of each tool, in place."""
    part = problem.operations[OperationRow.part][variants.operation]
    items = np.column_stack([part, variants.unit[:, TOOL:]])
    in_place = (allocation[items] == ANY_MACHINE) | (
        allocation[items] == variants.unit[:, [MACHINE]]
    )
    firsts = np.flatnonzero(variants.number == 0)
    allowed = np.logical_or.reduceat(in_place | (items == NONE), firsts).all(axis=1)
    return bool(np.bincount(variants.operation[firsts], allowed).all())


def _move_one(problem: Problem, variants: Variants, allocation: Ints, random: Generator) -> Ints:
    """Take a part or copy to a machine that can use it, perhaps in exchange for one from there."""
    k, rules, trial = int(random.integers(len(variants.option))), problem.rules, allocation.copy()
    machine = problem.options[OptionRow.machine][variants.option[k]]
    moves_part = rules.parts_stay and not (rules.tools_stay and random.random() < 0.5)
    if moves_part:
        moved = problem.operations[int(variants.operation[k])].part
    else:
        is_named = places_of(problem, variants.option[[k]])[1][0]
        copies = variants.unit[k, is_named][TOOL:].tolist() or [NONE]
        moved = copies[random.integers(len(copies)) if len(copies) > 1 else 0]
    if moved == NONE:
        return trial
    others = np.flatnonzero(allocation == machine)
    others = others[(others < rules.first_copy) == moves_part]
    if len(others) and random.random() < 0.5:
        trial[random.choice(others)] = allocation[moved]
    trial[moved] = machine
    return trial
