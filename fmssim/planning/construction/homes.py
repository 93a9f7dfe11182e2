"""Under a static policy: the machine that each part or copy stays on, and a search over those."""

import numpy as np
from numpy.random import Generator

from fmssim.model.ticks import Ints
from fmssim.planning.construction.dispatch import Rule, dispatch
from fmssim.planning.decoding.decoder import value_of
from fmssim.planning.decoding.problem import NONE, Mask, Problem, owners
from fmssim.planning.decoding.rules import Genes

# One search over homes builds so many plans that they hold about this many options.
MAX_OPTIONS_TRIED = 200_000
MAX_TRIES = 60


def homes_of(problem: Problem, genes: Genes) -> Ints:
    """By resource, the machine of each part and copy that stays there; else NONE."""
    homes = np.full(len(problem.resources) + 1, NONE)  # the last entry stands for no tool
    chosen = problem.options[genes.option]
    if problem.rules.parts_stay:
        homes[problem.operations.part] = chosen.machine
    if problem.rules.tools_stay:
        homes[chosen.copy_id] = chosen.machine
    return homes


def allowed_by(problem: Problem, homes: Ints) -> Mask:
    """The options that leave every part and copy at home."""
    options, operations = problem.options, problem.operations
    allowed = np.ones(len(options), dtype=bool)
    if problem.rules.parts_stay:
        allowed &= options.machine == homes[operations.part[owners(problem)]]
    if problem.rules.tools_stay:
        allowed &= (options.copy_id == NONE) | (options.machine == homes[options.copy_id])
    return allowed


def rehomed(problem: Problem, genes: Genes, rule: Rule, random: Generator) -> Genes:
    """The rule's best plan on a climb away from these genes' homes, or else the genes."""
    best, least = genes, None
    first_homes = homes = homes_of(problem, genes)
    for _ in range(min(MAX_TRIES, 1 + MAX_OPTIONS_TRIED // len(problem.options))):
        trial = _moved(problem, homes, random)
        allowed = allowed_by(problem, trial)
        served = np.logical_or.reduceat(allowed, problem.operations.options).all()
        if served and (trial != first_homes)[:-1].any():
            built = dispatch(problem, rule._replace(allowed=allowed))
            value = value_of(problem, built)
            if least is None or value <= least:
                best, least, homes = built, value, trial
    return best


def _moved(problem: Problem, homes: Ints, random: Generator) -> Ints:
    """Take a part or copy to a machine that can use it, perhaps in exchange for one from there."""
    k, rules, trial = int(random.integers(len(problem.options))), problem.rules, homes.copy()
    option = problem.options[k]
    part = problem.operations.part[np.searchsorted(problem.operations.options_end, k, "right")]
    moves_part = rules.parts_stay and not (rules.tools_stay and random.random() < 0.5)
    mover = part if moves_part else option.copy_id
    residents = np.flatnonzero(homes[:-1] == option.machine)
    residents = residents[(residents < rules.first_copy) == moves_part]
    if len(residents) and random.random() < 0.5:
        trial[random.choice(residents)] = homes[mover]
    trial[mover] = option.machine
    return trial
