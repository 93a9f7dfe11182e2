"""Under a static policy: the machine that each part or copy stays on, and a search over those."""

import numpy as np
from numpy.random import Generator

from fmssim.model.ticks import Ints
from fmssim.planning.construction.dispatch import ANY_MACHINE, Rule, dispatch
from fmssim.planning.decoding.decoder import rank_of
from fmssim.planning.decoding.genes import Genes, Variants, units_of, variants_of
from fmssim.planning.decoding.problem import MACHINE, TOOL, OperationRow, OptionRow, Problem
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import MAX_HOME_TRIALS, MAX_HOME_VARIANTS


def no_homes(problem: Problem) -> Ints:
    """Every part and copy may go to any machine."""
    return np.full(len(problem.initial), ANY_MACHINE)


def homes_of(problem: Problem, unit: Ints) -> Ints:
    """The homes that follow from each operation's units. A copy that none uses has no home."""
    rules, home, machine = problem.rules, no_homes(problem), unit[:, MACHINE]
    if rules.parts_stay:
        home[problem.operations[OperationRow.part]] = machine
    if rules.tools_stay:
        home[rules.first_copy : rules.first_part_agv] = NONE
        for copy in unit.T[TOOL:]:
            home[copy[copy != NONE]] = machine[copy != NONE]
    return home


def homes_in(problem: Problem, genes: Genes) -> Ints:
    return homes_of(problem, genes.unit[problem.operations[OperationRow.step]])


def homes_for(problem: Problem, option: Ints) -> Ints:
    """Homes that allow these options: a tool's copies go to its machines in their order."""
    unit, machines = units_of(problem, option, 0 * option), problem.rules.first_part
    has_tool = unit[:, TOOL:] != NONE
    pairs = (unit[:, TOOL:] * machines + unit[:, [MACHINE]])[has_tool]
    mounts, mount = np.unique(pairs, return_inverse=True)
    first_mount = np.searchsorted(mounts, pairs - pairs % machines)
    unit[:, TOOL:][has_tool] += mount - first_mount
    return homes_of(problem, unit)


def reassign_homes(problem: Problem, genes: Genes, rule: Rule, random: Generator) -> Genes:
    """The rule's best plan in a hill climb over other homes than the genes', or else the genes."""
    best, least, variants = genes, None, variants_of(problem)
    first_home = home = homes_in(problem, genes)
    for _ in range(min(MAX_HOME_TRIALS, 1 + MAX_HOME_VARIANTS // len(variants.option))):
        trial = _move_one(problem, variants, home, random)
        if (trial != first_home).any() and _serves_all(problem, variants, trial):
            built = dispatch(problem, rule._replace(home=trial))
            rank = rank_of(problem, built)
            if least is None or rank <= least:
                best, least, home = built, rank, trial
    return best


def _serves_all(problem: Problem, variants: Variants, home: Ints) -> bool:
    """Whether each operation has a variant that leaves its part and copies at home."""
    part = problem.operations[OperationRow.part][variants.operation]
    items = np.column_stack([part, variants.unit[:, TOOL:]])
    at_home = (home[items] == ANY_MACHINE) | (home[items] == variants.unit[:, [MACHINE]])
    allowed = (at_home | (items == NONE)).all(axis=1)
    return bool(np.bincount(variants.operation, allowed).all())


def _move_one(problem: Problem, variants: Variants, home: Ints, random: Generator) -> Ints:
    """Take a part or copy to a machine that can use it, perhaps in exchange for one from there."""
    k, rules, trial = int(random.integers(len(variants.option))), problem.rules, home.copy()
    machine = problem.options[OptionRow.machine][variants.option[k]]
    moves_part = rules.parts_stay and not (rules.tools_stay and random.random() < 0.5)
    if moves_part:
        moved = problem.operations[int(variants.operation[k])].part
    else:
        moved = int(variants.unit[k, TOOL])
    if moved == NONE:
        return trial
    others = np.flatnonzero(home == machine)
    others = others[(others < rules.first_copy) == moves_part]
    if len(others) and random.random() < 0.5:
        trial[random.choice(others)] = home[moved]
    trial[moved] = machine
    return trial
