"""Where offspring come from: randomized dispatch rules at first, then mutation and crossover."""

import numpy as np
from numpy.random import Generator

from fmssim.model.ticks import Floats, Ints
from fmssim.planning.construction.allocation import no_allocation, reallocate
from fmssim.planning.construction.dispatch import (
    BY_COST,
    BY_RANK,
    EDD,
    Rule,
    atc_rule,
    try_dispatch,
    work_left,
)
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.decoding.decoder import rank_of, try_genes
from fmssim.planning.decoding.genes import Genes, with_trips
from fmssim.planning.decoding.problem import (
    DUE_DATE_OBJECTIVES,
    FLOW_TIME,
    MAKESPAN,
    MAX_LATENESS,
    OPERATION,
    OperationRow,
    OptionRow,
    Problem,
    StepRow,
)
from fmssim.planning.jit.tables import NONE, Mask
from fmssim.planning.parameters import (
    ATC_LOOKAHEAD_RANGE,
    ATC_SHARE,
    COST_RULE_DRAWS,
    COST_URGENCY,
    COST_WORK_WEIGHT,
    CROSSOVER_TEMPERATURE,
    DISPATCH_WORK_WEIGHT,
    EXPLORATION_RANGE,
    EXPLORATION_SIGMA,
    INITIAL_WORK_WEIGHTS,
    LARGE_SHOP,
    LARGE_TABU_SHOP,
    PARTWISE_RELINKING,
    RANK_NOISE,
    REALLOCATE,
    RELINKING_SHARE,
    UNIFORM_RELINKING,
    WORK_WEIGHT_RANGE,
    WORK_WEIGHT_SIGMA,
)
from fmssim.planning.search.individual import Individual, Offspring, SearchParameters


def construct(initial: InitialSolutions, random: Generator) -> Offspring:
    """A plan by the rule that suits the objective, with some noise in each part's rank.

    A large shop gains little from its local search, so it gets the best of several rules.
    """
    problem, rule = initial.problem, _randomized_rule(initial, random)
    rule = rule._replace(work_weight=random.uniform(*DISPATCH_WORK_WEIGHT))
    draws = COST_RULE_DRAWS * _gains_from_rules(problem)
    rules = [rule, *(_cost_rule(initial, random) for _ in range(draws))]
    plans = [(genes, own) for own in rules if (genes := try_dispatch(problem, own))]
    plans = plans or [(initial.plans()[0], rule)]
    genes, rule = min(plans, key=lambda plan: rank_of(problem, plan[0]))
    if problem.rules.tools_stay:
        genes = reallocate(problem, genes, rule, random)
    work_weight = random.choice(INITIAL_WORK_WEIGHTS)
    return Offspring(genes, SearchParameters(work_weight, random.uniform(*EXPLORATION_RANGE)))


def _gains_from_rules(problem: Problem) -> bool:
    """The tabu search is strong enough to need a good start only in a larger shop.

    Only a rule by cost spares the operators, which the annealing is slow to learn.
    """
    rules = problem.rules
    if problem.floor and len(problem.floor.operators):
        return True
    suits_tabu = rules.objective == MAKESPAN and rules.first_part_agv == rules.end_vehicle
    return len(problem.operations) >= (LARGE_TABU_SHOP if suits_tabu else LARGE_SHOP)


def _cost_rule(initial: InitialSolutions, random: Generator) -> Rule:
    """The next operation is the one that starts early, wastes little time, and is urgent.

    Its quickest processing time is no waste, so it is taken off its cost.
    """
    problem, operations = initial.problem, initial.problem.operations
    work_weight, urgency = np.exp(random.uniform(*np.log([COST_WORK_WEIGHT, COST_URGENCY]).T))
    quickest = problem.options[OptionRow.time][operations[OperationRow.first_option]]
    slack = -work_left(problem)
    if problem.rules.objective in DUE_DATE_OBJECTIVES:
        slack += np.minimum(operations[OperationRow.due], quickest.sum())
    elif problem.rules.objective == FLOW_TIME:
        weight = operations[OperationRow.weight] / (operations[OperationRow.weight].mean() or 1)
        slack /= -np.maximum(weight, np.finfo(float).eps)
    rank = urgency * slack - (1 + work_weight) * quickest
    return Rule(BY_COST, rank, initial.allocation, float(work_weight))


def _randomized_rule(initial: InitialSolutions, random: Generator) -> Rule:
    problem, operations = initial.problem, initial.problem.operations
    noise = random.uniform(*RANK_NOISE, len(problem.initial))[operations[OperationRow.part]]
    work, objective = work_left(problem) * noise, problem.rules.objective
    if objective == FLOW_TIME:
        weight = np.maximum(operations[OperationRow.weight], np.finfo(float).eps)
        return Rule(BY_RANK, work / weight, initial.allocation, 0.0)
    if objective not in DUE_DATE_OBJECTIVES:
        return Rule(BY_RANK, -work, initial.allocation, 0.0)
    if objective != MAX_LATENESS and random.random() < ATC_SHARE:
        return atc_rule(problem, work, initial.allocation, random.uniform(*ATC_LOOKAHEAD_RANGE))
    # Between the part's due date and the operation's latest start.
    return Rule(EDD, operations[OperationRow.due] - random.random() * work, initial.allocation, 0.0)


def mutate(
    problem: Problem, parent: Individual, random: Generator, temperature_scale: float = 1
) -> Offspring:
    """The parent's plan or, under a static policy, often its order with another allocation."""
    genes = parent.genes
    if (problem.rules.parts_stay or problem.rules.tools_stay) and random.random() < REALLOCATE:
        work_weight = random.uniform(*DISPATCH_WORK_WEIGHT)
        rule = Rule(BY_RANK, parent.start.astype(float), no_allocation(problem), work_weight)
        genes = reallocate(problem, genes, rule, random)
    return Offspring(genes, _inherit(parent.parameters, random), temperature_scale)


def cross(problem: Problem, first: Individual, second: Individual, random: Generator) -> Offspring:
    """A plan between two parents. If that breaks a rule, a mutation of the first."""
    count, draw = len(problem.operations), random.random()
    if draw < UNIFORM_RELINKING:
        share = np.full(count, random.uniform(*RELINKING_SHARE))
        genes = relink_path(problem, first, second, share, random)
    elif draw < UNIFORM_RELINKING + PARTWISE_RELINKING:
        share = random.random(len(problem.initial))[problem.operations[OperationRow.part]]
        genes = relink_path(problem, first, second, share, random)
    else:
        genes = one_point_crossover(problem, first, second, int(random.integers(count + 1)))
    if try_genes(problem, genes) is None:
        return mutate(problem, first, random)
    return Offspring(genes, _inherit(first.parameters, random), CROSSOVER_TEMPERATURE)


def _inherit(parameters: SearchParameters, random: Generator) -> SearchParameters:
    factors = random.lognormal(0, [WORK_WEIGHT_SIGMA, EXPLORATION_SIGMA])
    work_weight, exploration = np.array(parameters) * factors
    return SearchParameters(
        np.clip(work_weight, *WORK_WEIGHT_RANGE), np.clip(exploration, *EXPLORATION_RANGE)
    )


def relink_path(
    problem: Problem, first: Individual, second: Individual, share: Floats, random: Generator
) -> Genes:
    """Each operation starts `share` of the way from its start in one parent to that in the other.

    Every order that the parents agree on is kept. `share` is also the probability that the
    operation takes the second parent's option.
    """
    start = (1 - share) * first.start + share * second.start
    steps = problem.operations[OperationRow.step][np.argsort(start, kind="stable")]
    from_first = random.random(len(share)) >= share
    genes = _mix(problem, first.genes, second.genes, from_first, with_trips(problem, steps))
    genes.unit[problem.steps[StepRow.kind] != OPERATION] = NONE
    genes.part_unit[:] = NONE
    return genes


def one_point_crossover(
    problem: Problem, first: Individual, second: Individual, count: int
) -> Genes:
    """One parent's earliest `count` operations, then the rest as the other parent has them."""
    from_first = np.zeros(len(problem.operations), dtype=bool)
    from_first[np.argsort(first.start, kind="stable")[:count]] = True
    early = from_first[problem.steps[StepRow.operation]]
    head, rest = first.genes.order, second.genes.order
    order = np.concatenate([head[early[head]], rest[~early[rest]]])
    return _mix(problem, first.genes, second.genes, from_first, order)


def _mix(problem: Problem, first: Genes, second: Genes, from_first: Mask, order: Ints) -> Genes:
    """Each operation's option from one parent. Only the first passes on vehicles and pallets."""
    is_operation = problem.steps[StepRow.kind] == OPERATION
    second_unit = np.where(is_operation[:, None], second.unit, NONE)
    by_step = from_first[problem.steps[StepRow.operation], None]
    by_part = from_first[problem.operations[OperationRow.is_first], None]
    return Genes(
        order,
        np.where(from_first, first.option, second.option),
        np.where(by_step, first.unit, second_unit),
        np.where(by_part, first.part_unit, NONE),
    )
